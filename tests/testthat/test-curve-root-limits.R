test_that("the limits of a line's root are Fieller's", {
  model <- lm(dist ~ speed, cars)
  values <- c(low = 20, high = 60, beyond = 500, edge = 79)
  found <- spline_roots(spline_fit(dist ~ speed, cars, degree = 1), values, level = 0.9)
  spread <- qt(0.95, 48)^2 * vcov(model)
  for (name in c("low", "high")) {
    line <- coef(model) - c(values[[name]], 0)
    form <- tcrossprod(line) - spread
    limits <- sort(Re(polyroot(c(form[1, 1], 2 * form[1, 2], form[2, 2]))))
    expect_close(unlist(found[[name]]), c(-line[1] / line[2], limits), 1e-9)
  }
  expect_identical(nrow(found$beyond), 0L)
  expect_identical(unlist(lapply(found$edge, is.na)), c(root = FALSE, lwr = FALSE, upr = TRUE))
})

test_that("limits lie on the band, round a period and on dates", {
  days <- .Date(1:730)
  set.seed(1)
  fit <- spline_fit(days, sinpi(2 * (1:730 - 2) / 365) + rnorm(730), df = 5, period = 365)
  limits <- spline_roots(fit, level = 0.95)
  expect_s3_class(limits$upr, "Date")
  expect_true(any(limits$lwr > limits$upr))
  band <- predict(fit, c(limits$lwr, limits$upr), interval = "confidence")
  expect_close(apply(abs(band[, -1]), 1, min), numeric(4), 1e-9)
})

test_that("many values give the roots of each", {
  s <- nag_curve()
  values <- c(10, 12, 15.5, 22, 30)
  expect_identical(spline_roots(s, values), lapply(values, spline_roots, s = s))
})
