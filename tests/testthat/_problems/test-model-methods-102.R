# Extracted from test-model-methods.R:102

# setup ------------------------------------------------------------------------
library(testthat)
test_env <- simulate_test_env(package = "bsplinec", path = "..")
attach(test_env, warn.conflicts = FALSE)

# test -------------------------------------------------------------------------
set.seed(1)
values <- list(NULL, NA, -1, 2.5, "a", list(), list(1, "a"), sum, diag(2), data.frame(a = 1))
methods <- c(
    function(m) utils::capture.output(print(m), print(summary(m))), anova, drop1, hatvalues,
    residuals, AIC, function(m) predict(m, mtcars, type = "terms", se.fit = TRUE)
  )
models <- list(
    spline_lm(mpg ~ ns(hp, 2) + wt, mtcars), spline_glm(carb ~ ns(hp, 2), poisson, mtcars),
    spline_lm(spline_chunk(mpg ~ wt, mtcars))
  )
faults <- character()
for (model in models) {
    for (field in names(model)) {
      old <- model[[field]]
      for (value in c(pick(values, 2), if (is.numeric(old)) list(old[-1], old * 0))) {
        edited <- model
        edited[field] <- list(value)
        errors <- lapply(methods, function(method) outcome_of(method(edited))$value)
        bare <- Filter(function(e) inherits(e, "error") && !inherits(e, "bsplinec_error"), errors)
        faults <- c(faults, sprintf("%s: %s", field, vapply(bare, conditionMessage, "")))
      }
    }
    model$coefficients <- model$coefficients[-1]
    expect_cause(vcov(model), "argument", "damaged")
  }
expect_identical(unique(faults), character())
