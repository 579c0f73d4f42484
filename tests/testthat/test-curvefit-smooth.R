test_that("smoothing agrees with SciPy's splrep", {
  x <- (1:300)^1.2 / 100
  y <- sin(x) + sin((1:300)^2) / 3
  cases <- read.csv(test_path("fixtures", "scipy-smooth.csv"))
  for (case in split(cases, seq_len(nrow(cases)))) {
    fit <- spline_smooth(x, y, case$s, degree = case$degree)
    expect_equal(sum(residuals(fit)^2), case$rss, tolerance = 2e-3)
    is_polynomial <- case$knots == 2 * (case$degree + 1)
    if (!is_polynomial) expect_equal(deviance(fit), case$s, tolerance = 1e-3)
    expect_equal(length(knots(fit, "all")), case$knots, tolerance = 0.1)
    expect_lt(abs(predict(fit, 4) - case$at4), 0.02)
  }
})

test_that("s = 0 interpolates, and a large s gives the polynomial", {
  set.seed(1)
  data <- noisy_sine(60)
  expect_close(coef(spline_smooth(data$x, data$y, 0)), coef(spline_interp(data$x, data$y)), 1e-9)
  expect_close(
    fitted(spline_smooth(data$x, data$y, 1e6, data$w)),
    fitted(lm(y ~ poly(x, 3), data, weights = w))
  )
  for (s in 10^c(-12, -6, -2, 0)) {
    fit <- spline_smooth(data$x, data$y, s, data$w)
    expect_equal(sum(data$w * residuals(fit)^2) / s, 1, tolerance = 1e-3)
  }
})

test_that("ties are ordinary, and set the least s", {
  least <- deviance(lm(dist ~ factor(speed), cars))
  expect_cause(spline_smooth(cars$speed, cars$dist, 5000), "infeasible", format(least))
  for (s in c(signif(least, 7), 7000, 9000)) {
    fit <- spline_smooth(cars$speed, cars$dist, s)
    expect_equal(sum(residuals(fit)^2), s, tolerance = 1e-3)
  }
  expect_close(fitted(spline_smooth(rep(1:5, 2), rep(sin(1:5), 2), 0)), rep(sin(1:5), 2))
  expect_cause(spline_smooth(rep(1:3, 2), 1:6, 100), "knots_count")
})

test_that("a nearly interpolating smooth swings no more than the interpolant", {
  for (seed in c(2, 11, 22)) {
    set.seed(seed)
    x <- runif(200)
    y <- rnorm(200)
    expect_warning(fit <- spline_smooth(x, y, 1, degree = 5), "swings far")
    expect_equal(sum(residuals(fit)^2), 1, tolerance = 1e-3)
    expect_lt(max(abs(coef(fit))), 10 * max(abs(coef(spline_interp(x, y, 5)))))
  }
})

test_that("a periodic smooth reaches `s` with the least jumps, the seam's included", {
  set.seed(3)
  x <- runif(150, -1, 2)
  y <- sinpi(2 * x) + cospi(6 * x) / 2 + rnorm(150, sd = 0.2)
  for (degree in 1:5) {
    for (s in c(60, 8, 3)) {
      fit <- spline_smooth(x, y, s, degree = degree, periodic = TRUE, Boundary.knots = 0:1)
      expect_equal(sum(residuals(fit)^2), s, tolerance = 1e-3)
      basis <- function(x, derivs) {
        bare(bs(x, NULL, knots(fit), degree, TRUE, 0:1, periodic = TRUE, derivs = derivs))
      }
      breaks <- c(0, knots(fit), 1)
      highest <- basis(breaks[-1] - diff(breaks) / 2, degree) * mean(diff(breaks))^degree
      jumps <- sqrt(fit$lambda) * diff(rbind(highest, highest[1, ]))
      best <- qr.fitted(qr(rbind(basis(x, 0), jumps), 1e-14), c(y, numeric(nrow(jumps))))
      expect_close(fitted(fit), best[1:150], 1e-8)
    }
  }
})

test_that("a periodic smooth runs from the interpolant to the mean", {
  x <- c(0, 1, 2.5, 3, 4.2, 6, 7)
  y <- c(1, 3, 0, 2, 5, 4, 1)
  through <- spline_smooth(x, y, 0, periodic = TRUE)
  expect_close(predict(through, 0:70 / 10), splinefun(x, y, "periodic")(0:70 / 10), 1e-12)
  for (degree in 1:4) {
    for (ends in list(c(0, 7), c(-0.5, 7.5))) {
      expect_close(fitted(spline_smooth(x, y, 0, NULL, degree, TRUE, ends)), y, 1e-10)
    }
  }
  expect_close(fitted(spline_smooth(x, y, 100, periodic = TRUE)), ave(y))
  expect_cause(spline_smooth(x, 1:7, 0, periodic = TRUE), "infeasible", "a period apart")
})

test_that("the columns of a smooth share `s`", {
  for (periodic in c(FALSE, TRUE)) {
    one <- spline_smooth(cars$speed, cars$dist, 25000 - 16000 * !periodic, periodic = periodic)
    both <- spline_smooth(cars$speed, outer(cars$dist, 3:4), 25 * deviance(one), NULL, 3, periodic)
    expect_close(coef(both), outer(coef(one), 3:4), 1e-5)
  }
  y <- mtcars[c("mpg", "qsec")]
  fit <- spline_smooth(mtcars$wt, y, 1200, mtcars$cyl)
  expect_equal(sum(mtcars$cyl * residuals(fit)^2), 1200, tolerance = 1e-3)
})

test_that("a formula gives the same curve", {
  fit <- spline_smooth(dist ~ speed, cars, s = 1e4, weights = speed / 20, subset = speed > 4)
  expected <- with(cars[-(1:2), ], spline_smooth(speed, dist, 1e4, speed / 20))
  expect_identical(predict(fit, data.frame(speed = 9)), predict(expected, 9))
  expect_identical(coef(update(fit, s = 1e4)), coef(expected))
  expect_identical(spline_smooth(cars, dist ~ speed, s = 1e4)$call$data, quote(cars))
})
