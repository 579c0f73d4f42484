test_that("the automatic fit finds the seasons that smooth.spline() finds", {
  for (series in list(co2, nottem, AirPassengers)) {
    fit <- expect_silent(spline_fit(time(series), series, lambda = "gcv"))
    expect_lt(gcv_score(fit), 1.02 * smooth.spline(time(series), series)$cv.crit)
  }
})

test_that("noise does not earn a richer basis", {
  set.seed(1)
  sizes <- replicate(30, length(coef(spline_fit(y ~ x, noisy_sine(150), lambda = "gcv"))))
  expect_identical(unique(sizes), 50L)
})

test_that("a fixed lambda warns only where the basis limits the fit", {
  set.seed(1)
  expect_warning(spline_fit(1:400, rnorm(400), lambda = 1e-4), "basis of 50 coefficients limits")
  expect_silent(spline_fit(time(co2), co2, lambda = 100))
  expect_silent(spline_fit(time(co2), co2, lambda = 1e-4, df = 50))
  expect_silent(spline_fit(1:200, 1:200, lambda = 1e-6))
})

test_that("the automatic fit stays near its data", {
  skip_if_not_installed("MASS")
  birds <- MASS::waders
  expect_warning(fit <- spline_fit(S13 ~ S12, birds, lambda = "gcv"), "nearly passes through")
  expect_lt(excursion(fit, birds$S13), 1)
  expect_warning(fit <- spline_fit(S9 ~ S7, birds, lambda = "gcv"), "the best that does not")
  expect_lt(excursion(fit, birds$S9), 1.1)
  # The times of co2 end in a rounded decimal, so each month is a cluster that drifts.
  fit <- suppressWarnings(
    spline_fit(time(co2), co2, lambda = "gcv", periodic = TRUE, Boundary.knots = 0:1)
  )
  expect_close(range(predict(fit, 0:100 / 100)), range(tapply(co2, cycle(co2), mean)), 0.005)
})

test_that("a richer basis that would swing is stiffened, not given up", {
  skip_if_not_installed("MASS")
  towns <- MASS::Boston
  fit <- spline_fit(dis ~ indus, towns, lambda = "gcv")
  expect_lt(gcv_score(fit), smooth.spline(towns$indus, towns$dis)$cv.crit)
  expect_lt(excursion(fit, towns$dis), 1.1)
})

test_that("a richer basis is not taken to bend to lone rows", {
  skip_if_not_installed("MASS")
  fit <- spline_fit(brain ~ body, MASS::mammals, lambda = "gcv")
  expect_lt(fit$edf, 20)
  expect_gt(min(predict(fit, c(58.4, 300, 350))), 300)
})

test_that("REML grows its own basis", {
  # mgcv's REML on 400 cubic regression splines leaves 0.16.
  expect_lt(sigma(spline_fit(time(co2), co2, lambda = "reml")), 1.15 * 0.16)
})

test_that("a fit's lambda gives that fit again", {
  for (series in list(co2, Nile, sunspots, treering, UKgas)) {
    for (criterion in c("reml", "gcv")) {
      fit <- spline_fit(time(series), series, lambda = criterion)
      again <- expect_silent(spline_fit(time(series), series, lambda = fit$lambda))
      expect_identical(knots(again), knots(fit))
      expect_close(fitted(again), fitted(fit), 1e-10)
    }
  }
  for (fit in list(surface_fit(volcano), surface_fit(depth ~ long + lat, quakes))) {
    again <- with(fit$data, surface_fit(x, y, z, lambda = fit$lambda))
    expect_close(fitted(again), fitted(fit), 1e-8)
  }
})

test_that("one far x leaves the rest of a fit alone", {
  for (far in list(1e2, 1e3, -1e5, c(99, 999, 9999, -999))) {
    set.seed(2)
    x <- c(far, runif(299))
    y <- sin(6 * x) + rnorm(length(x), sd = 0.2)
    fit <- suppressWarnings(spline_fit(x, y, lambda = "reml"))
    expect_lt(sqrt(mean((fitted(fit) - sin(6 * x))[-seq_along(far)]^2)), 0.06)
    expect_lt(excursion(fit, y), 1.1)
  }
})
