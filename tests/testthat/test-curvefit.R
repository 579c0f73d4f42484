test_that("a fit has the coefficients, errors and likelihood of lm()", {
  set.seed(1)
  data <- noisy_sine()
  data$x <- round(data$x, 1)
  data$w[1:5] <- 0
  new <- data.frame(x = c(1, NA, 5.5, 9))
  on_each_kernel(for (degree in c(1, 3, 5)) {
    knots <- attr(splines::bs(data$x[data$w > 0], 9, NULL, degree, TRUE), "knots")
    model <- lm(y ~ 0 + splines::bs(x, NULL, knots, degree, TRUE), data, weights = w)
    fit <- spline_fit(y ~ x, data, weights = w, df = 9, degree = degree)
    for (method in c(coef, vcov, fitted, residuals, deviance, nobs, df.residual, sigma, AIC, BIC)) {
      expect_close(method(fit), method(model), 1e-12)
    }
    expect_close(summary(fit)$coefficients, coef(summary(model))[, 1:2], 1e-12)
    for (interval in c("confidence", "prediction")) {
      expect_equal(
        predict(fit, newdata = new, se.fit = TRUE, interval = interval, level = 0.9, weights = 2),
        predict(model, new, se.fit = TRUE, interval = interval, level = 0.9, weights = 2),
        tolerance = 1e-12, ignore_attr = c("names", "dimnames")
      )
    }
  })
  model <- lm(y ~ splines::bs(x, 6), data[data$w > 0, ], weights = w)
  fit <- spline_fit(data$x, data$y, 7, weights = data$w)
  expect_close(summary(fit)$r.squared, summary(model)$r.squared)
  slope <- splines::splineDesign(knots(fit, "all"), 4, derivs = 1)
  expect_close(predict(fit, 4, 1, se.fit = TRUE)$se.fit^2, slope %*% vcov(fit) %*% t(slope))
})

test_that("many rows, sorted or not, give the same bits on any threads", {
  set.seed(2)
  data <- noisy_sine(7e4)
  expected <- lm.wfit(splines::bs(data$x, df = 12, intercept = TRUE), data$y, data$w)
  for (rows in list(data, data[order(data$x), ])) {
    expect_close(coef(spline_fit(rows$x, rows$y, 12, weights = rows$w)), coef(expected), 1e-12)
    expect_same_on_threads(spline_fit(rows$x, rows$y, 12))
  }
})

test_that("incomplete rows are dropped and counted", {
  fit <- spline_fit(Ozone ~ Solar.R, airquality, df = 5)
  clean <- na.omit(airquality[1:2])
  expect_identical(coef(fit), coef(spline_fit(clean$Solar.R, clean$Ozone, df = 5)))
  expect_identical(c(nobs(fit), length(residuals(fit))), c(111L, 111L))
  padded <- update(fit, na.action = na.exclude)
  expect_identical(is.na(fitted(padded)), !complete.cases(airquality[1:2]))
  expect_snapshot(summary(fit))
})

test_that("the formula may transform x, and newdata must hold it", {
  fit <- spline_fit(dist ~ log(speed), cars, subset = speed > 5)
  model <- lm(dist ~ poly(log(speed), 3), cars, subset = speed > 5)
  expect_close(predict(fit, data.frame(speed = 10)), predict(model, data.frame(speed = 10)), 1e-12)
  expect_cause(predict(fit, newdata = data.frame(x = 10)), "argument", "speed")
  expect_cause(spline_fit(mpg ~ wt + hp, mtcars), "argument", "one variable")
  expect_cause(spline_fit(mpg ~ absent, mtcars), "argument", "absent")
})

test_that("an ill-conditioned fit keeps digits that normal equations lose", {
  x <- seq(0, 1, length.out = 300)
  design <- splines::bs(x, degree = 28, intercept = TRUE)
  truth <- cos(0:28)
  y <- drop(design %*% truth)
  normal <- solve(crossprod(design), crossprod(design, y), tol = 0)
  expect_gt(largest_error(normal, truth), 1e-3)
  expect_close(coef(spline_fit(x, y, degree = 28)), truth, 1e-7)
})

test_that("a periodic fit is that of lm() on a periodic basis", {
  skip_if_not_installed("splines2")
  set.seed(3)
  data <- noisy_sine()
  for (knots in list(c(1, 4), 1:11 / 2)) {
    basis <- splines2::mSpline(data$x, NULL, knots, 3, TRUE, c(0, 2 * pi), periodic = TRUE)
    model <- predict(lm(data$y ~ 0 + basis), se.fit = TRUE)
    fit <- spline_fit(y ~ x, data, knots = knots, Boundary.knots = c(0, 2 * pi), periodic = TRUE)
    expect_close(unlist(predict(fit, se.fit = TRUE)), unlist(model))
  }
})

test_that("a penalised fit is that of smooth.spline() and of the dense equations", {
  set.seed(4)
  data <- noisy_sine(40)
  theirs <- smooth.spline(data$x, data$y, lambda = 1e-4, all.knots = TRUE, tol = 1e-12)
  lambda <- 1e-4 * diff(range(data$x))^3
  fit <- spline_fit(y ~ x, data, knots = sort(data$x)[2:39], lambda = lambda)
  # smooth.spline() integrates its penalty with 0.3330 for a third.
  expect_close(fitted(fit), predict(theirs, data$x)$y, 1e-3)

  for (periodic in c(FALSE, TRUE)) {
    basis <- bs(data$x, 12, intercept = TRUE, periodic = periodic)
    inverse <- solve(crossprod(basis, data$w * basis) + 0.5 * spline_penalty(basis))
    hat <- basis %*% inverse %*% t(basis * data$w)
    fit <- spline_fit(y ~ x, data, weights = w, df = 12, lambda = 0.5, periodic = periodic)
    expect_close(fitted(fit), hat %*% data$y, 1e-11)
    expect_close(fit$edf, sum(diag(hat)), 1e-11)
    errors <- sigma(fit) * sqrt(rowSums((basis %*% inverse) * basis))
    expect_close(predict(fit, se.fit = TRUE)$se.fit, errors, 1e-11)
  }
  line <- fitted(spline_fit(y ~ x, data, df = 12, lambda = 1e14))
  expect_close(line, fitted(lm(y ~ x, data)), 1e-10)
})

test_that("GCV chooses what mgcv does, in any units", {
  skip_if_not_installed("mgcv")
  set.seed(5)
  data <- noisy_sine()
  basis <- bs(data$x, df = 20, intercept = TRUE)
  penalty <- list(basis = list(unname(spline_penalty(basis))))
  theirs <- mgcv::gam(data$y ~ 0 + basis, paraPen = penalty)
  fit <- spline_fit(y ~ x, data, df = 20, lambda = "gcv")
  expect_equal(c(fit$lambda, fit$edf), unname(c(theirs$sp, sum(theirs$edf))), tolerance = 1e-3)
  scaled <- spline_fit(1.7e9 + data$x * 86400, data$y * 1e6, df = 20, lambda = "gcv")
  expect_equal(scaled$edf, fit$edf, tolerance = 1e-4)
  expect_length(coef(spline_fit(y ~ x, data, lambda = "gcv")), 50)
})

test_that("data that do not determine the fit are named", {
  x <- c(1:10, 91:100)
  expect_cause(spline_fit(x, x, knots = 2:8 * 10), "singular", "knot interval [20, 30] has no")
  expect_close(fitted(spline_fit(x, x, knots = 2:8 * 10, lambda = 1)), x)
  expect_cause(
    spline_fit(rep(1:5, 200), rnorm(1000), knots = c(2.5, 3.5)), "singular", "fewer knots"
  )
  expect_cause(spline_fit(c(rep(1, 50), 0, 2), 1:52, df = 12), "singular", "tied")
  expect_cause(spline_fit(x, x, weights = -x), "argument", "weights[1]")
  expect_cause(spline_fit(c(NA, x), c(1, x), Boundary.knots = c(0, 95)), "outside", "x[17]")
  expect_cause(spline_fit(x, x, degree = 1, lambda = 1), "degree")
})

test_that("geom_smooth() takes spline_fit", {
  skip_if_not_installed("ggplot2")
  plot <- ggplot2::ggplot(cars, ggplot2::aes(speed, dist))
  ours <- ggplot2::geom_smooth(method = spline_fit, formula = y ~ x, method.args = list(df = 6))
  theirs <- ggplot2::geom_smooth(method = lm, formula = y ~ splines::bs(x, df = 5))
  expect_equal(ggplot2::layer_data(plot + ours), ggplot2::layer_data(plot + theirs))
})

test_that("confint(), weights() and formula() answer as for lm()", {
  fit <- spline_fit(dist ~ speed, cars, df = 5, weights = speed)
  model <- lm(dist ~ 0 + splines::bs(speed, df = 5, intercept = TRUE), cars, weights = speed)
  expect_close(confint(fit), confint(model), 1e-12)
  expect_close(confint(fit, 2, 0.999), confint(model, 2, 0.999), 1e-12)
  expect_identical(colnames(confint(fit, 2, 0.999)), colnames(confint(model, 2, 0.999)))
  expect_identical(weights(fit), cars$speed)
  expect_identical(formula(fit), dist ~ speed)
  expect_identical(nobs(update(fit, log(.) ~ .)), 50L)
  expect_cause(formula(spline_fit(1:9, 1:9)), "argument", "formula")
})

test_that("options(na.action) is honoured, as a name or a function", {
  for (action in list("na.fail", na.fail)) {
    with_options(list(na.action = action), {
      expect_cause(spline_fit(airquality$Temp, airquality$Ozone), "nonfinite", "Row 5")
      expect_identical(nobs(spline_fit(cars$speed, cars$dist)), 50L)
    })
  }
  with_options(list(na.action = na.exclude), {
    expect_length(fitted(spline_fit(airquality$Temp, airquality$Ozone)), 153)
  })
})

test_that("a plain call says that it is one cubic", {
  expect_message(spline_fit(dist ~ speed, cars), "one cubic", class = "bsplinec_message")
  expect_silent(spline_fit(dist ~ speed, cars, df = 4))
  expect_silent(spline_fit(dist ~ speed, cars, lambda = 0))
})

test_that("a period is a length in every fitter", {
  years <- c(time(nottem))
  expected <- predict(spline_fit(years, nottem, 8, periodic = TRUE, Boundary.knots = 1920:1921))
  expect_identical(fitted(spline_fit(years, nottem, 8, period = 1)), expected)
  means <- ave(c(nottem), cycle(nottem))
  smooth <- spline_smooth(years, nottem, sum((nottem - means)^2), period = 1)
  expect_close(fitted(smooth), means, 1e-10)
  days <- .Date(seq_along(nottem))
  weekly <- spline_fit(days, nottem, 4, period = as.difftime(1, units = "weeks"))
  expect_identical(weekly, spline_fit(days, nottem, 4, period = 7))
  flagged <- spline_fit(years, nottem, 8, period = TRUE)
  expect_identical(flagged, spline_fit(years, nottem, 8, periodic = TRUE))
  expect_warning(spline_fit(years, nottem, 8, period = 1, Boundary.knots = c(0, 2)), "2 apart")
  expect_cause(spline_fit(years, nottem, period = -1), "argument", "`period`")
})

test_that("the arguments of other packages get a message that names ours", {
  expect_warning(spline_fit(dist ~ speed, cars, k = 10), "`df`")
  expect_silent(spline_fit(dist ~ speed, cars, knots = 10))
  expect_cause(spline_fit(dist ~ speed, cars, nknots = 5), "argument", "`df`")
  expect_cause(spline_smooth(dist ~ speed, cars, spar = 1), "argument", "`lambda`")
  expect_cause(surface_fit(volcano, family = poisson), "argument", "spline_glm()")
  expect_cause(predict(bs(1:9), 2, deriv = 1), "argument", "`derivs`")
})
