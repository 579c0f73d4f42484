# Every argument and every field gets each bad value in turn.

bad_values <- list(
  NULL, NA, NaN, Inf, -Inf, -1, 0, 2.5, 1e300, -1e308, 1e-320, 2^31, TRUE, "a", NA_character_,
  numeric(), character(), list(), list(1, "a"), factor(1:8), 1i, as.raw(1), sum, globalenv(),
  c(1, NA), c(3, 3), matrix(1:8, 4), array(1, c(2, 2, 2)), matrix(0, 8, 0), data.frame(a = 1:8),
  .Date(1:8), rep(NA, 8), rep(1, 8), rep(0, 8), c(1:7, Inf), 8:1, 1:8 * 1e307, 1:8 * 1e-310,
  c(-1e308, 1:6, 1e308), 1:8 * 1e150, 1:8 * 1e-150
)

has_silent_nan <- function(value) {
  # A perfect fit has an infinite likelihood, as it has with lm().
  if (inherits(value, "logLik")) value <- min(value, 0)
  if (isS4(value)) value <- value@x
  if (inherits(value, "basis")) value <- as.vector(value)
  if (is.list(value)) {
    any(vapply(unclass(value), has_silent_nan, NA))
  } else {
    is.double(value) && any(is.nan(value) | is.infinite(value))
  }
}

# NULL if the call ends in a classed error or a sound result; else what went wrong.
fault_of <- function(call, what) {
  outcome <- outcome_of(run_call(call))$value
  fault <- if (inherits(outcome, "error")) {
    if (!inherits(outcome, "bsplinec_error")) conditionMessage(outcome)
  } else if (has_silent_nan(outcome)) {
    "NaN or Inf in the result"
  }
  if (!is.null(fault)) paste0(call$name, "(), ", what, ": ", fault)
}

# `spoil(value)` gives the call with that value in place.
faults_with <- function(spoil, what, values = bad_values) {
  unlist(lapply(values, function(value) {
    fault_of(spoil(value), paste(what, "=", substr(deparse1(value), 1, 40)))
  }))
}

with_argument <- function(call, i, value) {
  call$args[i] <- list(value)
  call
}

test_that("the sweep covers every export, and its calls are good", {
  skip_if_not_installed("Matrix")
  calls <- good_calls()
  names <- vapply(calls, `[[`, "", "name")
  reexported <- getNamespaceImports("bsplinec")
  reexported <- unlist(reexported[names(reexported) == "splines"])
  expect_identical(setdiff(getNamespaceExports("bsplinec"), c(names, reexported)), character())
  for (call in calls) expect_false(has_silent_nan(expect_silent(run_call(call))))
})

test_that("a bad argument gives a classed error or a sound result", {
  faults <- unlist(lapply(good_calls(), function(call) {
    # R's own generics would send a bad first argument to another package's method.
    first <- if (call$name %in% getNamespaceExports("bsplinec")) 1 else 2
    lapply(which(seq_along(call$args) >= first), function(i) {
      faults_with(function(value) with_argument(call, i, value), c(names(call$args), "")[i])
    })
  }))
  expect(is.null(faults), paste(unique(faults), collapse = "\n"))
})

test_that("an edited object gives a classed error or a sound result", {
  set.seed(1)
  faults <- unlist(lapply(good_calls(), function(call) {
    object <- c(call$args, 0)[[1]]
    ours <- c("bspline", "ppoly", "spline_chunk", "bspline_surface", "bspline_grid", "basis")
    if (!inherits(object, ours)) {
      return(NULL)
    }
    parts <- if (is.list(object)) unclass(object) else attributes(object)[-(1:2)]
    lapply(setdiff(names(parts), c("class", "package")), function(field) {
      edit <- function(value) {
        if (is.list(object)) object[field] <- list(value) else attr(object, field) <- value
        with_argument(call, 1, object)
      }
      old <- parts[[field]]
      nearby <- if (is.numeric(old)) {
        list(rev(old), old[-1], c(old, old), old + 1L, old * 0, replace(old, length(old) %/% 2, NA))
      }
      faults_with(edit, paste0(class(object)[1], "$", field), c(nearby, pick(bad_values, 8)))
    })
  }))
  expect(is.null(faults), paste(unique(faults), collapse = "\n"))
})

test_that("limits are refused before any large allocation", {
  expect_cause(bs(1:9, degree = 101), "limit")
  expect_cause(splineDesign(1:300, 150, ord = 102), "limit")
  expect_cause(bs(1:9, df = 1e7 + 1), "limit")
  expect_cause(ns(1:9, knots = seq_len(2e7)), "limit")
  expect_cause(spline_fit(1:9, 1:9, df = 1e9), "limit")
  expect_cause(bspline(seq_len(1e9), 1), "limit")
  expect_cause(spline_interp(seq_len(1e9), 1), "limit")
  expect_cause(bs(seq_len(2^31)), "limit", "2^31 - 1")
  expect_cause(predict(nag_curve(), seq_len(2^31)), "limit")
  expect_cause(local_basis(seq_len(2^31), 1:9), "limit")
  expect_cause(bs(seq_len(6e8), sparse = TRUE), "limit", "non-zeros")
  expect_cause(splineDesign(1:9, seq_len(6e8), sparse = TRUE), "limit")
  expect_cause(predict(surface_interp(diag(4)), 1:1e7 / 1e7, 1:1e7 / 1e7, TRUE), "limit", "memory")
})
