test_that("a huge lambda gives the line, or a periodic fit the mean", {
  set.seed(1)
  for (x in list(runif(200), 1e-9 * runif(200), 1.7e9 + 1:200, rlnorm(200, 0, 3))) {
    y <- 1e3 + rank(x) / 100 + rnorm(200)
    line <- fitted(lm(y ~ I(x - mean(x))))
    for (lambda in c(1e40, 1e300)) {
      for (degree in 2:5) {
        fit <- spline_fit(x, y, degree = degree, lambda = lambda)
        expect_close(fitted(fit), line, 1e-9)
        expect_close(fit$edf, 2, 1e-6)
      }
      expect_close(fitted(spline_fit(x, y, lambda = lambda, periodic = TRUE)), ave(y), 1e-9)
    }
  }
})

test_that("a huge lambda keeps the corners that repeated knots allow", {
  set.seed(2)
  data <- noisy_sine()
  fit <- spline_fit(y ~ x, data, knots = c(2, 4, 4, 4, 6, 6, 8, 8, 8, 8), lambda = 1e60)
  model <- lm(y ~ x + pmax(x - 4, 0) + pmax(x - 8, 0) + (x >= 8), data)
  expect_close(fitted(fit), fitted(model), 1e-11)
})

test_that("the search reaches the line on any spread of x", {
  set.seed(1)
  for (spread in c(1, 4, 6)) {
    for (sign in list(1, -1, c(1, -1))) {
      x <- sign * rlnorm(1000, 0, spread)
      y <- 2 + rnorm(1000)
      fit <- suppressWarnings(spline_fit(x, y, df = 40, lambda = "gcv"))
      expect_lte(gcv_score(fit), gcv_score(lm(y ~ x)) * (1 + 1e-6))
    }
  }
  expect_close(spline_fit(1:60, 3 * 1:60, lambda = "gcv")$edf, 2, 1e-5)
})

test_that("each kernel finds the least score of the dense equations", {
  set.seed(3)
  data <- noisy_sine(80)
  for (degree in c(2, 3, 6)) {
    for (periodic in c(FALSE, TRUE)) {
      basis <- bs(data$x, 15, degree = degree, intercept = TRUE, periodic = periodic)
      penalty <- spline_penalty(basis)
      basis <- sqrt(data$w) * bare(basis)
      y <- sqrt(data$w) * data$y
      score <- function(log_lambda) {
        hat <- basis %*% solve(crossprod(basis) + exp(log_lambda) * penalty, t(basis))
        sum((y - hat %*% y)^2) / (80 - sum(diag(hat)))^2
      }
      on_each_kernel({
        fit <- spline_fit(
          data$x, data$y, 15, NULL, degree, data$w, periodic = periodic, lambda = "gcv"
        )
        expect_lte(score(log(fit$lambda)), min(vapply(-12:6, score, 0)))
        best <- optimize(score, log(fit$lambda) + c(-1, 1), tol = 1e-6)$minimum
        expect_lt(abs(log(fit$lambda) - best), 1e-4)
      })
    }
  }
})

test_that("a basis too long for one round of rows gives the same smoothness", {
  set.seed(4)
  data <- noisy_sine(500)
  fits <- lapply(c(200, 40000), function(df) spline_fit(y ~ x, data, df = df, lambda = "gcv"))
  expect_close(fitted(fits[[2]]), fitted(fits[[1]]), 1e-4)
  expect_close(fits[[2]]$edf, fits[[1]]$edf, 1e-3)
})
