test_that("a curve that swings far between its data warns, from chunks too", {
  x <- c(0, 1, 1.001, 2)
  y <- c(0, 0, 1, 1)
  expect_warning(fit <- spline_fit(x, y), "swings far", class = "bsplinec_warning")
  expect_close(fitted(fit), y, 1e-10)
  expect_warning(spline_smooth(x, y, 0), "larger `s`")
  chunks <- lapply(list(1:2, integer(), 3:4), function(i) spline_chunk(x[i], y[i], NULL, c(0, 2)))
  expect_warning(spline_fit(Reduce(merge, chunks)), "lies in [0, 1]", fixed = TRUE)
})

test_that("a constant, and a curve beyond its data, do not warn", {
  expect_silent(spline_fit(1:50, rep(3.3, 50), df = 9))
  expect_silent(spline_fit(1:9, (1:9)^3, Boundary.knots = c(0, 100)))
  expect_silent(spline_fit(1:20, (1:20)^3, 4, weights = rep(1:0, c(6, 14))))
})

test_that("a penalty does not make up for a single x", {
  for (lambda in list(1, 1e100, "gcv")) {
    expect_cause(
      spline_fit(rep(0.3, 9), 1:9, Boundary.knots = 0:1, lambda = lambda), "singular", "1 distinct"
    )
  }
})
