if (requireNamespace("testthat", quietly = TRUE)) {
  library(bsplinec)
  testthat::test_check("bsplinec")
}
