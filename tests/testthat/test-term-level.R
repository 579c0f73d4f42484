ozone <- transform(na.omit(airquality), g = factor(Month), hot = as.numeric(Ozone > 40))

# The mean of the rows of R's own model matrix, with these values in place of the data's.
mean_columns <- function(model, ..., weights = rep(1, nrow(ozone))) {
  terms <- delete.response(terms(model))
  columns <- model.matrix(terms, model.frame(terms, transform(ozone, ...)))
  colSums(columns * weights) / sum(weights)
}

expect_level <- function(model, coef = stats::coef(model), ..., tolerance = 1e-9) {
  rows <- rbind(mean_columns(model, Temp = 65, ...), mean_columns(model, Temp = 88, ...))
  ours <- predict(as_bspline(model, "Temp", intercept = TRUE), c(65, 88), se.fit = TRUE)
  expect_close(ours$fit, rows %*% coef, tolerance)
  own <- seq_along(coef)
  covariance <- as.matrix(vcov(model))[own, own]
  expect_close(ours$se.fit, sqrt(rowSums(rows %*% covariance * rows)), tolerance)
}

test_that("a curve with its level is the mean of the model's predictions", {
  expect_level(lm(Ozone ~ bs(Temp, df = 4) + ns(Wind, 2) * g, ozone))
  expect_level(spline_glm(hot ~ ns(Temp, 2) + Wind, binomial, ozone))
  expect_level(lm(Ozone ~ 0 + g + ns(Temp, 3), ozone, weights = Day), weights = ozone$Day)
  expect_level(spline_lm(Ozone ~ ns(Temp, 3) + factor(Solar.R), ozone))
  skip_if_not_installed("survival")
  expect_level(survival::survreg(survival::Surv(Ozone) ~ ns(Temp, 3) + Wind, ozone))
  skip_if_not_installed("lme4")
  mixed <- lme4::lmer(log(Ozone) ~ ns(Temp, 3) + Wind + (1 | Day), ozone)
  expect_level(mixed, lme4::fixef(mixed))
})

test_that("so it is under a penalty, and where `at` sets a variable or an offset", {
  fit <- spline_gam(Ozone ~ bs(Temp) + g + bs(Wind) + offset(log(Day)), quasipoisson, ozone)
  mean_at <- function(...) mean(predict(fit, transform(ozone, Temp = 70, ...)))
  expect_close(predict(as_bspline(fit, "Temp", intercept = TRUE), 70), mean_at(Day = 1), 1e-10)
  expect_close(
    predict(as_bspline(fit, "Temp", at = list(Wind = 5, Day = 9), intercept = TRUE), 70),
    mean_at(Wind = 5, Day = 9), 1e-10
  )
})

test_that("its root is an ED50", {
  fit <- glm(hot ~ ns(Temp, 2), binomial, ozone)
  half <- uniroot(function(x) predict(fit, data.frame(Temp = x)), c(70, 90), tol = 1e-12)$root
  expect_close(spline_roots(as_bspline(fit, intercept = TRUE)), half, 1e-10)
})

test_that("lines() draws a model of one variable over its data", {
  fit <- spline_gam(hot ~ bs(Temp), binomial, ozone)
  calls <- drawn({
    plot(hot ~ Temp, ozone)
    lines(fit)
  })
  line <- drawn_xy(calls, "l")[[1]]
  expect_close(line$y, predict(fit, data.frame(Temp = line$x), "response"), 1e-10)
})

test_that("a model with no intercept gives no level", {
  skip_if_not_installed("survival")
  fit <- survival::coxph(survival::Surv(Ozone) ~ ns(Temp, 3), ozone)
  expect_cause(as_bspline(fit, intercept = TRUE), "argument", "no intercept")
})

test_that("`at` refuses a variable that needs more of the data than it gives", {
  level_at <- function(formula, ...) {
    predict(as_bspline(lm(formula, mtcars), at = list(...), intercept = TRUE), 100)
  }
  expect_cause(level_at(mpg ~ ns(hp, 3) + I(wt - mean(wt)), wt = 2), "argument", "other rows")
  expect_cause(level_at(mpg ~ ns(hp, 3) + I(wt > median(wt)), wt = 2), "argument", "other rows")
  disp <- 200
  expect_cause(level_at(mpg ~ ns(hp, 3) + I(wt / disp), wt = 3), "argument", "needs `disp`")
  expect_close(
    level_at(mpg ~ ns(hp, 3) + scale(wt), wt = 2),
    predict(lm(mpg ~ ns(hp, 3) + wt, mtcars), list(hp = 100, wt = 2)), 1e-12
  )
})

test_that("data that were rescaled after the fit are not averaged", {
  rows <- mtcars
  fit <- lm(mpg ~ ns(hp, 3) + wt, rows, model = FALSE)
  before <- predict(as_bspline(fit, intercept = TRUE), 100)
  expect_close(before, mean(predict(fit, transform(rows, hp = 100))), 1e-12)
  rows$wt <- 1000 * rows$wt
  expect_cause(as_bspline(fit, intercept = TRUE), "argument", "have changed")
})

test_that("offsets, trials and a smooth's `by` count once", {
  for (package in c("mgcv", "lme4")) skip_if_not_installed(package)
  level_at <- function(fit, x, ...) predict(as_bspline(fit, intercept = TRUE, ...), x)
  fit <- mgcv::gam(mpg ~ s(hp, bs = "cr", by = wt), data = mtcars)
  expect_close(level_at(fit, 100, at = list(wt = 5)), predict(fit, list(hp = 100, wt = 5)), 1e-9)
  herds <- transform(lme4::cbpp, time = as.numeric(period))
  fit <- lme4::glmer(
    cbind(incidence, size - incidence) ~ ns(time, 2) + size + (1 | herd), herds, binomial
  )
  expected <- weighted.mean(predict(fit, transform(herds, time = 2), re.form = NA), herds$size)
  expect_close(level_at(fit, 2), expected, 1e-9)
  skip_without_glmmtmb()
  fit <- glmmTMB::glmmTMB(stations ~ ns(mag, 3), quakes, poisson, offset = log(depth))
  expect_close(
    level_at(fit, 5, at = list(depth = 100)), predict(fit, data.frame(mag = 5, depth = 100)), 1e-9
  )
})

test_that("on the scale of the response, a lone term's residuals are the data", {
  fit <- spline_gam(Ozone ~ bs(Temp), Gamma, ozone)
  points <- drawn_xy(drawn(plot(fit, type = "response", residuals = TRUE)), "p")[[1]]
  expect_close(sort(points$y), sort(ozone$Ozone), 1e-9)
})
