fitters <- list(
  function(rows, ...) spline_fit(mpg ~ hp, rows, weights = w, lambda = "gcv", ...),
  function(rows, ...) spline_fit(mpg ~ hp, rows, weights = w, lambda = "reml", df = 8, ...),
  function(rows, ...) surface_fit(mpg ~ hp + wt, rows, weights = w, ...)
)

test_that("a row of weight 0 changes nothing, even beyond the others", {
  set.seed(1)
  rows <- transform(mtcars, w = gear)
  idle <- data.frame(mpg = 99 * rnorm(5), hp = c(30, 400, 61:63), wt = c(1, 7, 2:4), w = 0)
  padded <- rbind(rows[names(idle)], idle)
  for (fitter in c(
    fitters, function(rows) spline_fit(mpg ~ hp, rows, weights = w, df = 6),
    function(rows) spline_smooth(mpg ~ hp, rows, weights = w, s = 600),
    function(rows) spline_fit(mpg ~ hp, rows, weights = w, edf = 3, period = 100)
  )) {
    fit <- fitter(padded)
    plain <- fitter(rows)
    for (method in c(coef, vcov, knots, hatvalues, logLik)) expect_equal(method(fit), method(plain))
    expected <- suppressWarnings(predict(plain, padded))
    expect_equal(fitted(fit), expected)
    expect_equal(do.call(predict, c(list(fit), unname(data_points(fit)))), expected)
  }
  wide <- spline_fit(mpg ~ hp, padded, weights = w, knots = 40, lambda = 1)
  expect_identical(knots(wide, "boundary"), c(30, 400))
})

test_that("copied rows count as weights, for curves and surfaces alike", {
  set.seed(2)
  rows <- data.frame(hp = runif(60), wt = runif(60), w = 1)
  rows$mpg <- sin(5 * rows$hp) + rows$wt + rnorm(60, sd = 0.3)
  drawn <- sample(60, replace = TRUE)
  weighted <- transform(rows, w = tabulate(drawn, 60))
  for (fitter in fitters) {
    expect_equal(coef(fitter(rows[drawn, ])), coef(fitter(weighted)), tolerance = 1e-6)
    once <- fitter(transform(mtcars, w = 1))
    twice <- fitter(transform(rbind(mtcars, mtcars), w = 1))
    expect_equal(coef(twice), coef(once), tolerance = 1e-3)
    expect_identical(nobs(twice), 64L)
  }
})

test_that("a bootstrap sample of tied data counts as its weights", {
  set.seed(29)
  drawn <- sample(50, replace = TRUE)
  weighted <- spline_fit(cars$speed, cars$dist, weights = tabulate(drawn, 50), lambda = "gcv")
  expect_equal(spline_fit(dist ~ speed, cars[drawn, ], lambda = "gcv")$edf, weighted$edf)
})

test_that("rounded data are not taken for copies", {
  set.seed(3)
  x <- round(runif(500), 2)
  made <- list(x, round(sin(5 * x) + rnorm(500, sd = 0.1), 1))
  for (pair in list(made, cars, faithful, iris[3:4], quakes[4:5], attitude[5:6], mtcars[9:10])) {
    expect_null(pool_copies(list(x = pair[[1]], y = pair[[2]]), c("x", "y"))$independent)
  }
})
