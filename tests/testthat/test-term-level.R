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
