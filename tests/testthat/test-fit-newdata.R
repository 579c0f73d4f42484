test_that("newdata is extrapolated with a warning, unless `outside` is given", {
  fit <- spline_fit(Ozone ~ Temp, airquality)
  model <- lm(Ozone ~ poly(Temp, 3), na.omit(airquality[c("Ozone", "Temp")]))
  expect_warning(
    ours <- predict(fit, airquality, se.fit = TRUE), "1 value of `Temp` outside [57, 97]",
    fixed = TRUE, class = "bsplinec_warning"
  )
  expect_close(unlist(ours), unlist(predict(model, airquality, se.fit = TRUE)), 1e-12)
  expect_identical(expect_silent(predict(fit, airquality, outside = "extrapolate")), ours$fit)
  expect_cause(predict(fit, newdata = airquality, outside = "error"), "outside")
  expect_cause(predict(fit, 56), "outside")
  expect_silent(predict(fit, data.frame(Temp = c(NA, 97 * (1 + 2^-52)))))
  expect_silent(predict(fit, airquality[0, ], se.fit = TRUE))
  expect_silent(predict(update(fit, df = 5, periodic = TRUE), airquality))
})

test_that("a transformed scale is pointed out", {
  fit <- spline_fit(dist ~ log(speed), cars, df = 5)
  new <- data.frame(speed = 10)
  expect_warning(slope <- predict(fit, new, deriv = 1), "scale of `log(speed)`", fixed = TRUE)
  expect_close(slope, diff(predict(fit, log(10) + c(-1e-5, 1e-5))) / 2e-5, 1e-8)
  expect_warning(value <- predict(fit, newdata = log(10)), "scale of `log(speed)`", fixed = TRUE)
  expect_identical(value, expect_silent(predict(fit, new)))
  for (formula in c(dist ~ speed, dist ~ I(speed), cars$dist ~ cars$speed, dist ~ cars[, 1])) {
    expect_silent(predict(spline_fit(formula, cars, df = 4), newdata = 10, deriv = 1))
  }
})

test_that("newdata that the formula cannot see is refused", {
  fit <- spline_fit(cars$dist ~ cars$speed)
  expect_cause(predict(fit, data.frame(speed = 10)), "argument", "outside `newdata`")
  expect_cause(predict(fit, cars[50:1, ]), "argument", "outside `newdata`")
  expect_identical(predict(fit, cars), fitted(fit))
  expect_identical(predict(fit, list(cars = list(speed = 10))), predict(fit, 10))
  time <- seq(1, 2, length.out = 50)
  fit <- spline_fit(dist ~ I(speed / time), cars)
  expect_cause(predict(fit, data.frame(speed = 10)), "argument", "outside `newdata`")
  expect_identical(predict(fit, list2env(list(speed = 10, time = 2))), predict(fit, 5))
})

test_that("a column named y is not silently x, and names may be short as in lm()", {
  fit <- spline_fit(cars$speed, cars$dist, df = 4)
  expect_warning(predict(fit, newdata = data.frame(y = 10)), "no column `x`")
  expected <- predict(fit, 10, se.fit = TRUE, interval = "confidence")
  expect_identical(predict(fit, new = data.frame(x = 10), se = TRUE, int = "conf"), expected)
  expect_cause(predict(fit, 10, se = TRUE, colour = 1), "argument", "`colour`")
})
