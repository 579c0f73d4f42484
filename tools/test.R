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
  # Unlike test_dir()'s value, a reporter also hears what happens outside test_that().
  heard <- SilentReporter$new()
  test_dir(
    folder,
    filter = filter, env = env, package = "bsplinec", load_package = "installed",
    reporter = MultiReporter$new(list(CheckReporter$new(), heard)), stop_on_failure = FALSE
  )
  heard$expectations()
}

folders <- c("tests/testthat", if (Sys.getenv("BSPLINEC_CLIENTS") != "no") "tests/clients")
has_tests <- function(folder) length(find_test_scripts(folder, filter, full.names = FALSE)) > 0
folders <- Filter(has_tests, folders)
if (length(folders) == 0) stop("No test file matches ", filter)
results <- do.call(c, lapply(folders, run_folder))
of_kind <- function(...) Filter(function(x) inherits(x, paste0("expectation_", c(...))), results)

skips <- of_kind("skip")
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

failed <- length(of_kind("failure", "error"))
if (nzchar(Sys.getenv("CI"))) failed <- failed + length(of_kind("warning"))
if (Sys.getenv("BSPLINEC_SKIPS") == "fail") failed <- failed + length(skips)
cat(length(of_kind("success")), " passed, ", failed, " failed\n", sep = "")
quit(status = as.integer(failed > 0))
