# Runs the tests on the installed package: `Rscript tools/test.R [REGEX]`. Under CI a warning
# is a failure. BSPLINEC_SKIPS=fail makes a skip one too, and BSPLINEC_CLIENTS=no leaves out
# the tests in tests/clients.

Sys.setenv(NOT_CRAN = "true")
library(testthat)
library(bsplinec)
filter <- if (length(commandArgs(TRUE)) > 0) commandArgs(TRUE)[1]

run_folder <- function(folder) {
  env <- test_env("bsplinec")
  if (folder != "tests/testthat") source_test_helpers("tests/testthat", env)
  as.data.frame(test_dir(
    folder,
    filter = filter, env = env, package = "bsplinec", load_package = "installed",
    reporter = "check", stop_on_failure = FALSE
  ))
}

folders <- c("tests/testthat", if (Sys.getenv("BSPLINEC_CLIENTS") != "no") "tests/clients")
has_tests <- function(folder) length(find_test_scripts(folder, filter, full.names = FALSE)) > 0
folders <- Filter(has_tests, folders)
if (length(folders) == 0) stop("No test file matches ", filter)
results <- do.call(rbind, lapply(folders, run_folder))

skips <- Filter(function(x) inherits(x, "expectation_skip"), do.call(c, unname(results$result)))
reasons <- sub("^Reason: ", "", vapply(skips, conditionMessage, ""))
# Each version of testthat has its own words for a missing package.
lacks <- "^\\{?([[:alnum:].]+)\\}? (is not installed|cannot be loaded).*"
is_lack <- grepl(lacks, reasons)
if (any(is_lack)) {
  writeLines(strwrap(paste0(
    "Tests skipped for want of a package: ", sum(is_lack), ". They need ",
    toString(sort(unique(sub(lacks, "\\1", reasons[is_lack])))), "."
  )))
  cat("`make test-all` installs the packages and runs them too.\n")
}
for (reason in unique(reasons[!is_lack])) cat("Skipped: ", reason, "\n", sep = "")

failed <- sum(results$failed, results$error)
if (nzchar(Sys.getenv("CI"))) failed <- failed + sum(results$warning)
if (Sys.getenv("BSPLINEC_SKIPS") == "fail") failed <- failed + sum(results$skipped)
cat(sum(results$passed), " passed, ", failed, " failed\n", sep = "")
quit(status = as.integer(failed > 0))
