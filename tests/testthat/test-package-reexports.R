test_that("every export of splines is here, and the nine that we lack are its own", {
  ours <- c("bs", "ns", "splineDesign", "spline.des")
  for (name in getNamespaceExports("splines")) {
    same <- identical(getExportedValue("bsplinec", name), getExportedValue("splines", name))
    expect_identical(same, !name %in% ours)
  }
})

test_that("every example of splines computes the same under either package", {
  skip_if_not_installed("Matrix")
  folder <- tempfile()
  dir.create(folder)
  on.exit(unlink(folder, recursive = TRUE))
  pages <- tools::Rd_db("splines")
  for (name in names(pages)) {
    file <- file.path(folder, paste0(basename(name), ".R"))
    tools::Rd2ex(pages[[name]], file, commentDonttest = FALSE)
  }
  results_under <- function(package) {
    file <- file.path(folder, paste0(package, ".rds"))
    output <- run_r(c(
      sprintf("library(%s); folder <- %s; file <- %s", package, deparse(folder), deparse(file)),
      sprintf("source(%s)", deparse(normalizePath(test_path("run-examples.R"))))
    ))
    expect_null(attr(output, "status"))
    readRDS(file)
  }
  theirs <- results_under("splines")
  ours <- results_under("bsplinec")
  expect_gt(length(theirs), 10)
  expect_gt(length(unlist(theirs)), 1e3)
  for (name in names(theirs)) expect_equal(ours[[name]], theirs[[name]], tolerance = 1e-10)
})
