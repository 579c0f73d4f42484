# The curve at `x` must be the difference of two sets of rows of the model's own matrix.
expect_contrast <- function(s, x, matrix_of, first, second, coef, covariance, df = Inf) {
  rows <- matrix_of(first) - matrix_of(second)
  rows <- rows[, intersect(colnames(rows), names(coef)), drop = FALSE]
  value <- c(rows %*% coef[colnames(rows)])
  error <- sqrt(rowSums(rows %*% as.matrix(covariance)[colnames(rows), colnames(rows)] * rows))
  found <- predict(s, x, se.fit = TRUE, interval = "confidence", level = 0.9)
  expect_close(found$se.fit, error, 1e-8)
  expect_close(found$fit, value + outer(error, c(0, -1, 1) * stats::qt(0.95, df)), 1e-8)
}

motors <- transform(mtcars, g = factor(am, labels = c("auto", "hand")), cyl = ordered(cyl))

# Some points are beyond the boundary knots.
expect_contrasts <- function(model, coef = stats::coef(model), covariance = vcov(model), df = Inf) {
  matrix_of <- function(new) {
    new$g <- factor(new$g, c("auto", "hand"))
    model.matrix(~ ns(hp, knots = 120, Boundary.knots = c(70, 250)) * g + wt, new)
  }
  x <- c(50, 100, 180, 330)
  rows <- function(hp, g) data.frame(hp = hp + 0 * x, g = g, wt = 3)
  s <- as_bspline(model, ref = 60, at = list(g = "hand"))
  expect_contrast(s, x, matrix_of, rows(x, "hand"), rows(60, "hand"), coef, covariance, df)
  s <- as_bspline(model, at = list(g = "hand"), versus = list(g = "auto"))
  expect_contrast(s, x, matrix_of, rows(x, "hand"), rows(x, "auto"), coef, covariance, df)
}

with_term <- function(left, more = NULL) {
  right <- c("ns(hp, knots = 120, Boundary.knots = c(70, 250)) * g", "wt", more)
  stats::reformulate(right, left, env = parent.frame())
}

test_that("a contrast in R's own models is that of their matrix", {
  expect_contrasts(lm(with_term("mpg"), motors), df = 25)
  expect_contrasts(spline_lm(with_term("mpg"), motors), df = 25)
  expect_contrasts(glm(with_term("carb"), poisson, motors))
  expect_contrasts(spline_glm(with_term("carb"), quasipoisson, motors), df = 25)
  expect_contrasts(spline_lm(spline_chunk(with_term("mpg"), motors)), df = 25)
})

test_that("a contrast in other packages' models is that of their matrix", {
  for (package in c("survival", "nlme", "lme4", "survey")) skip_if_not_installed(package)
  skip_without_glmmtmb()
  expect_contrasts(survival::coxph(with_term("survival::Surv(mpg)"), motors))
  expect_contrasts(survival::survreg(with_term("survival::Surv(mpg)"), motors))
  expect_contrasts(nlme::gls(with_term("mpg"), motors), df = 25)
  mixed <- nlme::lme(with_term("qsec"), motors, ~ 1 | cyl)
  expect_contrasts(mixed, nlme::fixef(mixed))
  mixed <- lme4::lmer(with_term("qsec", "(1 | cyl)"), motors)
  expect_contrasts(mixed, lme4::fixef(mixed))
  counts <- glmmTMB::glmmTMB(with_term("carb"), motors, poisson)
  expect_contrasts(counts, glmmTMB::fixef(counts)$cond, vcov(counts)$cond)
  design <- survey::svydesign(~1, weights = ~gear, data = motors)
  expect_contrasts(survey::svyglm(with_term("mpg"), design), df = 25)
})

test_that("a term may interact with numbers, other splines and factors of any coding", {
  x <- c(70, 150, 300)
  for (formula in c(
    mpg ~ bs(hp) * poly(wt, 2), mpg ~ ns(hp, 2) * ns(wt, 2) + cyl, mpg ~ 0 + cyl / ns(hp, 1) + wt,
    mpg ~ ns(hp, 2) * cyl + log(wt):ns(hp, 2), mpg ~ ns(hp, 1) * I(wt > 3.2) * g + cyl
  )) {
    model <- lm(formula, motors, contrasts = if ("g" %in% all.vars(formula)) list(g = "contr.sum"))
    matrix_of <- function(new) {
      model.matrix(delete.response(terms(model)), new, model$contrasts, xlev = model$xlevels)
    }
    kept <- !is.na(coef(model))
    at <- list(wt = 3, cyl = "6", g = "hand")
    at <- at[names(at) %in% all.vars(formula)]
    rows <- function(hp, wt = 3) data.frame(hp = hp + 0 * x, wt = wt, cyl = "6", g = "hand")
    check <- function(s, first, second) {
      expect_contrast(s, x, matrix_of, first, second, coef(model)[kept], vcov(model), model$df.res)
    }
    suppressWarnings({ # of a cell with no rows
      check(as_bspline(model, "hp", ref = 100, at = at), rows(x), rows(100))
      check(as_bspline(model, "hp", at = at, versus = list(wt = 2)), rows(x), rows(x, 2))
    })
  }
})

test_that("several values give several curves", {
  model <- lm(mpg ~ ns(hp, 2) * cyl, motors)
  all <- as_bspline(model, ref = 110, at = list(cyl = c(4, 8)))
  one <- as_bspline(model, ref = 110, at = list(cyl = 8))
  expect_identical(colnames(coef(all)), c("cyl = 4", "cyl = 8"))
  for (interval in c("confidence", "simultaneous")) {
    band <- function(s) predict(s, c(90, 180), interval = interval)
    expect_equal(band(all)[, , 2], band(one))
  }
  expect_equal(summary(all)$tests[[2]], summary(one)$tests)
})

test_that("a reference is exact, and a data frame is on the scale of the variable", {
  model <- lm(mpg ~ ns(log(hp), 3), mtcars)
  s <- as_bspline(model, ref = data.frame(hp = 100))
  expect_identical(unlist(predict(s, log(100), se.fit = TRUE)[1:2]), c(fit = 0, se.fit = 0))
  new <- data.frame(hp = c(100, 60, 400))
  expect_close(predict(s, newdata = new), predict(model, new) - predict(model, new)[1])
  expect_output(print(s), "on the scale of log(hp)", fixed = TRUE)
  expect_warning(predict(s, new, deriv = 1), "chain rule")
})

test_that("another covariance may be given", {
  model <- lm(mpg ~ ns(hp, 3) + wt + I(2 * wt), mtcars)
  errors <- function(vcov) predict(as_bspline(model, ref = 99, vcov = vcov), 200, se = TRUE)$se.fit
  four <- 4 * vcov(model)
  for (given in list(four, unname(four), four[5:1, 5:1], function(m) unname(four[-6, -6]))) {
    expect_close(errors(given), 2 * errors(NULL))
  }
  expect_cause(errors(diag(3)), "argument", "5 by 5")
  expect_cause(errors(four[-2, -2]), "argument", "ns(hp, 3)1")
  expect_cause(errors(-four), "argument", "positive")
  expect_cause(errors("HC3"), "argument", "square matrix")
})

test_that("bad settings are refused by their cause", {
  model <- lm(mpg ~ bs(hp) * g + wt, motors)
  expect_cause(as_bspline(model), "argument", "`g` (auto, hand)")
  expect_cause(as_bspline(model, at = list(g = "foot")), "argument", "has not seen")
  expect_cause(as_bspline(model, at = list(g = "auto", sex = 1)), "argument", "`sex`")
  expect_cause(as_bspline(model, at = list(g = "auto"), versus = list(wt = 1)), "argument", "`wt`")
  expect_cause(as_bspline(model, at = list(g = "auto"), ref = 10), "outside", "`ref`")
  expect_cause(as_bspline(lm(mpg ~ bs(hp):log(hp), mtcars)), "argument", "varies with it")
})

test_that("a contrast that needs an aliased coefficient is NA", {
  rows <- subset(cars, speed < 13 | seq_along(speed) %% 2 == 0)
  rows$g <- factor(seq_len(nrow(rows)) %% 2 == 0 & rows$speed < 13, labels = c("all", "slow"))
  formula <- dist ~ bs(speed, knots = 15, degree = 1) * g
  for (model in list(lm(formula, rows), spline_lm(formula, rows))) {
    expect_warning(s <- as_bspline(model, ref = 10, at = list(g = "slow")), "aliased")
    expected <- coef(lm(dist ~ speed, rows[rows$g == "slow", ]))[[2]] * c(-3, 4, NA)
    expect_close(predict(s, c(7, 14, 20)), expected, 1e-12)
    expect_identical(is.na(spline_integral(s, 5, c(15, 16), se.fit = TRUE)$se.fit), c(FALSE, TRUE))
    expect_identical(summary(s)$tests$df, c(1, 0))
    s <- expect_silent(as_bspline(model, ref = 9, at = list(g = "all")))
    expect_false(is.na(predict(s, 20)))
  }
  whole <- as_bspline(lm(dist ~ bs(speed, 5, intercept = TRUE), cars), ref = 10)
  expected <- as_bspline(lm(dist ~ bs(speed, 4), cars), ref = 10)
  expect_equal(predict(whole, 5:9, se.fit = TRUE), predict(expected, 5:9, se.fit = TRUE))
})

test_that("a reference warns of other terms in the same variable", {
  step <- lm(dist ~ ns(speed, 3) + I(speed > 15), cars)
  expect_warning(as_bspline(step, ref = 10), "leaves out `I(speed > 15)`", fixed = TRUE)
  expect_no_warning(as_bspline(lm(mtcars$mpg ~ ns(mtcars$hp, 3) + mtcars$wt), ref = 100))
})

test_that("strata are compared at a reference, where their baselines cancel", {
  skip_if_not_installed("survival")
  strata <- survival::strata
  model <- survival::coxph(survival::Surv(time, status) ~ ns(age, 3) * strata(sex), survival::lung)
  compare <- function(...) as_bspline(model, at = list(sex = 2), versus = list(sex = 1), ...)
  basis <- predict(ns(survival::lung$age, 3), c(50, 70))
  expect_close(predict(compare(ref = 50), 70), sum(diff(bare(basis)) * coef(model)[4:6]), 1e-12)
  expect_error(compare(), "own baseline", class = "bsplinec_error_argument")
})

test_that("the limits of a natural term cover its data", {
  model <- lm(dist ~ ns(speed, knots = 15, Boundary.knots = c(8, 22)), cars)
  expect_close(range(as.data.frame(as_bspline(model), level = 0.9)$x), range(cars$speed), 1e-13)
  expect_identical(range(as.data.frame(as_bspline(model))$x), c(8, 22))
})
