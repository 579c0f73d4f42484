test_that("rows have the influence that they have in lm() and glm()", {
  set.seed(13)
  for (trial in model_trials(15)) {
    rows <- model_rows(300)
    expect_same_answers(random_pair(), alist(
      hatvalues(m), rstandard(m), rstudent(m), cooks.distance(m),
      lapply(Filter(length, influence(m, do.coef = FALSE)), unname)
    ))
  }
})

test_that("a row with a level of its own has a leverage of 1", {
  pair <- fit_both(quote(lm(mpg ~ ns(hp, 2) + factor(carb), mtcars)))
  expect_same_answers(pair, alist(hatvalues(m) == 1, rstandard(m, type = "pred"), rstudent(m)))
})

test_that("excluded rows keep their places among rows of zero weight", {
  fit <- spline_lm(Ozone ~ ns(Temp, 2), airquality, weights = Day - 1, na.action = na.exclude)
  omitted <- lm(Ozone ~ ns(Temp, 2), airquality, weights = Day - 1)
  expect_equal(hatvalues(fit)[hatvalues(fit) > 0], hatvalues(omitted))
  expect_equal(c(na.omit(rstudent(fit))), rstudent(omitted))
  shown <- subset(airquality, Day > 1 | is.na(Ozone))
  expect_identical(unname(is.na(cooks.distance(fit))), is.na(shown$Ozone))
})

test_that("a far row keeps what is left of its leverage", {
  far <- rbind(cars, c(9999999, 50))
  fit <- spline_lm(dist ~ speed, far)
  # Its studentised residual is the t value of its prediction from the other rows.
  others <- predict(lm(dist ~ speed, cars), far[51, ], se.fit = TRUE)
  expected <- (50 - others$fit) / sqrt(others$se.fit^2 + others$residual.scale^2)
  # 1 - h is 1e-11, so a double holds five digits of it.
  expect_equal(rstudent(fit)[51], expected, tolerance = 1e-4)
})

test_that("rows move the coefficients as they do in lm() and glm()", {
  for (call in alist(
    lm(mpg ~ ns(hp, 3) + factor(cyl) + wt + I(2 * wt), mtcars, weights = am + vs),
    lm(Ozone ~ ns(Temp, 2) + Wind, airquality, na.action = na.exclude),
    glm(am ~ ns(hp, 2) + wt, binomial, mtcars)
  )) {
    expect_same_answers(fit_both(call), alist(
      dfbeta(m), dfbetas(m), dffits(m, influence(m)), influence(m)$coefficients
    ))
  }
})

test_that("a wide model's diagnostics are R's, and form nothing dense", {
  pdf(NULL)
  on.exit(dev.off())
  set.seed(3)
  rows <- data.frame(x = runif(400), y = rpois(400, 5), w = c(0, rep(1:3, 133)), id = gl(80, 5))
  formula <- y ~ bs(x, df = 5) + id
  pairs <- list(
    list(spline_lm(formula, rows, weights = w), lm(formula, rows, weights = w)),
    list(spline_glm(formula, poisson, rows, w), glm(formula, poisson, rows, w))
  )
  for (pair in pairs) {
    for (measure in c(rstandard, rstudent, cooks.distance)) {
      expect_close(measure(pair[[1]]), measure(pair[[2]]), 1e-8)
    }
  }
  # Its QR would take 36 GB.
  rows <- data.frame(x = runif(1.5e5), y = rnorm(1.5e5), id = gl(3e4, 5))
  fit <- spline_lm(formula, rows)
  standard <- residuals(fit) / sigma(fit) / sqrt(1 - hatvalues(fit))
  expect_close(rstandard(fit), standard, 1e-10)
  skip_if_not_installed("broom")
  expect_close(augment.spline_lm(fit)$.std.resid, standard, 1e-10)
  expect_silent(plot(fit, which = c(2, 4)))
})
