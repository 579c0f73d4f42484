# Extracted from test-model-anova.R:51

# setup ------------------------------------------------------------------------
library(testthat)
test_env <- simulate_test_env(package = "bsplinec", path = "..")
attach(test_env, warn.conflicts = FALSE)

# test -------------------------------------------------------------------------
fit <- spline_lm(Temp ~ Wind, airquality)
expect_cause(anova(fit, spline_lm(Temp ~ Ozone, airquality)), "argument", "153 and 116")
