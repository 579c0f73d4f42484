# Cubics through given values and slopes.

check_hermite <- function(degree, knots, ends) {
  if (degree != 3L) abort_argument("degree", "3 with `slopes`", degree, "degree")
  has_ends <- !is.list(ends) || length(c(ends$left$orders, ends$right$orders)) > 0L
  if (has_ends || !is.null(knots)) {
    abort("argument", "`slopes` fix the curve, so leave out `knots`, `ends` and `period`.")
  }
}

# The slopes in the sites' order, or the name of a rule that needs only nearby points.
as_slopes <- function(slopes, sites, y) {
  if (is.character(slopes)) {
    if (identical(slopes, "m")) slopes <- "monotone"
    rule <- as_choice(slopes, c("monotone", "pchip", "akima", "makima"), "slopes")
    return(if (rule == "monotone") .Call(ffi_monotone_slopes, sites$x, y) else rule)
  }
  slopes <- as_curve_values(slopes, "slopes")
  check_same_length(sites$x, slopes, "x", "slopes")
  if (NCOL(slopes) != NCOL(y)) {
    abort(
      "argument", "`slopes` must have the ", NCOL(y), " columns of `y`, but it ",
      "has ", NCOL(slopes), "."
    )
  }
  in_site_order(slopes, sites)
}

hermite_spline <- function(sites, y, slopes) {
  check_enough_sites(sites, 2L, 3L)
  check_basis_size(2 * length(sites$x))
  coef <- .Call(ffi_hermite_coef, sites$x, y, as_slopes(slopes, sites, y))
  new_bspline(.Call(ffi_hermite_knots, sites$x), coef, 3L, FALSE, sites$axis, sites$x)
}
