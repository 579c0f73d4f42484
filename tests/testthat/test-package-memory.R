test_that("no call modifies its arguments", {
  copies <- function(args) unserialize(serialize(Filter(is.object, args), NULL))
  for (call in good_calls()) {
    before <- serialize(call$args[!vapply(call$args, is.object, NA)], NULL)
    objects <- copies(call$args)
    outcome_of(run_call(call))
    expect_identical(serialize(call$args[!vapply(call$args, is.object, NA)], NULL), before)
    expect_equal(copies(call$args), objects, tolerance = 0, ignore_formula_env = TRUE)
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
  output <- run_r(sprintf("source(%s, chdir = TRUE)", deparse(test_path("torture.R"))))
  expect_identical(output, "All entries pass.")
})

test_that("a result that the kernel zeroes is right, also in memory that was used", {
  skip_on_cran()
  # These make glibc hand out old heap memory even for large blocks.
  Sys.setenv(MALLOC_MMAP_MAX_ = "0", MALLOC_TRIM_THRESHOLD_ = "2000000000")
  on.exit(Sys.unsetenv(c("MALLOC_MMAP_MAX_", "MALLOC_TRIM_THRESHOLD_")))
  output <- run_r("
    library(bsplinec)
    x <- c(NA, sin(1:100))
    rows <- rep(seq_along(x), 1500)
    agrees <- function(ours, theirs, ...) {
      expected <- theirs(x, knots = -15:15 / 16, ...)[rows, ]
      dirt <- rep(7, 2e7)
      rm(dirt)
      gc()
      actual <- ours(x[rows], knots = -15:15 / 16, ...)[, ]
      isTRUE(all.equal(actual, expected, tolerance = 1e-13))
    }
    writeLines(paste(
      agrees(bs, splines::bs), agrees(bs, splines::bs, degree = 2), agrees(ns, splines::ns),
      agrees(bs, bs, integral = TRUE), agrees(bs, bs, periodic = TRUE)
    ))
  ")
  expect_identical(output, "TRUE TRUE TRUE TRUE TRUE")
})
