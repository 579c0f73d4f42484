# Runs lintr on all R code, with the tests' helpers in sight.

library(testthat)
invisible(source_test_helpers("tests/testthat", env = globalenv()))
lints <- lintr::lint_dir(pattern = "[.](R|Rmd)$", exclusions = list("build"))
print(lints)

source("tools/layers.R")
quit(status = as.integer(length(lints) + length(faults) > 0))
