# Calls each registered entry under gctorture(), in a process of its own.

package <- asNamespace("bsplinec")
x <- c(1, 2, 4, 5, 7, 8)
knots <- c(0, 0, 0, 0, 6, 12, 12, 12, 12)
curve <- list("b", knots, 3L, x[-1])
natural <- package$basis_layout("ns", knots, 3L, c(0, 12), 0L, 3L)
band <- rbind(x, 1)
axis <- list(c(1, 1, 8, 8), 1L, c(1, 8), 2:1)
tied <- list(c(1, 1, 1, 8, 8, 8), 2L, c(1, 1, 8), 1:3)
calls <- list(
  list("ffi_allow_threads"), list("ffi_info"), list("ffi_zeros", 2, 3),
  list("ffi_as_double", 1:5), list("ffi_extent", x), list("ffi_check_knots", knots, 2L),
  list("ffi_quantiles", rep(x, 400), 3, c(0, 9)),
  list("ffi_plain_term", c(a = 1L, b = 5L, c = 3L), 5, NULL, 3, FALSE, NULL),
  list("ffi_dense_basis", x, natural), list("ffi_natural_coef", natural, x[-1]),
  list("ffi_sparse_basis", x, package$basis_layout("design", knots, 3L)),
  list("ffi_local_basis", x, knots, 3L, 0L, "M"), list("ffi_curve_count", curve),
  list("ffi_curve_evaluate", curve, x, 0:1, "left", "error"),
  list("ffi_curve_evaluate", curve, -x, 0L, "left", "error"),
  list("ffi_curve_integrate", curve, x, rev(x)), list("ffi_curve_refine", curve, sort(c(knots, 3))),
  list("ffi_interp_knots", x, 3L, c(1L, 1L)), list("ffi_monotone_slopes", x, x),
  list("ffi_interp_solve", knots, 3L, x[-1], x[-1], c(rep(list(numeric()), 4), 1L)),
  list("ffi_fit_reduce", knots, 3L, rev(x), x, x, "error"),
  list("ffi_basis_rows", knots, 3L, x, 1L, "right", "error"),
  list("ffi_band_reduce", 1:6, band, x, 7L), list("ffi_band_solve", band, x),
  list("ffi_band_leverage", band, 1:6, band), list("ffi_surface_interp", axis, axis, diag(2)),
  list("ffi_surface_interp", tied, axis, matrix(1, 3, 2)),
  list("ffi_surface_evaluate", list(knots, 3L, 0L, x), list(knots, 3L, 1L, x), diag(5), TRUE, "na")
)
entries <- names(getDLLRegisteredRoutines("bsplinec")$.Call)
stopifnot(setequal(entries, vapply(calls, `[[`, "", 1)))

for (call in calls) {
  call[[1]] <- package[[call[[1]]]]
  expected <- do.call(.Call, call)
  gctorture(TRUE)
  actual <- do.call(.Call, call)
  gctorture(FALSE)
  stopifnot(identical(actual, expected))
}
cat("All entries pass.\n")
