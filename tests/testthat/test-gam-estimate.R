test_that("a bend is tested by the fall in deviance from the line", {
  fit <- spline_gam(Volume ~ bs(Girth), data = trees)
  test <- summary(as_bspline(fit))$tests["nonlinear", ]
  fall <- deviance(lm(Volume ~ Girth, trees)) - deviance(fit)
  expect_close(test$statistic * test$df, fall / sigma(fit)^2, 1e-8)
  expect_close(test$df, max(summary(fit)$smooth[, "Df"] - 1, 1), 1e-8)
  expect_lt(test$p.value, 0.05)
})

test_that("unconditional errors add how the fit moves with lambda", {
  skip_if_not_installed("mgcv")
  fit <- spline_gam(Ozone ~ bs(Temp, df = 10) + ns(Wind, 8), data = na.omit(airquality))
  twin <- mgcv_twin(fit)
  theirs <- sqrt(
    rowSums(model.matrix(fit) %*% vcov(twin, unconditional = TRUE) * model.matrix(fit))
  )
  ours <- predict(fit, se.fit = TRUE, unconditional = TRUE)$se.fit
  expect_close(ours / theirs, 1 + 0 * ours, 0.05)
  expect_gt(mean(ours / predict(fit, se.fit = TRUE)$se.fit), 1.03)
  contrast <- diff(model.matrix(fit, data = data.frame(Ozone = 1, Temp = c(70, 90), Wind = 9)))
  expect_close(
    predict(as_bspline(fit, "Temp", ref = 70, unconditional = TRUE), 90, se.fit = TRUE)$se.fit,
    sqrt(contrast %*% vcov(fit, unconditional = TRUE) %*% t(contrast)), 1e-9
  )
  given <- update(fit, lambda = fit$lambda)
  expect_identical(vcov(given, unconditional = TRUE), vcov(given))
})

test_that("tests of a bend have their size, AIC keeps a line, and bands cover a slight bend", {
  skip_on_cran()
  set.seed(27)
  at <- 1:9 / 10
  trials <- replicate(200, {
    x <- c(0, 1, runif(98))
    y <- x + rnorm(100)
    line <- spline_gam(y ~ bs(x, df = 12))
    bent <- as_bspline(spline_gam(y + (x - 0.5)^2 ~ bs(x, df = 12)), ref = 0.25)
    band <- predict(bent, at, interval = "simultaneous")
    truth <- at + (at - 0.5)^2 - 0.3125
    c(
      summary(as_bspline(line))$tests["nonlinear", "p.value"] < 0.05,
      AIC(line) < AIC(lm(y ~ x)) - 0.01,
      all(band[, 2] < truth & truth < band[, 3])
    )
  })
  expect_close(mean(trials[1, ]), 0.055, 0.026)
  expect_lt(mean(trials[2, ]), 0.2)
  expect_gt(mean(trials[3, ]), 0.93)
})

test_that("a contrast is known where only other terms are aliased", {
  fit <- suppressWarnings(spline_gam(weight ~ bs(Time) + Chick + Diet, data = ChickWeight))
  values <- suppressWarnings(predict(fit, transform(ChickWeight[c(1, 1, 1), ], Time = c(0, 5, 10))))
  expect_close(predict(as_bspline(fit, ref = 0), c(5, 10)), values[-1] - values[1], 1e-7)
})

test_that("a slice's test is the same where a product's own columns are 0", {
  fit <- spline_gam(Ozone ~ bs(Temp) * bs(Wind), data = na.omit(airquality))
  tests <- lapply(2.3 + c(0, 1e-7), function(at) {
    summary(as_bspline(fit, "Temp", at = list(Wind = at)))$tests
  })
  expect_close(tests[[1]], tests[[2]], 1e-5)
})
