expect_f_tests <- function(tests, full, flat, straight) {
  expected <- rbind(anova(flat, full)[2, ], anova(straight, full)[2, ])
  testthat::expect_equal(tests, data.frame(
    df = expected$Df, statistic = expected$F, p.value = expected$`Pr(>F)`,
    row.names = c("overall", "nonlinear")
  ))
}

test_that("the tests are those of nested linear models", {
  for (term in c("ns(hp, 4)", "bs(hp, 5)", "bs(hp, 3, degree = 1)", "ispline(hp, 4)")) {
    full <- lm(reformulate(c(term, "wt"), "mpg"), mtcars)
    for (s in list(as_bspline(full), as_ppoly(as_bspline(full, ref = 100)))) {
      expect_f_tests(summary(s)$tests, full, lm(mpg ~ wt, mtcars), lm(mpg ~ hp + wt, mtcars))
    }
  }
  expect_f_tests(
    summary(spline_fit(mpg ~ hp, mtcars, df = 6))$tests, lm(mpg ~ bs(hp, 5), mtcars),
    lm(mpg ~ 1, mtcars), lm(mpg ~ hp, mtcars)
  )
  full <- lm(mpg ~ ns(hp, 3) * am, mtcars)
  difference <- function(...) summary(as_bspline(full, at = list(am = 1), versus = c(am = 0), ...))
  straight <- lm(mpg ~ ns(hp, 3) + am + am:hp, mtcars)
  expect_f_tests(difference()$tests, full, lm(mpg ~ ns(hp, 3), mtcars), straight)
  expect_f_tests(difference(ref = 99)$tests, full, lm(mpg ~ ns(hp, 3) + am, mtcars), straight)
})

test_that("a known scale gives chi-squared tests", {
  model <- glm(case ~ ns(age, 3) + spontaneous, binomial, infert)
  wald <- c(coef(model)[2:4] %*% solve(vcov(model)[2:4, 2:4], coef(model)[2:4]))
  s <- as_bspline(model)
  expect_close(unlist(summary(s)$tests[1, ]), c(3, wald, 1 - pchisq(wald, 3)), 1e-10)
  expect_output(print(summary(s)), "chi-squared")
})

test_that("a simultaneous band is exact for a line's slope, and Scheffe's for the line", {
  fit <- spline_fit(dist ~ speed, cars, degree = 1, Boundary.knots = c(-1e3, 1e3))
  reach <- function(...) {
    found <- predict(fit, 10, ..., se.fit = TRUE, interval = "simultaneous")
    unname(found$fit[, 3] - found$fit[, 1]) / found$se.fit
  }
  expect_close(reach(deriv = 1), qt(0.975, 48), 1e-5)
  expect_close(reach(), sqrt(2 * qf(0.95, 2, 48)))
})

test_that("a simultaneous band and a turning point's limits cover the truth as they should", {
  set.seed(1)
  x <- round(qexp(ppoints(150)), 1)
  basis <- ns(x, df = 4)
  truth <- as_bspline(basis, c(-2, -1.5, -1, 2))
  turn <- spline_roots(deriv(truth))
  at <- seq(0, max(x), length.out = 300)
  # Each response is a sample, and all share the band's multiple.
  y <- matrix(predict(truth, x) + rnorm(150 * 2000, sd = 0.5), 150)
  model <- lm(y ~ basis)
  rows <- predict(basis, at) - predict(basis, rep(1, 300))
  errors <- outer(sqrt(rowSums(rows %*% chol2inv(model$qr$qr)[-1, -1] * rows)), sigma(model))
  misses <- abs(rows %*% coef(model)[-1, ] - predict(truth, at) + predict(truth, 1)) / errors
  band <- predict(as_bspline(lm(y[, 1] ~ ns(x, 4)), ref = 1), 3, se = TRUE, int = "simultaneous")
  coverage <- mean(apply(misses, 2, max) <= (band$fit[, 3] - band$fit[, 1]) / band$se.fit)
  expect_gt(coverage, 0.94)
  expect_lt(coverage, 0.98)
  covers <- apply(y[, 1:200], 2, function(y) {
    limits <- spline_roots(deriv(spline_fit(x, y, knots = knots(basis))), level = 0.95)
    any(pmax(limits$lwr, 0, na.rm = TRUE) <= turn & pmin(limits$upr, 9, na.rm = TRUE) >= turn)
  })
  expect_lt(abs(mean(covers) - 0.95), 0.04)
})

test_that("a fit and a term of the same space have the same band", {
  fit <- spline_fit(dist ~ speed, cars, df = 6)
  term <- as_bspline(lm(dist ~ 0 + bs(speed, 6, intercept = TRUE), cars))
  for (deriv in 0:3) {
    band <- function(s) predict(s, c(5, 20), deriv, interval = "simultaneous")
    expect_close(band(fit), band(term), 1e-6)
  }
  frame <- as.data.frame(term, n = 5, level = 0.8)
  expect_close(frame[-1], predict(fit, frame$x, interval = "confidence", level = 0.8), 1e-10)
})
