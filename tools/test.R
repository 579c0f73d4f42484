# Runs the tests on the installed package. Under CI a skip or a warning is a failure.

Sys.setenv(NOT_CRAN = "true")
results <- as.data.frame(testthat::test_dir(
  "tests/testthat",
  filter = if (length(commandArgs(TRUE)) > 0) commandArgs(TRUE),
  package = "bsplinec", load_package = "installed", reporter = "check",
  stop_on_failure = FALSE
))
failed <- sum(results$failed, results$error)
if (nzchar(Sys.getenv("CI"))) failed <- failed + sum(results$skipped, results$warning)
cat(sum(results$passed), " passed, ", failed, " failed\n", sep = "")
quit(status = as.integer(failed > 0))
