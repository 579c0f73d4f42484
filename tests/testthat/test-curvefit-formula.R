test_that("the data may come first", {
  model <- lm(dist ~ splines::bs(speed, df = 4), cars[cars$speed > 5, ], weights = speed)
  fits <- list(
    spline_fit(cars, dist ~ speed, df = 5, weights = speed, subset = speed > 5),
    spline_fit(as.list(cars), dist ~ speed, df = 5, weights = speed, subset = speed > 5),
    spline_fit(formula = dist ~ speed, cars, df = 5, weights = speed, subset = speed > 5),
    spline_fit(data = cars, formula = dist ~ speed, df = 5, weights = speed, subset = speed > 5),
    spline_fit(weights = speed, subset = speed > 5, df = 5, formula = dist ~ speed, data = cars)
  )
  for (fit in fits) {
    expect_close(fitted(fit), fitted(model), 1e-12)
    expect_identical(nobs(update(fit, subset = NULL)), 50L)
  }
  expect_identical(
    getCall(spline_fit(cars, dist ~ speed)), quote(spline_fit(formula = dist ~ speed, data = cars))
  )
  expect_cause(spline_fit(cars, cars$dist), "type", "data.frame")
  expect_cause(spline_fit(cars, dist ~ speed, data = cars), "argument", "not both")
})

test_that("data that come first are evaluated once", {
  count <- 0
  counted <- function() {
    count <<- count + 1
    cars
  }
  spline_fit(counted(), dist ~ speed)
  expect_identical(count, 1)
})

test_that("options(na.action) acts as it does on lm()", {
  for (action in list("na.omit", "na.exclude", na.exclude)) {
    with_options(list(na.action = action), {
      model <- lm(Ozone ~ splines::bs(Temp), airquality)
      expect_close(residuals(spline_fit(Ozone ~ Temp, airquality)), residuals(model), 1e-12)
    })
  }
  with_options(list(na.action = "na.fail"), {
    expect_cause(spline_fit(Ozone ~ Temp, airquality), "nonfinite", "missing values")
    expect_identical(nobs(spline_fit(Ozone ~ Temp, airquality, na.action = na.omit)), 116L)
  })
})
