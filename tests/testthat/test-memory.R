test_that("no call modifies its arguments", {
  for (call in good_calls()) {
    before <- serialize(call$args[!vapply(call$args, is.object, NA)], NULL)
    objects <- lapply(Filter(is.object, call$args), function(x) unserialize(serialize(x, NULL)))
    outcome_of(run_call(call))
    expect_identical(serialize(call$args[!vapply(call$args, is.object, NA)], NULL), before)
    expect_equal(Filter(is.object, call$args), objects, tolerance = 0, ignore_formula_env = TRUE)
  }
})

test_that("compact sequences work as their expansions do", {
  expanded <- cumsum(rep(1, 3000))
  for (compact in list(1:3000, as.double(1:3000), sort(rev(expanded)))) {
    expect_identical(bare(bs(compact, df = 6)), bare(bs(expanded, df = 6)))
    expect_identical(coef(spline_interp(compact, compact)), coef(spline_interp(expanded, expanded)))
  }
})

test_that("every .Call entry gives the same result under gctorture()", {
  skip_on_cran()
  # A new process has a small heap, which keeps the collections quick.
  output <- run_r(sprintf("source(%s)", deparse(normalizePath(test_path("torture.R")))))
  expect_identical(output, "All entries pass.")
})
