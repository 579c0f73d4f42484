# -2 log of the restricted likelihood of y ~ N(F a, s2 (W^-1 + X S^+ X')), by dense algebra.
dense_reml <- function(fit, y, fixed, penalty, weights) {
  modes <- eigen(penalty, symmetric = TRUE)
  curved <- seq_len(ncol(penalty) - ncol(fixed))
  random <- model.matrix(fit) %*% t(t(modes$vectors[, curved]) / sqrt(modes$values[curved]))
  root <- chol(diag(1 / weights) + tcrossprod(random))
  white <- lapply(list(y = y, fixed = fixed), backsolve, r = root, transpose = TRUE)
  -2 * c(logLik(lm(y ~ 0 + fixed, white), REML = TRUE)) + 2 * sum(log(diag(root)))
}

unit_line <- function(x) cbind(1, sqrt(12) * ((x - min(x)) / diff(range(x)) - 0.5))

test_that("a curve's scores are those of their definitions, at any lambda", {
  for (lambda in list(0.5, 300, "reml", "gcv")) {
    fit <- spline_fit(dist ~ speed, cars, weights = speed, df = 8, lambda = lambda)
    basis <- bs(cars$speed, knots = knots(fit), intercept = TRUE)
    penalty <- fit$lambda * spline_penalty(basis)
    expected <- dense_reml(fit, cars$dist, unit_line(cars$speed), penalty, cars$speed)
    expect_close(summary(fit)$reml, expected, 1e-8)
    expect_close(summary(fit)$gcv, 50 * deviance(fit) / (50 - sum(hatvalues(fit)))^2, 1e-10)
  }
  line <- logLik(lm(dist ~ 0 + unit_line(speed), cars), REML = TRUE)
  expect_close(summary(spline_fit(dist ~ speed, cars, degree = 1))$reml, -2 * line)
  expect_close(summary(spline_fit(dist ~ speed, cars, lambda = 1e20))$reml, -2 * line, 1e-8)
  expect_true(is.na(summary(spline_smooth(dist ~ speed, cars, s = 1e4))$reml))
})

test_that("a surface's scores are on the same scale", {
  a <- unit_line(trees$Girth)
  b <- unit_line(trees$Height)
  plane <- logLik(lm(trees$Volume ~ 0 + cbind(a, a * b[, 2])), REML = TRUE)
  for (settings in list(list(degree = 1), list(df = 5, lambda = 1e9))) {
    fit <- do.call(surface_fit, c(list(Volume ~ Girth + Height, trees), settings))
    expect_close(summary(fit)$reml, -2 * plane, 1e-6)
  }
  best <- surface_fit(Ozone ~ Wind + Temp, airquality, df = 6)
  for (factor in c(0.5, 2)) {
    expect_gt(summary(update(best, lambda = factor * best$lambda))$reml, summary(best)$reml)
  }
})

test_that("a chosen lambda that leaves no residual warns, and has no intervals", {
  set.seed(20)
  rows <- transform(data.frame(x = runif(20)), y = x + rnorm(20, sd = 0.2))
  expect_warning(fit <- spline_fit(y ~ x, rows, lambda = "gcv"), "residual degrees of freedom")
  expect_warning(limits <- predict(fit, interval = "confidence"), "NA")
  expect_true(all(is.na(limits[, -1])))
})
