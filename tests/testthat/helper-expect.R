expect_cause <- function(object, cause, pattern = NULL) {
  error <- testthat::expect_error(object, class = paste0("bsplinec_error_", cause))
  if (!is.null(pattern)) {
    testthat::expect_match(conditionMessage(error), pattern, fixed = TRUE)
  }
}

# The largest difference, relative to the largest expected value if that is above 1.
largest_error <- function(actual, expected) {
  actual <- as.vector(unclass(as.matrix(actual)))
  expected <- as.vector(unclass(as.matrix(expected)))
  if (!identical(is.na(actual), is.na(expected))) {
    return(Inf)
  }
  max(0, abs(actual - expected), na.rm = TRUE) /
    max(1, abs(expected), na.rm = TRUE)
}

# Unlike expect_equal(), this bounds every element and not their mean.
expect_close <- function(actual, expected, tolerance = 1e-13) {
  testthat::expect_lte(largest_error(actual, expected), tolerance)
}

# On loading, a built glmmTMB warns of any TMB but the one that it was built with.
skip_without_glmmtmb <- function() suppressWarnings(testthat::skip_if_not_installed("glmmTMB"))

bare <- function(x) matrix(as.vector(as.matrix(x)), nrow(x), ncol(x))

with_options <- function(new, code) {
  old <- options(new)
  on.exit(options(old))
  code
}

# Runs `code` on each kernel that this processor has.
on_each_kernel <- function(code) {
  code <- substitute(code)
  for (kernel in c("portable", "avx2", "avx512")) {
    with_options(list(bsplinec.simd = kernel), {
      if (bsplinec::bsplinec_info()$kernel == kernel) eval(code, parent.frame())
    })
  }
}

expect_same_on_threads <- function(code) {
  code <- substitute(code)
  env <- parent.frame()
  one <- with_options(list(bsplinec.threads = 1), eval(code, env))
  two <- with_options(list(bsplinec.threads = 2), eval(code, env))
  testthat::expect_true(identical(one, two))
}

pick <- function(x, size = 1L, ...) x[sample.int(length(x), size, ...)]

# The value, or the error, with the texts of the warnings on the way.
outcome_of <- function(code) {
  warnings <- character()
  value <- withCallingHandlers(
    tryCatch(code, error = identity),
    warning = function(condition) {
      warnings <<- c(warnings, conditionMessage(condition))
      invokeRestart("muffleWarning")
    }
  )
  list(value = value, warnings = warnings)
}

without_warning <- function(code, pattern) {
  withCallingHandlers(code, warning = function(condition) {
    if (grepl(pattern, conditionMessage(condition))) invokeRestart("muffleWarning")
  })
}

reference <- function(name) {
  utils::read.csv(system.file("extdata", name, package = "bsplinec"))
}

# Runs code in a new R process that can load this package; returns its output.
run_r <- function(lines, libraries = .libPaths()) {
  script <- tempfile(fileext = ".R")
  on.exit(unlink(script))
  writeLines(c(paste0(".libPaths(", deparse1(libraries), ")"), lines), script)
  rscript <- file.path(R.home("bin"), "Rscript")
  system2(
    rscript, c("--vanilla", shQuote(script)),
    stdout = TRUE, stderr = TRUE, timeout = 120
  )
}

# Sorted knots, some of them repeated up to degree + 1 times.
random_knots <- function(degree, distinct = pick(2:7), clamped = TRUE) {
  sites <- sort(stats::runif(distinct + if (clamped) 0 else 2 * degree + 2))
  times <- pick(seq_len(degree + 1L), length(sites), replace = TRUE)
  times[stats::runif(length(sites)) < 0.6] <- 1L
  ends <- if (clamped) 1L else seq_len(degree + 1L)
  times[c(ends, length(sites) + 1L - ends)] <- if (clamped) degree + 1L else 1L
  rep(sites, times)
}

# The design matrix by the splines package.
their_design <- function(knots, x, degree, deriv = 0) {
  splines::splineDesign(knots, x, degree + 1, deriv)
}

# The rational arithmetic that the accuracy benchmark also uses.
exact <- new.env(parent = globalenv())
sys.source(system.file("bench", "exact.R", package = "bsplinec"), exact)

random_curve <- function(degree, clamped = TRUE, curves = 1L) {
  knots <- random_knots(degree, clamped = clamped)
  coef <- matrix(stats::rnorm((length(knots) - degree - 1) * curves), ncol = curves)
  bsplinec::bspline(knots, if (curves == 1L) coef[, 1] else coef, degree)
}

points_in <- function(s, n = 25L) {
  ends <- stats::knots(s, "boundary")
  stats::runif(n, ends[1], ends[2])
}

nag_curve <- function() {
  bsplinec::bspline(
    c(0, 0, 0, 0, 1, 3, 3, 3, 4, 4, 6, 6, 6, 6), c(10, 12, 13, 15, 22, 26, 24, 18, 14, 12)
  )
}

noisy_sine <- function(n = 200) {
  x <- stats::runif(n, 0, 10)
  data.frame(x = x, y = sin(x) + stats::rnorm(n, sd = 0.3), w = stats::rexp(n))
}
