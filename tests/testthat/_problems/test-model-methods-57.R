# Extracted from test-model-methods.R:57

# setup ------------------------------------------------------------------------
library(testthat)
test_env <- simulate_test_env(package = "bsplinec", path = "..")
attach(test_env, warn.conflicts = FALSE)

# test -------------------------------------------------------------------------
pair <- chunked_cars()
expect_same_answers(pair, alist(
    vcov(m), confint(m), logLik(m), extractAIC(m), sigma(m), nobs(m), coef(summary(m)),
    summary(m)[c("r.squared", "adj.r.squared", "fstatistic")],
    utils::tail(printed_without_call(summary(m)), 16)
  ))
