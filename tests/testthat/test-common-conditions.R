test_that("messages name the true cause, under any decimal mark", {
  g <- grid_interp(volcano)
  expect_cause(with_options(list(OutDec = ","), predict(g, c(0.5, 1.1))), "outside", "1.1")
  expect_cause(spline_fit(Sepal.Length ~ Species, iris), "type", "words")
  expect_cause(spline_fit(mpg ~ factor(cyl), mtcars), "type", "as.numeric(as.character(")
  expect_cause(ns(rep(7, 20), df = 3), "knots_multiplicity", "constant")
})
