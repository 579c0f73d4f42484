test_that("overdispersed counts keep their basis, and the warning gives the cause", {
  set.seed(4)
  x <- runif(800)
  y <- rnbinom(800, mu = exp(3 + sin(4 * x)), size = 1)
  expect_warning(fit <- spline_gam(y ~ bs(x), poisson), "overdispersed.*quasipoisson")
  expect_length(coef(fit), 20)
  expect_silent(spline_gam(stations ~ bs(mag), poisson, quakes))
})

test_that("a cycle in counts that only looks like overdispersion gets its knots", {
  set.seed(4)
  x <- runif(3000)
  fit <- expect_silent(spline_gam(rpois(3000, exp(2 + sin(150 * x))) ~ bs(x), poisson))
  expect_lt(rmse(predict(fit), 2 + sin(150 * x)), 0.15)
})

test_that("a separated quasibinomial model says so", {
  expect_warning(
    spline_gam(x > 0.5 ~ bs(x, df = 8) + bs(z, df = 8), quasibinomial, wave_rows(6)), "separate"
  )
})

test_that("a curve that swings in a gap says so", {
  set.seed(1)
  x <- c(runif(150), 60)
  y <- c(sin(12 * x[-151]), 0) + rnorm(151, sd = 0.1)
  expect_warning(spline_gam(y ~ bs(x)), "swings far from its data.*log")
})

test_that("a lone row far along a line is not called separation", {
  set.seed(74)
  x <- rlnorm(1000)
  expect_silent(spline_gam(rbinom(1000, 1, 0.02) ~ bs(x), binomial))
})
