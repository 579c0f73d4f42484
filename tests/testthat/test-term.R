# A term's curve differs from the model's prediction by a constant.
expect_term_curve <- function(model, term, new, predicted) {
  curve <- predict(as_bspline(model, term), new[[1]])
  expect_close(diff(curve), diff(predicted), 1e-11)
}

test_that("a term of lm() or glm() becomes its curve, from either package", {
  new <- data.frame(hp = c(70, 120, 250), wt = 3)
  models <- list(
    lm(mpg ~ wt + bs(hp, df = 5), mtcars), lm(mpg ~ splines::ns(hp, 3) + bs(wt), mtcars),
    lm(mpg ~ splines::bs(hp, 4), mtcars, subset = wt < 5, model = FALSE),
    lm(mpg ~ ns(hp, 1), mtcars), lm(mpg ~ I(ispline(hp, 4)), mtcars),
    glm(carb ~ ns(hp, 3) + wt, poisson, mtcars)
  )
  for (model in models) expect_term_curve(model, "hp", new, predict(model, new))
  expect_identical(as_bspline(models[[1]]), as_bspline(models[[1]], "bs(hp,df=5)"))
  expect_close(predict(as_bspline(models[[1]]), 52), 0)
  wrapper <- function(x) bs(x, knots = 150, Boundary.knots = c(50, 340))
  wrapped <- lm(mpg ~ wrapper(hp), mtcars)
  expect_term_curve(wrapped, "hp", new, predict(wrapped, new))

  expect_cause(as_bspline(models[[2]]), "argument", "\"bs(wt)\"")
  expect_cause(as_bspline(models[[1]], "wt"), "argument")
  expect_cause(as_bspline(lm(mpg ~ wt, mtcars)), "argument", "no spline term")
  expect_cause(as_bspline(lm(mpg ~ bs(hp) * wt, mtcars)), "argument", "interaction")
  expect_warning(as_bspline(lm(mpg ~ bs(hp, intercept = TRUE), mtcars)), "aliased")
})

test_that("a term of coxph() or lmer() becomes its curve", {
  skip_if_not_installed("survival")
  skip_if_not_installed("lme4")
  cox <- survival::coxph(survival::Surv(time, status) ~ sex + splines::ns(age, 3), survival::lung)
  new <- data.frame(age = c(45, 60, 80), sex = 1)
  expect_term_curve(cox, "age", new, predict(cox, new))
  mixed <- lme4::lmer(Reaction ~ bs(Days, 4) + (1 | Subject), lme4::sleepstudy)
  new <- data.frame(Days = c(0.5, 4, 9))
  expect_term_curve(mixed, "Days", new, predict(mixed, new, re.form = NA))
})

test_that("a term of lme(), glmmTMB() or an aliased aov() becomes its curve", {
  skip_if_not_installed("nlme")
  skip_without_glmmtmb()
  new <- data.frame(age = c(9, 10, 13))
  fixed <- function(x) ns(x, knots = 11, Boundary.knots = c(8, 14))
  placed <- function(x) ns(x, 2)
  expected <- predict(nlme::lme(distance ~ splines::ns(age, 2), nlme::Orthodont, ~1), new, 0)
  for (formula in c(distance ~ ns(age, 2), distance ~ fixed(age), distance ~ placed(age))) {
    expect_term_curve(nlme::lme(formula, nlme::Orthodont, ~1), "age", new, expected)
  }
  new <- data.frame(hp = c(70, 120, 250), wt = 3)
  counts <- glmmTMB::glmmTMB(carb ~ wt + ns(hp, 3), mtcars, poisson)
  expect_term_curve(counts, "hp", new, predict(counts, new))
  aliased <- aov(mpg ~ hp + bs(hp, 5), mtcars)
  expected <- predict(lm(mpg ~ splines::bs(hp, 5), mtcars), new) - coef(aliased)[["hp"]] * new$hp
  expect_warning(expect_term_curve(aliased, "hp", new, expected), "aliased")
  adjust <- glmmTMB::glmmTMBControl(rank_check = "adjust")
  dropped <- suppressMessages(glmmTMB::glmmTMB(formula(aliased), mtcars, control = adjust))
  expect_warning(curve <- as_bspline(dropped), "aliased")
  slope <- glmmTMB::fixef(dropped)$cond[["hp"]]
  expect_close(diff(predict(curve, mtcars$hp) + slope * mtcars$hp), diff(fitted(dropped)), 1e-10)
})

test_that("a term that recombines its basis gives its own curve", {
  skip_if_not_installed("survival")
  nsk <- survival::nsk
  new <- data.frame(age = c(50, 60, 70))
  cox <- survival::coxph(survival::Surv(time, status) ~ nsk(age, df = 4), survival::lung)
  expect_term_curve(cox, "age", new, predict(cox, new))
  ns <- function(x, ...) 3 * bsplinec::ns(x, ...) + 1
  both <- lm(cbind(mpg, wt) ~ ns(hp, 3), mtcars)
  expected <- sweep(fitted(both), 2, coef(both)[1, ])
  expect_close(predict(as_bspline(both), mtcars$hp), expected, 1e-11)
})

test_that("a term whose columns are not its basis is refused", {
  formulas <- c(dist ~ scale(bs(speed, 5)), dist ~ I(2 * ns(speed, 3)), dist ~ sqrt(ispline(speed)))
  for (formula in formulas) expect_cause(as_bspline(lm(formula, cars)), "argument", "changed")
  bs <- function(x, ...) 2 * bsplinec::bs(x, ...)
  doubled <- lm(dist ~ bs(speed, 5), cars)
  bs <- bsplinec::bs
  expect_cause(as_bspline(doubled), "argument", "changed")
})

test_that("a wrapper's term is found when rows were left out", {
  new <- data.frame(Solar.R = c(50, 150, 250))
  for (family in c(bs, mspline)) {
    fixed <- function(x) family(x, knots = 200, Boundary.knots = c(0, 350))
    models <- list(
      lm(Ozone ~ fixed(Solar.R), airquality), lm(Ozone ~ fixed(Solar.R), airquality, Month > 5)
    )
    for (model in models) expect_term_curve(model, "Solar.R", new, predict(model, new))
  }
})

test_that("a term in dates or times gives a curve in them", {
  days <- data.frame(day = as.Date("2020-01-01") + 0:40, y = (0:40 - 20)^2)
  days$time <- as.POSIXct("2020-01-01", "UTC") + 3600 * 0:40
  wrapper <- function(x) bs(x, 4)
  for (formula in c(y ~ bs(day, 4), y ~ splines::bs(day, 4), y ~ wrapper(day), y ~ bs(time, 4))) {
    middle <- days[[all.vars(formula)[2]]][21]
    expect_equal(spline_roots(deriv(as_bspline(lm(formula, days)))), middle)
  }
  expect_s3_class(as_bspline(lm(y ~ ispline(day, 4), days))$axis, "Date")
  expect_s3_class(as_bspline(mspline(days$day), 1:3)$axis, "Date")
  expect_null(as_bspline(lm(y ~ bs(as.numeric(day), 4), days))$axis)
  model <- lm(y ~ bs(day, 4), days)
  rm(days)
  expect_close(spline_roots(deriv(as_bspline(model))), 18282)
})

test_that("only the curve of a natural term is marked as one", {
  expect_true(as_bspline(lm(dist ~ splines::ns(speed, 3), cars))$natural)
  expect_true(as_bspline(ns(1:9, 2), 1:2)$natural)
  expect_null(as_bspline(bs(1:9), 1:3)$natural)
})

test_that("a changed term is refused even if it is the basis at other points", {
  twice <- function(x) 2 * ns(x, 1)
  halved <- bs(cars$speed, degree = 1) / 2
  formulas <- c(
    dist ~ scale(ns(speed, 1)), dist ~ I(2 * ns(speed, 1)), dist ~ I(bs(speed, degree = 1) / 2),
    dist ~ I(1 - bs(speed, degree = 1)), dist ~ sqrt(splines::bs(speed, degree = 1)),
    dist ~ I(ns(speed, 1, Boundary.knots = c(0, 99)) + 0.1), dist ~ twice(speed), dist ~ halved,
    dist ~ round(bs(speed, degree = 1, knots = 14.5)), dist ~ I(1 - bs(speed, 1, degree = 0)),
    dist ~ 0 + I(2 * ns(speed, 2, intercept = TRUE))
  )
  for (formula in formulas) {
    expect_cause(as_bspline(lm(formula, cars)), "argument", "changed")
    expect_cause(as_bspline(lm(formula, cars, speed > 4)), "argument")
    expect_cause(as_bspline(spline_lm(formula, cars)), "argument")
  }
})

test_that("a straight line that can be vouched for gives its curve", {
  line <- function(x) ns(x, 1)
  ready <- ns(cars$speed, 1)
  wide <- bs(cars$speed, degree = 1, Boundary.knots = c(0, 30))
  slope <- function(formula) predict(as_bspline(lm(formula, cars)), 10, deriv = 1)
  expected <- coef(lm(dist ~ speed, cars))[[2]]
  for (formula in c(dist ~ line(speed), dist ~ ready, dist ~ wide, dist ~ predict(wide, speed))) {
    expect_close(slope(formula), expected)
  }
  ns <- function(x, ...) 2 * bsplinec::ns(x, ...)
  expect_close(slope(dist ~ ns(speed, 1)), expected)
})

test_that("a term carries the covariance that its model gives, or none", {
  for (package in c("survival", "nlme", "lme4", "quantreg")) skip_if_not_installed(package)
  expect_variance <- function(model, covariance, which = 1) {
    s <- as_bspline(model)
    row <- predict(splines::ns(mtcars$hp, 2), 200)
    errors <- predict(s, 200, se.fit = TRUE)$se.fit[which]
    expect_close(errors^2, as.vector(row %*% as.matrix(covariance) %*% t(row)), 1e-10)
  }
  cox <- survival::coxph(survival::Surv(mpg) ~ ns(hp, 2), mtcars)
  expect_variance(cox, cox$var)
  mixed <- nlme::lme(mpg ~ ns(hp, 2), mtcars, ~ 1 | cyl)
  expect_variance(mixed, mixed$varFix[-1, -1])
  mixed <- lme4::lmer(mpg ~ ns(hp, 2) + (1 | cyl), mtcars)
  expect_variance(mixed, vcov(mixed)[-1, -1])
  second <- vcov(lm(wt ~ ns(hp, 2), mtcars))[-1, -1]
  expect_variance(lm(cbind(mpg, wt) ~ ns(hp, 2), mtcars), second, 2)
  aliased <- lm(mpg ~ hp + ns(hp, 2), mtcars)
  expect_warning(expect_variance(aliased, diag(c(vcov(aliased)[3, 3], 0))), "aliased")

  expect_identical(as_bspline(glm(carb ~ ns(hp, 2), poisson, mtcars))$estimate$df, Inf)
  saturated <- lm(mpg ~ ns(hp, 2), mtcars[3:5, ])
  for (model in list(quantreg::rq(mpg ~ ns(hp, 2), 0.4, mtcars), saturated)) {
    calls <- drawn(plot(as_bspline(model)))
    expect_null(calls$C_polygon)
    expect_identical(drawn_labels(calls)[1], "hp")
  }
})

test_that("the curves of several responses keep their names", {
  s <- as_bspline(lm(cbind(mpg, qsec) ~ ns(hp, 3), mtcars))
  expect_identical(colnames(predict(s, 100)), c("mpg", "qsec"))
})

test_that("`ref` may be a summary or a date, and says when it is on another scale", {
  fit <- lm(Wind ~ ns(Temp, 3), airquality)
  expect_close(predict(as_bspline(fit, ref = "median"), median(airquality$Temp)), 0)
  warm <- lm(Wind ~ ns(Temp, 2), airquality, weights = as.numeric(Temp > 70))
  middle <- with(airquality, median(Temp[Temp > 70]))
  expect_close(predict(as_bspline(warm, ref = "median"), middle), 0)
  logs <- lm(Wind ~ ns(log(Temp), 3), airquality)
  expect_warning(as_bspline(logs, ref = 4.2), "scale of `log(Temp)`", fixed = TRUE)
  expect_close(predict(expect_silent(as_bspline(logs, ref = list(Temp = 70))), log(70)), 0)
  rows <- transform(airquality, day = as.Date("1973-05-01") + 0:152, hot = factor(Temp > 79))
  dated <- lm(Wind ~ ns(day, 2) * hot, rows)
  ends <- data.frame(day = rows$day[c(40, 90)], hot = "TRUE")
  s <- as_bspline(dated, ref = ends$day[1], at = list(hot = "TRUE"))
  expect_close(predict(s, ends$day[2]), diff(predict(dated, ends)), 1e-10)
})

test_that("a term that fixed effects absorb has no test, wherever it stands", {
  set.seed(1)
  rows <- data.frame(id = gl(12, 30), x = rep(runif(12, 0, 10), each = 30), y = rnorm(360))
  for (fit in list(lm(y ~ ns(x, 3) + id, rows), spline_lm(y ~ ns(x, 3) + id, rows))) {
    expect_warning(s <- as_bspline(fit), "can stand in for")
    expect_equal(summary(s)$tests["overall", "df"], drop1(fit)$Df[2])
  }
})

test_that("a term that cannot be evaluated again gives its own error", {
  fit <- lm(dist ~ ns(speed, 3), cars)
  attr(fit$terms, "predvars")[[3]]$knots <- quote(stop("no such knots"))
  expect_cause(as_bspline(fit), "argument", "no such knots")
})
