estimated_curves <- function() {
  hours <- data.frame(x = c(time(nottem)), y = c(nottem))
  list(
    as_bspline(lm(dist ~ ns(speed, 3), cars), ref = 10),
    spline_fit(dist ~ speed, cars, df = 7, lambda = 20), spline_fit(y ~ x, hours, 6, period = 1),
    spline_fit(dist ~ speed, cars, df = 6, constraints = data.frame(x = 4, value = 0))
  )
}

# A linear operation's matrix, from what it does to each B-spline of a curve with no covariance.
linear_errors <- function(s, operation) {
  units <- bspline(knots(s, "all"), diag(length(coef(s))), s$degree)
  rows <- matrix(operation(units), ncol = length(coef(s)))
  # A pinned value's variance is 0, which rounding can take below that.
  sqrt(pmax(rowSums(rows %*% vcov(s) * rows), 0))
}

test_that("the covariance follows a curve through its calculus, its forms and a file", {
  refine <- function(s) insert_knots(s, mean(knots(s, "boundary")) + 0.01)
  for (s in estimated_curves()) {
    x <- stats::approx(knots(s, "boundary"), n = 7)$y[2:6]
    for (change in c(
      deriv, antiderivative, refine, as_ppoly, function(s) antiderivative(deriv(s, 2)),
      function(s) deriv(as_bspline(antiderivative(as_ppoly(refine(s))))),
      function(s) unserialize(serialize(as_bspline(s), NULL))
    )) {
      changed <- change(s)
      for (order in 0:1) {
        expected <- linear_errors(s, function(units) predict(change(units), x, order))
        expect_close(predict(changed, x, order, se.fit = TRUE)$se.fit, expected, 1e-7)
      }
      expected <- linear_errors(s, function(units) coef(change(units)))
      if (length(expected) == length(coef(changed))) {
        expect_close(diag(vcov(changed)), expected^2, 1e-10)
      }
    }
    for (f in list(NULL, cos)) {
      area <- function(s, ...) spline_integral(s, x[1], x[2:3], f, ...)
      expect_close(area(s, se.fit = TRUE)$se.fit, linear_errors(s, area), 1e-7)
    }
  }
})

test_that("a natural term goes on as a line, with its errors", {
  model <- lm(dist ~ 0 + ns(speed, knots = 15, Boundary.knots = c(8, 22), intercept = TRUE), cars)
  s <- as_bspline(model)
  new <- data.frame(speed = c(2, 15, 30))
  expected <- predict(model, new, se.fit = TRUE)
  expect_equal(predict(s, new, se.fit = TRUE), expected, ignore_attr = TRUE)
  expect_equal(predict(deriv(s), 30, se.fit = TRUE), predict(s, 22, 1, se.fit = TRUE))
  area <- spline_integral(s, 24, 26, se.fit = TRUE)
  expect_close(unlist(area), 2 * unlist(predict(s, 25, se.fit = TRUE)[1:2]))
  expect_identical(as.function(s)(30), predict(s, 30))
  expect_cause(predict(s, 30, outside = "error"), "outside")
})

test_that("a large fit keeps its band", {
  set.seed(1)
  fit <- spline_fit(1:6000, sin(1:6000 / 50) + rnorm(6000), df = 2000)
  slope <- deriv(fit)
  expect_lt(length(serialize(slope, NULL)), 40 * 8 * 2000)
  expect_equal(predict(slope, 99, se.fit = TRUE), predict(fit, 99, 1, se.fit = TRUE))
})

test_that("a curve with no covariance says why", {
  changed <- as_bspline(lm(dist ~ ns(speed, 3), cars))
  changed$coef <- 2 * changed$coef
  causes <- list(`not estimated` = nag_curve(), changed = changed)
  for (cause in names(causes)) {
    s <- causes[[cause]]
    expect_cause(predict(s, 5, se.fit = TRUE), "argument", cause)
    expect_cause(vcov(s), "argument", cause)
    expect_cause(spline_roots(s, level = 0.9), "argument", cause)
    expect_cause(spline_integral(s, se.fit = TRUE), "argument", cause)
    expect_cause(as.data.frame(s, level = 0.9), "argument", cause)
  }
  expect_s3_class(summary(nag_curve()), "summary.bspline")
})

test_that("a term saved in format 2 has its errors", {
  saved <- readRDS(test_path("fixtures", "format-2.rds"))$term
  expected <- predict(as_bspline(lm(dist ~ ns(speed, 3), cars)), 5:9, 1, interval = "confidence")
  expect_close(predict(deriv(saved), 5:9, interval = "confidence"), expected, 1e-12)
})
