test_that("knots that pile up are spread over the distinct x", {
  skip_if_not_installed("MASS")
  expect_warning(fit <- spline_fit(medv ~ zn, MASS::Boston, df = 5), "spread over its 26")
  expect_length(coef(fit), 5)
  expect_close(fitted(fit), fitted(lm(medv ~ splines::bs(zn, knots = knots(fit)), MASS::Boston)))
})

test_that("with more coefficients than distinct x, the fit goes through their means", {
  set.seed(1)
  for (degree in 0:4) {
    for (count in 6:7) {
      x <- rep(seq_len(count), 20)
      y <- x + rnorm(length(x))
      expect_warning(fit <- spline_fit(x, y, df = 30, degree = degree), paste("`df` =", count))
      expect_close(fitted(fit), ave(y, x), 1e-11)
      expect_warning(
        fit <- spline_fit(x, y, 30, NULL, degree, NULL, c(0.75, count + 0.75), TRUE), "spread"
      )
      expect_close(fitted(fit), ave(y, x), 1e-11)
    }
  }
})

test_that("knots that the data can carry are those of bs()", {
  x <- c(rep(0, 30), 1:70)
  theirs <- suppressWarnings(attr(bs(x, df = 8, intercept = TRUE), "knots"))
  expect_warning(fit <- spline_fit(x, sqrt(x), df = 8), "shoving")
  expect_close(knots(fit), theirs)
  expect_warning(spline_fit(x, x, df = 2), "too small")
})

test_that("a small group gets the degree that it can carry, unless one is given", {
  expect_warning(fit <- spline_fit(mpg ~ cyl, mtcars), "degree 2")
  expect_close(fitted(fit), ave(mtcars$mpg, mtcars$cyl))
  expect_warning(fit <- spline_fit(mpg ~ am, mtcars), "degree 1")
  expect_close(fitted(fit), fitted(lm(mpg ~ am, mtcars)))
  expect_cause(spline_fit(mpg ~ cyl, mtcars, degree = 3), "singular", "3 distinct")
  expect_cause(spline_fit(mpg ~ cyl, mtcars, df = 4), "singular", "3 distinct")
})

test_that("a df far beyond the rows is refused before any knot is placed", {
  for (lambda in list(0, 1, "gcv")) {
    expect_cause(spline_fit(1:100, 1:100, df = 9e6, lambda = lambda), "singular", "100 rows")
  }
  expect_close(fitted(spline_fit(1:100, 1:100, df = 500, lambda = 1)), 1:100, 1e-11)
})

test_that("placed knots leave no corner that a penalty cannot feel", {
  x <- c(1:20, rep(21, 40), 22:41)
  expect_warning(fit <- spline_fit(x, abs(x - 21), df = 10, lambda = 1e20), "spread")
  expect_close(fitted(fit), fitted(lm(abs(x - 21) ~ x)), 1e-10)
})
