chunk_of <- function(part) {
  bsplinec::spline_chunk(part$x, part$y, 1:9, c(0, 10), weights = part$w)
}

whole_fit <- function(data, ...) {
  spline_fit(data$x, data$y, knots = 1:9, Boundary.knots = c(0, 10), weights = data$w, ...)
}

test_that("merged chunks give the fit to all the rows", {
  set.seed(1)
  data <- noisy_sine(500)
  data$y[7] <- NA
  parts <- c(split(data, cut(data$x, c(0, 0.1, 3, 10))), list(data[0, ]))
  chunk <- Reduce(merge, lapply(parts, chunk_of))
  model <- lm(y ~ 0 + splines::bs(x, NULL, 1:9, 3, TRUE, c(0, 10)), data, weights = w)
  for (method in c(coef, vcov, deviance, logLik, nobs)) {
    expect_close(method(spline_fit(chunk)), method(model), 1e-12)
  }
  expect_close(coef(spline_fit(chunk, lambda = "gcv")), coef(whole_fit(data, lambda = "gcv")), 1e-7)
  expect_close(
    coef(spline_fit(chunk, lambda = 2, shape = "concave")),
    coef(whole_fit(data, lambda = 2, shape = "concave")), 1e-9
  )
  expect_identical(object.size(chunk), object.size(chunk_of(data[1, ])))
  expect_cause(fitted(spline_fit(chunk)), "argument", "no data")
  expect_cause(spline_fit(chunk_of(parts[[2]])), "singular")
  expect_snapshot(chunk)
})

test_that("chunks with different knots do not merge", {
  chunk <- spline_chunk(1:9, 1:9, 5, c(0, 10))
  expect_cause(merge(chunk, spline_chunk(1, 1, 6, c(0, 10))), "argument", "a knot at 5")
  expect_cause(merge(chunk, spline_chunk(1, 1, 5:6, c(0, 10))), "argument", "1 and 2")
  expect_cause(merge(chunk, spline_chunk(1, 1, 5, c(0, 10), 2)), "argument", "degrees")
  expect_cause(merge(chunk, cars), "type")
})

test_that("chunks run on a socket cluster and on future.apply", {
  skip_if_not_installed("future.apply")
  set.seed(2)
  data <- noisy_sine(2000)
  parts <- split(data, 1:4)
  environment(chunk_of) <- globalenv()
  cluster <- parallel::makePSOCKcluster(2, master = "127.0.0.1")
  on.exit(parallel::stopCluster(cluster))
  parallel::clusterCall(cluster, eval, call(".libPaths", .libPaths()))
  expected <- coef(whole_fit(data))
  expect_close(
    coef(spline_fit(Reduce(merge, parallel::parLapply(cluster, parts, chunk_of)))), expected
  )
  old <- future::plan(future::cluster, workers = cluster)
  on.exit(future::plan(old), add = TRUE, after = FALSE)
  expect_close(
    coef(spline_fit(Reduce(merge, future.apply::future_lapply(parts, chunk_of)))), expected
  )
})
