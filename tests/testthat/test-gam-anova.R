ozone <- na.omit(airquality)

test_that("a known dispersion is used, in summary() and anova()", {
  fit <- spline_gam(stations ~ bs(mag, df = 5) + depth, poisson, quakes, lambda = 0)
  plain <- glm(stations ~ bs(mag, df = 5) + depth, poisson, quakes)
  expect_close(
    summary(fit, dispersion = 9)$coefficients["depth", ],
    coef(summary(plain, dispersion = 9))["depth", ], 1e-6
  )
  line <- spline_glm(stations ~ mag, poisson, quakes)
  expected <- anova(glm(stations ~ mag, poisson, quakes), plain, dispersion = 50, test = "Chisq")
  expect_close(anova(line, fit, dispersion = 50), expected, 1e-6)
  expect_close(anova(fit, dispersion = 9)$Chisq, anova(fit)$Chisq / 9)
})

test_that("any two kinds of fit are compared, if their data are the same", {
  model <- spline_gam(dist ~ bs(speed), data = cars)
  table <- anova(spline_fit(dist ~ speed, cars, degree = 0), model)
  expect_close(table[2, 4], deviance(lm(dist ~ 1, cars)) - sum(residuals(model)^2), 1e-10)
  halves <- rep(0.5, 50)
  expect_cause(anova(model, update(model, weights = halves)), "argument", "weights")
  expect_cause(anova(model, update(model, family = poisson, lambda = 1)), "argument", "family")
})

test_that("drop1() refits the rows that were fitted, on the other terms' bases", {
  kept <- ozone
  fit <- spline_gam(Ozone ~ bs(Temp) + bs(Wind), data = kept)
  kept$Ozone <- 0
  expect_close(drop1(fit)$AIC[2], AIC(spline_gam(Ozone ~ bs(Wind), data = ozone)), 1e-6)
  rows <- data.frame(y = c(nottem), t = c(time(nottem)), month = c(cycle(nottem)))
  table <- drop1(
    spline_gam(y ~ bs(t) + bs(month, periodic = TRUE, Boundary.knots = c(0.5, 12.5)), data = rows)
  )
  expect_gt(table$Df[3], 4)
  expect_gt(table$AIC[3], table$AIC[1] + 100)
  expect_identical(labels(step(spline_gam(y ~ bs(x) + g, data = wave_rows(1)), trace = 0)), "bs(x)")
})

test_that("without a penalty, drop1() has R's tests", {
  formula <- Ozone ~ ns(Temp, 3) + Wind + factor(Month)
  fit <- spline_gam(formula, data = ozone, lambda = 0)
  expect_close(
    drop1(fit, test = "F")[-(1:2)], drop1(lm(formula, ozone), test = "F")[c(1, 5, 6)], 1e-8
  )
  counts <- spline_gam(formula, quasipoisson, ozone, lambda = 0)
  expect_close(
    drop1(counts, test = "Chisq")[4:5],
    drop1(glm(formula, quasipoisson, ozone), test = "Chisq")[3:4], 1e-4
  )
})

test_that("a product that smooths its main effects has summary()'s test, and none in anova()", {
  fit <- spline_gam(mpg ~ bs(hp) * bs(wt), data = mtcars)
  expect_close(unlist(drop1(fit, test = "F")[2, 3:5]), summary(fit)$smooth[3, -1], 1e-6)
  expect_warning(table <- anova(update(fit, . ~ bs(hp) + bs(wt)), fit), "fewer edf")
  expect_identical(table[2, 6], NA_real_)
})

test_that("a given lambda follows its term through update() and step()", {
  for (lambda in list(c(drat = 1e3, hp = 5e5), c(5e5, NA, 1e3))) {
    fit <- spline_gam(mpg ~ bs(hp) + bs(wt) + bs(drat), data = mtcars, lambda = lambda)
    expect_identical(update(fit, . ~ . - bs(drat))$lambda[[1]], 5e5)
    expect_identical(labels(step(fit, trace = 0)), c("bs(hp)", "bs(wt)"))
  }
})

test_that("data without noise have no tests", {
  fit <- spline_gam(2 * hp + 1 ~ bs(hp) + bs(wt), data = mtcars)
  expect_warning(table <- summary(fit)$smooth, "perfect")
  p <- c(
    table[, 4], summary(as_bspline(fit, "hp"))$tests$p.value,
    summary(spline_fit(1:50, 2 * (1:50), lambda = "reml"))$tests$p.value
  )
  expect_identical(unname(p), rep(NA_real_, 6))
})
