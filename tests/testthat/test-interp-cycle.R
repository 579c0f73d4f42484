test_that("a term takes a period, and keeps it for new data", {
  rows <- data.frame(month = 1:12, y = sinpi(1:12 / 6))
  formula <- y ~ bs(month, df = 7, period = 12)
  fits <- list(lm(formula, rows), spline_lm(formula, rows), spline_gam(formula, data = rows))
  for (fit in fits) expect_close(predict(fit, data.frame(month = -5:30)), sinpi(-5:30 / 6), 0.01)
  expect_close(
    mspline(1:12, 5, period = 12), mspline(1:12, 5, periodic = TRUE, Boundary.knots = c(1, 13))
  )
  days <- as.Date("2024-01-01") + 0:27
  week <- bs(days, 3, period = as.difftime(1, units = "weeks"))
  expect_close(bare(week)[1:7, ], bare(week)[22:28, ])
  weekly <- lm(sin(1:28) ~ bs(days, 3, period = 7))
  expect_cause(predict(weekly, data.frame(days = as.POSIXct(days))), "type")
  expect_cause(bs(1:12, 4, period = 12, periodic = FALSE), "argument", "is periodic")
})

test_that("a periodic term or fit does not join two months, days or hours in silence", {
  for (x in list(1:12, 0:23, 1:7, 0:11 / 12)) {
    advice <- paste("period =", length(x) * diff(x[1:2]))
    expect_warning(bs(x, 4, periodic = TRUE), advice)
    expect_warning(spline_fit(x, sin(x), 4, periodic = TRUE), advice)
  }
  for (x in list(0:12, 0:24, seq(0, 2 * pi, length.out = 12), c(1, 2:11 + 0.5, 12))) {
    expect_silent(bs(x, 4, periodic = TRUE))
  }
})
