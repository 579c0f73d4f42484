# With BSPLINEC_SWEEP=all, every pair of columns and every series is fitted.

test_that("fits to R's data sets are sound, or say why not", {
  skip_if_not_installed("MASS")
  pairs <- real_data()
  set.seed(1)
  if (Sys.getenv("BSPLINEC_SWEEP") != "all") {
    pairs <- pairs[c("co2[, 1]", "Animals: brain ~ body", pick(names(pairs), 40))]
  }
  for (kind in names(real_fits)) {
    verdicts <- vapply(pairs, real_verdict, "", kind)
    faults <- verdicts[!verdicts %in% c("sound", "warned", "refused")]
    expect(length(faults) == 0L, paste(kind, names(faults), faults, collapse = "\n"))
  }
})
