test_that("a surface that is wild between its points says so", {
  skip_if_not_installed("MASS")
  expect_warning(surface_fit(mmin ~ syct + estperf, MASS::cpus), "swings far")
  expect_silent(surface_fit(log(mmin) ~ log(syct) + log(estperf), MASS::cpus))
})

test_that("an outlier that leaves no room for knots is pointed out", {
  quakes$long[1] <- 999999999
  warnings <- capture_warnings(surface_fit(depth ~ long + lat, quakes))
  expect_match(warnings, "outlier", all = FALSE)
})

test_that("errors name the formula's variables, and their true cause", {
  expect_cause(surface_fit(log(vs) ~ hp + wt, mtcars), "nonfinite", "z is log")
  expect_cause(surface_fit(mpg ~ cyl + wt, mtcars, lambda = 0:1), "singular", "lower `degree`")
  expect_cause(surface_fit(mpg ~ gear + wt, mtcars, period = c(1, NA)), "singular", "one line")
  crossed <- surface_fit(z ~ y + x, stats::setNames(trees, c("y", "x", "z")))
  expect_cause(predict(crossed, x = 70, y = 10), "argument", "ambiguous")
})
