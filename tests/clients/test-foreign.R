contrast_gap <- function(fit, name, points, predicted, ...) {
  s <- as_bspline(fit, name, ref = points[1], ...)
  max(abs(predict(s, points) - (predicted - predicted[1])))
}

test_that("terms of rms and survival give their curves, beyond their knots too", {
  for (package in c("rms", "survival")) skip_if_not_installed(package)
  people <- survival::pbc
  new <- data.frame(bili = c(1, 0.3, 4, 20), age = 50)
  rcs <- rms::rcs
  pspline <- survival::pspline
  outcome <- with(people, survival::Surv(time, status == 2))
  fits <- list(
    lm(albumin ~ rcs(bili, c(0.5, 1, 3, 14)) + age, people),
    rms::ols(albumin ~ rcs(bili, 4) + age, people), rms::cph(outcome ~ rcs(bili, 4), people),
    survival::coxph(outcome ~ pspline(bili) + age, people)
  )
  for (fit in fits) expect_lt(contrast_gap(fit, "bili", new$bili, c(predict(fit, new))), 1e-8)
  expect_close(
    summary(as_bspline(fits[[2]]))$tests$statistic, anova(fits[[2]])[1:2, "F"], 1e-8
  )
  crossed <- rms::ols(albumin ~ rcs(bili, 4) * sex, people)
  expect_cause(as_bspline(crossed), "argument", "interactions")
})

test_that("mgcv's piecewise polynomials give their curves, and its others the true reason", {
  skip_if_not_installed("mgcv")
  new <- data.frame(speed = c(10, 4, 17.5, 24))
  for (basis in c("cr", "cs", "cc", "bs", "ps")) {
    fit <- mgcv::gam(dist^2 ~ s(speed, bs = basis, k = 7), data = cars, sp = 0.1)
    theirs <- predict(fit, new, type = "terms", se.fit = TRUE)
    ours <- predict(as_bspline(fit), new$speed, se.fit = TRUE)
    expect_close(ours$fit, theirs$fit, 1e-8)
    expect_close(ours$se.fit, theirs$se.fit, 1e-8)
  }
  expect_cause(as_bspline(mgcv::gam(dist ~ s(speed), data = cars)), "argument", "tprs")
})

test_that("a fixest model gives lm()'s curve, with its own errors", {
  skip_if_not_installed("fixest")
  chicks <- as.data.frame(ChickWeight)
  plain <- lm(weight ~ ns(Time, 3) + factor(Chick, ordered = FALSE), chicks)
  fit <- fixest::feols(weight ~ ns(Time, 3) | Chick, chicks, vcov = "iid")
  limits <- function(model) predict(as_bspline(model, ref = 5), 15, interval = "confidence")
  expect_close(limits(fit), limits(plain), 1e-8)
  chicks$Time <- chicks$Time^2
  expect_cause(as_bspline(fit), "argument", "data have changed")
})

test_that("a multinomial model gives a curve for each outcome", {
  skip_if_not_installed("nnet")
  fit <- nnet::multinom(Species ~ ns(Sepal.Width, 2), iris, trace = FALSE, Hess = TRUE)
  p <- predict(fit, data.frame(Sepal.Width = c(3, 3.5)), "probs")
  expect_close(predict(as_bspline(fit, ref = 3), 3.5), diff(log(p[, -1] / p[, 1])), 1e-8)
})

test_that("a survey's tests are on its design's degrees of freedom", {
  for (package in c("survey", "survival")) skip_if_not_installed(package)
  utils::data("api", package = "survey", envir = environment())
  schools <- survey::svydesign(~dnum, weights = ~pw, data = apiclus1)
  fit <- survey::svycoxph(survival::Surv(api00, sch.wide == "Yes") ~ ns(meals, 3), schools)
  expected <- survey::regTermTest(fit, ~ ns(meals, 3))$p
  expect_close(log(summary(as_bspline(fit))$tests["overall", "p.value"]), log(expected), 1e-6)
  spent <- survey::svyglm(api00 ~ ns(meals, 3) + poly(ell, 11), schools)
  expect_warning(s <- as_bspline(spent, ref = 20), "use up")
  half <- diff(predict(s, 50, interval = "confidence")[2:3]) / 2
  expect_close(half, qt(0.975, survey::degf(schools)) * predict(s, 50, se.fit = TRUE)$se.fit, 1e-10)
})

test_that("sandwich and multcomp take an unpenalised additive model for the glm()", {
  for (package in c("sandwich", "multcomp")) skip_if_not_installed(package)
  formula <- carb ~ am + ns(hp, 3)
  for (family in list(gaussian(), poisson(), Gamma("log"))) {
    exact <- list(epsilon = 1e-14)
    ours <- spline_gam(formula, family, mtcars, weights = gear, lambda = 0, control = exact)
    theirs <- if (family$family == "gaussian") {
      lm(formula, mtcars, weights = gear)
    } else {
      glm(formula, family, mtcars, weights = gear, control = exact)
    }
    p <- function(model) summary(multcomp::glht(model, "am = 0"))$test$pvalues[1]
    expect_close(sandwich::bread(ours), sandwich::bread(theirs), 1e-6)
    expect_close(sandwich::sandwich(ours), sandwich::sandwich(theirs), 1e-6)
    expect_close(p(ours), p(theirs), 1e-6)
  }
})

test_that("an argument that only the client can evaluate is left alone", {
  skip_if_not_installed("marginaleffects")
  test <- function(fit) marginaleffects::hypotheses(fit, "am = 0")$std.error
  formula <- carb ~ am + ns(hp, 3)
  expect_close(
    test(spline_glm(formula, poisson, mtcars)), test(glm(formula, poisson, mtcars)), 1e-6
  )
})

test_that("what another package's model does not know is refused by its true reason", {
  for (package in c("fixest", "survival", "mgcv")) skip_if_not_installed(package)
  air <- transform(na.omit(airquality), hot = factor(Wind > 10))
  fit <- fixest::feols(Ozone ~ ns(Temp, 3) + ns(Temp, 3):hot | hot, air)
  expect_cause(
    as_bspline(fit, at = list(hot = "TRUE"), versus = list(hot = "FALSE")), "argument", "fixed eff"
  )
  expect_cause(as_bspline(fixest::feols(Ozone ~ ns(Temp, 3), air, lean = TRUE)), "argument", "lean")
  fit <- survival::coxph(survival::Surv(Ozone) ~ ns(Temp, 3), air)
  expect_close(predict(as_bspline(fit, ref = "median"), median(air$Temp)), 0)
  air$Temp <- air$Temp + 5
  expect_cause(as_bspline(fit, ref = "median"), "argument", "have changed")
  fit <- mgcv::gam(Ozone ~ s(Temp, bs = "cr") + I(Temp > 80), data = air)
  expect_warning(as_bspline(fit, ref = 70), "leaves out")
})

test_that("fixest's i() and other fitters, and parametric survival models, are read", {
  for (package in c("fixest", "survival", "rms")) skip_if_not_installed(package)
  air <- na.omit(airquality)
  new <- data.frame(Temp = c(70, 85), Month = 6)
  pspline <- survival::pspline
  rcs <- rms::rcs
  outcome <- survival::Surv(air$Ozone)
  fits <- list(
    link = fixest::feols(Ozone ~ ns(Temp, 3) + i(Month), air),
    link = fixest::fenegbin(Ozone ~ ns(Temp, 3) | Month, air),
    lp = survival::survreg(outcome ~ pspline(Temp), air),
    lp = rms::psm(outcome ~ rcs(Temp, 4), air)
  )
  for (k in seq_along(fits)) {
    predicted <- c(predict(fits[[k]], new, type = names(fits)[k]))
    expect_lt(contrast_gap(fits[[k]], "Temp", new$Temp, predicted), 1e-8)
    expect_lt(summary(as_bspline(fits[[k]]))$tests$p.value[1], 1e-3)
  }
})
