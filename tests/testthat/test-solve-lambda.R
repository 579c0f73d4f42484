# Each guard of the search has data here that need it.

# By how much a lambda on a grid beats the fit's, in mgcv's -2 log restricted likelihood.
missed_gain <- function(fit, lambdas) {
  scores <- vapply(c(fit$lambda, lambdas), function(lambda) mgcv_twin(fit, lambda)$gcv.ubre, 0)
  2 * (scores[[1]] - min(scores))
}

test_that("the first survey finds the lower of two minima", {
  skip_if_not_installed("mgcv")
  expect_lt(missed_gain(spline_gam(dpi ~ bs(pop75), data = LifeCycleSavings), 10^(-2:6)), 0.01)
})

test_that("rare events leave the line at the last survey, and are held there", {
  for (package in c("mgcv", "MASS")) skip_if_not_installed(package)
  fit <- spline_gam(as.numeric(nox > 0.713) ~ bs(rm), binomial, MASS::Boston)
  expect_lt(missed_gain(fit, 10^(-4:2)), 0.5)
})

test_that("a small glm comes from the rough side, and allows for the drift of its weights", {
  skip_if_not_installed("mgcv")
  fit <- spline_gam(Education ~ bs(Agriculture), gaussian("log"), swiss)
  expect_lt(missed_gain(fit, 10^(3:7)), 0.5)
})

test_that("lambdas that swing are damped, and a small doubt is no fault", {
  fit <- expect_silent(spline_gam(Examination > 16 ~ bs(Education), binomial, swiss))
  expect_lte(deviance(fit), deviance(glm(Examination > 16 ~ Education, binomial, swiss)))
})

test_that("a search that starts too rough would separate these", {
  expect_silent(spline_gam(drat > 3.695 ~ bs(disp), binomial, mtcars))
})

test_that("a step that goes astray is halved", {
  skip_if_not_installed("MASS")
  fit <- expect_silent(spline_gam(mmax > 32000 ~ bs(mmin), binomial, MASS::cpus))
  expect_lte(deviance(fit), deviance(glm(mmax > 32000 ~ mmin, binomial, MASS::cpus)) + 1e-6)
})

test_that("a first step with invalid means gives way to a constant", {
  skip_if_not_installed("MASS")
  fit <- spline_gam(mmax ~ bs(syct), Gamma("identity"), MASS::cpus)
  expect_lt(deviance(fit), deviance(glm(mmax ~ log(syct), Gamma("log"), MASS::cpus)))
})

test_that("a fit that has not converged says so, and does not blame separation", {
  expect_warning(
    spline_gam(Ozone ~ bs(Temp), Gamma("log"), airquality, control = list(maxit = 2)),
    "did not converge in 2 steps"
  )
})

test_that("small binary fits come near their truth, and seldom separate", {
  skip_on_cran()
  set.seed(3)
  trials <- replicate(60, {
    x <- runif(60)
    z <- runif(60)
    truth <- plogis(2 * sin(5 * x))
    y <- rbinom(60, 1, truth)
    fit <- outcome_of(spline_gam(y ~ bs(x) + bs(z), binomial))
    plain <- suppressWarnings(glm(y ~ splines::ns(x, 3) + splines::ns(z, 3), binomial))
    c(rmse(fitted(fit$value), truth), rmse(fitted(plain), truth), length(fit$warnings) > 0)
  })
  expect_lt(mean(trials[1, ]), 0.95 * mean(trials[2, ]))
  expect_lte(sum(trials[3, ]), 2)
})

test_that("a step does not believe that it can explain more than the deviance", {
  set.seed(23)
  x <- runif(120)[1:60]
  y <- rgamma(60, 1) * exp(sin(5 * x))
  expect_lt(spline_gam(y ~ bs(x), Gamma("log"))$edf, 6)
})
