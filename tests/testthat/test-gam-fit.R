test_that("a penalised term goes on as a line, wherever it is asked for", {
  lake <- data.frame(x = 1:98, y = c(LakeHuron))
  for (formula in c(y ~ bs(x), y ~ ispline(x, df = 9), y ~ mspline(x, df = 9, degree = 4))) {
    fit <- without_warning(spline_gam(formula, data = lake), "not monotone")
    new <- data.frame(x = c(98, 108, 130), y = 0)
    expect_warning(
      values <- predict(fit, new, se.fit = TRUE), "2 values of `x` outside [1, 98]", fixed = TRUE
    )
    slope <- predict(as_bspline(fit), 98, deriv = 1)
    expect_close(values$fit, fitted(fit)[98] + slope * (new$x - 98), 1e-12)
    columns <- model.matrix(fit, data = new)
    expect_close(columns %*% coef(fit), values$fit, 1e-12)
    expect_close(sqrt(rowSums(columns %*% vcov(fit) * columns)), values$se.fit, 1e-8)
    expect_close(predict(as_bspline(fit, ref = 130), new$x), values$fit - values$fit[3], 1e-10)
  }
  plain <- suppressWarnings(predict(spline_gam(y ~ bs(x), data = lake, lambda = 0), new))
  expect_close(plain, predict(lm(y ~ poly(x, 3), lake), new), 1e-10)
})

test_that("a fit starts from the mean where the family's own start fails, or from the user's", {
  rows <- data.frame(x = cars$speed, y = cars$dist - 2)
  fit <- spline_gam(y ~ ns(x, 3), gaussian("log"), rows, lambda = 0)
  expect_close(coef(fit), coef(glm(y ~ ns(x, 3), gaussian("log"), rows, mustart = y + 1)), 1e-4)
  best <- fitted(fit)
  starts <- list(
    update(fit, start = coef(fit)), update(fit, mustart = best), update(fit, etastart = log(best))
  )
  for (again in starts) {
    expect_lt(again$iter, fit$iter)
    expect_close(coef(again), coef(fit), 1e-4)
  }
  set.seed(3)
  x <- runif(500)
  y <- rgamma(500, 0.15, 0.15 / exp(sin(5 * x)))
  expect_lt(rmse(predict(expect_silent(spline_gam(y ~ bs(x), Gamma("log")))), sin(5 * x)), 0.4)
})

test_that("copied rows count as weights while lambda is chosen, and say so", {
  rows <- transform(wave_rows(1, 60), count = rpois(60, exp(1 + y)))
  for (formula in c(y ~ bs(x, df = 19), count ~ bs(x, df = 19))) {
    family <- if (formula[[2]] == "y") gaussian else poisson
    knots <- attr(bs(rows$x, df = 19), "knots")
    formula[[3]] <- quote(bs(x, knots = knots))
    expect_warning(
      copied <- spline_gam(formula, family, rows[rep(1:60, 3), ]), "120 rows are copies"
    )
    expect_close(predict(copied, rows), predict(spline_gam(formula, family, rows), rows), 0.01)
  }
  set.seed(1)
  scales <- replicate(10, {
    drawn <- swiss[sample(47, replace = TRUE), ]
    sigma(suppressWarnings(spline_gam(Fertility ~ bs(Agriculture), data = drawn))) /
      sigma(lm(Fertility ~ Agriculture, drawn))
  })
  expect_gt(min(scales), 0.5)
})

test_that("a model past the limit on columns is refused before its penalty is built", {
  rows <- data.frame(x = 1:20000, y = sin(1:20000))
  expect_cause(spline_gam(y ~ bs(x, df = 1e6), data = rows), "limit", "5000 columns")
})

test_that("a Gaussian model has a glm's fields", {
  fit <- spline_gam(dist ~ ns(speed, 3), data = cars, lambda = 0)
  fields <- c(
    "y", "prior.weights", "linear.predictors", "aic", "null.deviance", "df.null", "converged"
  )
  expect_equal(unclass(fit)[fields], unclass(glm(dist ~ ns(speed, 3), data = cars))[fields])
})
