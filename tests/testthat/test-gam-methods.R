test_that("a term's curve, its band and its test are the model's", {
  fit <- spline_gam(Ozone ~ bs(Temp) + bs(Wind), Gamma("log"), airquality)
  s <- as_bspline(fit, "Temp", ref = 70)
  contrast <- diff(model.matrix(fit, data = data.frame(Ozone = 1, Temp = c(70, 90), Wind = 9)))
  expected <- c(contrast %*% coef(fit), sqrt(contrast %*% vcov(fit) %*% t(contrast)))
  expect_close(unlist(predict(s, 90, se.fit = TRUE)[1:2]), expected, 1e-9)
  expect_close(unlist(summary(s)$tests[1, ]), summary(fit)$smooth[1, -1], 1e-5)
  expect_no_error(plot_nowhere(fit, residuals = TRUE))
  expect_output(print(summary(fit)), "bs(Wind)", fixed = TRUE)
})

test_that("models are compared on their effective degrees of freedom", {
  line <- spline_glm(stations ~ mag, poisson, quakes)
  curve <- spline_gam(stations ~ bs(mag), poisson, quakes)
  edf <- sum(hatvalues(curve))
  likelihood <- sum(dpois(quakes$stations, fitted(curve), log = TRUE))
  columns <- model.matrix(curve)
  shrunk <- vcov(curve) %*% crossprod(columns * sqrt(weights(curve, "working")))
  expect_close(AIC(curve), 2 * sum(diag(2 * shrunk - shrunk %*% shrunk)) - 2 * likelihood, 1e-10)
  expect_close(AIC(update(curve, lambda = curve$lambda)), 2 * edf - 2 * likelihood, 1e-7)
  p <- pchisq(deviance(line) - deviance(curve), edf - 2, lower.tail = FALSE)
  expect_close(log(anova(line, curve)[2, 5]), log(p), 1e-8)
  expect_close(drop1(curve)$Df[2], edf - 1, 1e-8)
})

test_that("what would leave out the penalty is refused", {
  fit <- spline_gam(dist ~ bs(speed), data = cars)
  expect_error(fit$x, "penalty", class = "bsplinec_error_argument")
  expect_error(kappa(fit), "penalty", class = "bsplinec_error_argument")
  for (method in list(influence, dfbeta, profile, alias, effects, rstudent)) {
    expect_error(method(fit), "no applicable method")
  }
})

test_that("broom, emmeans and ggplot2 give the model's own numbers", {
  for (package in c("broom", "emmeans", "ggplot2")) skip_if_not_installed(package)
  fit <- spline_gam(am ~ bs(qsec), binomial, mtcars)
  at <- data.frame(qsec = range(mtcars$qsec))
  band <- predict(fit, at, "response", interval = "confidence")
  means <- as.data.frame(emmeans::emmeans(fit, "qsec", at = as.list(at), type = "response"))
  expect_close(means[c(2, 5, 6)], band, 1e-9)
  picture <- ggplot2::ggplot(mtcars, ggplot2::aes(qsec, am)) +
    ggplot2::geom_smooth(
      method = spline_gam, formula = y ~ bs(x), method.args = list(family = binomial), n = 2
    )
  expect_close(ggplot2::layer_data(picture)[c("y", "ymin", "ymax")], band, 1e-9)
  expect_s3_class(ggplot2::autoplot(fit), "ggplot")
  expect_close(broom::augment(fit)$.hat, hatvalues(fit), 1e-12)
  expect_close(c(broom::tidy(fit)$edf, broom::glance(fit)$AIC), c(fit$edf, AIC(fit)), 1e-12)
  aliased <- spline_gam(mpg ~ bs(hp) + hp, data = mtcars)
  mean <- summary(emmeans::emmeans(aliased, "hp", at = list(hp = 99)))
  expected <- suppressWarnings(predict(aliased, data.frame(hp = 99), se.fit = TRUE))
  expect_close(unlist(mean[2:4]), unlist(expected[1:3]), 1e-9)
})

test_that("the fitted rows of a model with an aliased column can be estimated", {
  rows <- transform(wave_rows(1), twice = 2 * z)
  fit <- spline_gam(y ~ bs(x) + z + twice, data = rows)
  expect_close(predict(fit, rows, rankdeficient = "NA"), fitted(fit), 1e-10)
})
