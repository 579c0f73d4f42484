test_that("months that differ by rounding are twelve values, however they were wrapped", {
  month <- (as.vector(cycle(USAccDeaths)) - 1) / 12
  seasonal <- function(x, ...) {
    spline_fit(x, USAccDeaths, periodic = TRUE, Boundary.knots = 0:1, ...)
  }
  at <- 0:200 / 200
  for (x in list(time(USAccDeaths), time(USAccDeaths) %% 1, time(USAccDeaths) - 1e-12)) {
    for (arguments in list(list(lambda = "gcv"), list(lambda = 1e-3), list(df = 7))) {
      fit <- expect_silent(do.call(seasonal, c(list(x), arguments)))
      exact <- do.call(seasonal, c(list(month), arguments))
      expect_close(predict(fit, at), predict(exact, at), 1e-6)
    }
    expect_cause(seasonal(x, knots = 1:13 / 14), "singular")
  }
  fit <- seasonal(time(USAccDeaths), lambda = "gcv")
  expect_close(range(predict(fit, at)), c(7400, 10350), 0.03)
})

test_that("two copies of one grid are ties", {
  set.seed(1)
  x <- c(seq(0, 3, by = 0.1), 0:30 / 10)
  y <- sin(2 * x) + rnorm(62, 0, 0.1)
  least <- deviance(lm(y ~ factor(round(x, 1))))
  expect_cause(spline_smooth(x, y, 0.9 * least), "infeasible", format(least))
  exact <- spline_smooth(round(x, 1), y, 1.1 * least)
  expect_close(fitted(spline_smooth(x, y, 1.1 * least)), fitted(exact), 1e-8)
  expect_cause(spline_fit(1e6 + c(0, 1, 2, 2 + 1e-9), 1:4, degree = 3), "singular", "3 distinct")
  expect_cause(spline_fit(rep(c(0.3, 0.1 * 3), 4), 1:8), "knots_order", "rounding")
})

test_that("timestamps a millisecond apart stay distinct", {
  set.seed(2)
  x <- .POSIXct(1.7e9 + 0:39 / 1000, "UTC")
  y <- rnorm(40)
  expect_close(fitted(spline_smooth(x, y, 0)), y, 1e-10)
  expect_length(coef(expect_silent(spline_fit(x, y, df = 20))), 20)
})

test_that("a point one rounding past the boundary is on it", {
  x <- c(0, 0.05, 0.1, 0.2, 0.1 * 3)
  expect_close(fitted(spline_fit(x, x^2, Boundary.knots = c(0, 0.3))), x^2)
  expect_close(predict(spline_fit(spline_chunk(x, x^2, NULL, c(0, 0.3))), 0.25), 0.0625)
  expect_cause(spline_chunk(c(x, 0.3 + 1e-12), 1:6, NULL, c(0, 0.3)), "outside", "x[6]")
})
