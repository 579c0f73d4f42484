# Extracted from test-model-methods.R:14

# setup ------------------------------------------------------------------------
library(testthat)
test_env <- simulate_test_env(package = "bsplinec", path = "..")
attach(test_env, warn.conflicts = FALSE)

# test -------------------------------------------------------------------------
set.seed(11)
for (trial in model_trials(8)) {
    rows <- model_rows(300)
    pair <- random_pair()
    expect_same_answers(pair, alist(
      coef(m), coef(m, complete = FALSE), fitted(m), residuals(m), residuals(m, "pearson"),
      residuals(m, "response"), residuals(m, "working"), residuals(m, "partial"),
      unname(weights(m)), deviance(m), df.residual(m), nobs(m), sigma(m), logLik(m), AIC(m),
      BIC(m), extractAIC(m), extractAIC(m, 2, 3), formula(m), family(m)$link,
      variable.names(m), case.names(m), model.matrix(m), names(model.frame(m)),
      suppressWarnings(vcov(m)), suppressWarnings(vcov(m, complete = FALSE)),
      unclass(summary(m, correlation = TRUE))[-(1:2)]
    ))
    wald <- if (inherits(pair$theirs, "glm")) confint.default else confint
    expect_equal(
      confint(pair$ours, level = 0.9), suppressWarnings(wald(pair$theirs, level = 0.9)),
      tolerance = 1e-7
    )
  }
