test_that("a model of format 3 has the answers of one that is fitted now", {
  saved <- readRDS(test_path("fixtures", "format-3.rds"))$spline_gam
  fit <- spline_gam(eruptions ~ bs(waiting, knots = 6:8 * 10), data = faithful, lambda = 40)
  questions <- alist(
    coef(m), fitted(m), residuals(m, "pearson"), AIC(m), summary(m)$centred, summary(m)$smooth,
    summary(as_bspline(m))$tests, drop1(m, test = "F"), predict(m, type = "terms"), hatvalues(m)
  )
  for (question in questions) {
    expect_close(eval(question, list(m = saved)), eval(question, list(m = fit)), 1e-9)
  }
  expect_cause(vcov(saved, unconditional = TRUE), "argument", "Fit it again")
})
