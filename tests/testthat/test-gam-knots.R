test_that("a basis grows to a cycle that its first size cannot see", {
  rows <- data.frame(y = c(co2), t = c(time(co2)))
  fit <- spline_gam(y ~ bs(t), data = rows)
  expect_close(sigma(fit), sigma(spline_fit(y ~ t, rows, lambda = "reml")), 0.01)
  expect_close(predict(fit, rows[5:9, ]), fitted(fit)[5:9], 1e-10)
})

test_that("chosen knots are stored as if they had been typed, in any units", {
  rows <- na.omit(airquality)
  rows$day <- as.Date(paste(1973, rows$Month, rows$Day, sep = "-"))
  formula <- log(Ozone) ~ bs(day) + splines::ns(Wind) + mspline(Temp) +
    bs(Day, periodic = TRUE, Boundary.knots = c(0, 31))
  fit <- spline_gam(formula, data = rows)
  again <- model.matrix(fit, data = rows[c(9, 2), ])
  expect_close(again %*% coef(fit), fitted(fit)[c(9, 2)], 1e-10)
  expect_close(predict(fit, rows[c(9, 2), ]), fitted(fit)[c(9, 2)], 1e-10)
  expect_gt(min(table(fit$assign)[-1]), 14)
})

test_that("a straight term and an empty one end as lines, in silence", {
  x <- 1:60
  z <- rep(c(1, 2, 4, 7, 9, 12), 10)
  noise <- residuals(lm(sin(x^2) ~ bs(x, df = 20) + factor(z)))
  expect_no_warning(fit <- spline_gam(x / 9 + noise ~ bs(x) + ns(z)))
  expect_close(fit$edf, c(1, 1), 0.01)
})

test_that("a far row that is not fitted leaves the domain alone", {
  rows <- transform(wave_rows(1), w = 1)
  fit <- spline_gam(y ~ bs(x) * ns(z), data = rows, weights = w)
  far <- transform(rows[1, ], x = 9999, z = -40)
  for (added in list(transform(far, w = 0), transform(far, y = NA))) {
    expect_close(fitted(update(fit, data = rbind(rows, added)))[1:300], fitted(fit), 1e-8)
  }
})
