test_that("vcov() is the inverse of the dense equations, in any units", {
  set.seed(1)
  data <- noisy_sine(600)
  for (degree in c(2, 3, 7)) {
    for (periodic in c(FALSE, TRUE)) {
      fit <- spline_fit(y ~ x, data, df = 41, degree = degree, periodic = periodic, lambda = 0.01)
      basis <- bs(data$x, 41, NULL, degree, TRUE, periodic = periodic)
      inverse <- solve(crossprod(basis) + 0.01 * spline_penalty(basis))
      covariance <- vcov(fit)
      design <- their_design(knots(fit, "all"), data$x, degree)
      expect_close(
        design %*% covariance %*% t(design), sigma(fit)^2 * basis %*% inverse %*% t(basis), 1e-12
      )
      expect_identical(covariance, t(covariance))
      expect_close(vcov(update(fit, weights = rep(1e180, 600), lambda = 1e178)), covariance, 1e-10)
    }
  }
})

test_that("a large covariance decays to zero, with the same bits on any threads", {
  x <- seq(0, 1, length.out = 5000)
  fit <- spline_fit(x, sin(1:5000), df = 900, degree = 1)
  design <- their_design(knots(fit, "all"), x, 1)
  columns <- c(1, 450, 900)
  product <- crossprod(design, design %*% vcov(fit)[, columns]) / sigma(fit)^2
  expect_close(product, diag(900)[, columns], 1e-12)
  expect_same_on_threads(vcov(fit))
})

test_that("standard errors do not depend on the block that a point is in", {
  pair <- fits_beside_lm()[[1]]
  rows <- rep(1:272, 300)
  expected <- predict(pair$model, se.fit = TRUE)$se.fit[rows]
  expect_close(predict(pair$fit, faithful$waiting[rows], se.fit = TRUE)$se.fit, expected, 1e-12)
})

test_that("hatvalues() are those of lm(), and sum to the effective coefficients", {
  for (pair in fits_beside_lm()) expect_close(hatvalues(pair$fit), hatvalues(pair$model), 1e-12)
  fit <- spline_fit(dist ~ speed, cars, lambda = 5, constraints = data.frame(x = 4, value = 2))
  moved <- update(fit, data = transform(cars, dist = dist + (1:50 == 20)))
  expect_close(hatvalues(fit)[20], fitted(moved)[20] - fitted(fit)[20], 1e-10)
  expect_close(sum(hatvalues(fit)), fit$edf, 1e-10)
})

test_that("standard errors that do not exist are NA, with a warning", {
  bounded <- spline_fit(dist ~ speed, cars, constraints = data.frame(x = 4, type = ">=", value = 9))
  for (fit in list(spline_fit(4:7, c(1, 3, 2, 4), shape = "increasing"), spline_fit(4:7, 4:1))) {
    expect_warning(covariance <- vcov(fit), "standard errors", class = "bsplinec_warning")
    expect_identical(covariance, matrix(NA_real_, 4, 4))
    expect_warning(limits <- confint(fit, "B2"), "standard errors")
    expect_true(all(is.na(limits)))
    expect_warning(limits <- predict(fit, 5, interval = "prediction"), "standard errors")
    expect_identical(limits[1, ], c(fit = predict(fit, 5), lwr = NA, upr = NA))
  }
  expect_warning(hat <- hatvalues(bounded), "hat values")
  expect_identical(hat, rep(NA_real_, 50))
})

test_that("running out of memory is a limit error", {
  skip_on_cran()
  output <- run_r("
    library(bsplinec)
    x <- seq(0, 1, length.out = 3e6)
    wide <- spline_fit(1:2e4, sin(1:2e4), df = 5000)
    fit <- spline_fit(0:9 / 9, sin(0:9), 4)
    invisible(mem.maxVSize(100))
    cause <- function(code) class(tryCatch(code, error = identity))[1]
    writeLines(c(cause(vcov(wide)), cause(predict(fit, x, interval = 'confidence'))))
  ")
  expect_identical(output, rep("bsplinec_error_limit", 2))
})
