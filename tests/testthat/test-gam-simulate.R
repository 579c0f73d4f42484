test_that("without a penalty, simulate() draws what it does for a glm", {
  for (family in list(gaussian(), poisson())) {
    ours <- spline_gam(stations ~ ns(mag, 3), family, quakes, lambda = 0)
    theirs <- glm(stations ~ ns(mag, 3), family, quakes)
    expect_equal(simulate(ours, 2, seed = 1), simulate(theirs, 2, seed = 1), tolerance = 1e-7)
  }
})

test_that("a quantile residual lies in its count's jump, and is normal under the model", {
  rows <- wave_rows(2, 3000)
  rows$count <- rpois(3000, exp(sin(8 * rows$x)))
  fit <- spline_gam(count ~ bs(x), poisson, rows)
  places <- pnorm(residuals(fit, "quantile"))
  expect_true(all(places > ppois(rows$count - 1, fitted(fit))))
  expect_true(all(places < ppois(rows$count, fitted(fit))))
  expect_gt(ks.test(places, "punif")$p.value, 0.01)
  binary <- spline_gam(count > 0 ~ bs(x), binomial, rows)
  expect_gt(ks.test(residuals(binary, "quantile"), "pnorm")$p.value, 0.01)
})
