#' M-, I- and C-spline bases
#'
#' M-splines are B-splines scaled to integrate to 1, so each is a density.
#' I-splines are their integrals, which rise from 0 to 1, and C-splines are the
#' integrals of those, which are convex. With non-negative coefficients they
#' give a non-negative, an increasing and a convex curve.
#'
#' The arguments and values are those of `mSpline()`, `iSpline()` and
#' `cSpline()` in the splines2 package, with two exceptions. Quantile knots that
#' are tied or on the boundary are treated as in [bs()], and a periodic integral
#' is negative, not 0, left of the boundary.
#'
#' Where ties in `x` would leave a function no width, which in `bs()` is a column
#' of zeros, the knots go to quantiles of the distinct values, with a warning.
#'
#' HSL TG04 also calls its B-splines M, but scales them to integrate to
#' `1 / (degree + 1)`. So `mspline()` is `degree + 1` times the values of
#' `local_basis(norm = "M")`, and `ispline()` is `degree + 1` times its
#' integrals.
#'
#' @inheritParams bs
#' @param knots Numeric vector, or `NULL`: the interior knots, strictly inside
#'   the boundary.
#' @param degree Whole number from 0 to 100: the degree of the M-splines. The
#'   I-splines have one more, and the C-splines two.
#' @param intercept Logical: keep the first basis function?
#' @param Boundary.knots Two numbers, or `NULL` for the range of `x`.
#' @param scale Logical: divide each C-spline by its value at the right boundary
#'   knot?
#'
#' @return A matrix like that of [bs()], with `"mspline"`, `"ispline"` or
#'   `"cspline"` as its second class.
#' @inheritSection bs Errors
#' @references
#' Ramsay, J. O. (1988). Monotone regression splines in action. *Statistical Science* 3, 425-441.
#' @concept monotone spline
#' @examples
#' x <- seq(0, 1, by = 0.01)
#' plot(mspline(x, df = 6, intercept = TRUE))
#' plot(ispline(x, df = 6))
#' plot(cspline(x, df = 6))
#' @export
mspline <- function(x, df = NULL, knots = NULL, degree = 3, intercept = FALSE,
                    Boundary.knots = NULL, periodic = FALSE, derivs = 0, # nolint: object_name.
                    integral = FALSE, warn.outside = TRUE, ..., period = NULL) {
  if (...length() > 0L) reject_dots(...)
  if (length(knots) == 1L) warn_if_k(sys.call(), parent.frame())
  cycle <- list(boundary = if (!is.null(Boundary.knots)) list(Boundary.knots), periodic = periodic)
  if (!missing(periodic) || !is.null(period)) {
    cycle <- term_cycle(x, cycle$boundary, if (!missing(periodic)) list(periodic), period)
  }
  .Call(
    ffi_term, "mspline", x, df, knots, degree, intercept, cycle$boundary,
    warn.outside, derivs, integral, cycle$periodic, FALSE, FALSE, FALSE
  )
}

#' @rdname mspline
#' @export
ispline <- function(x, df = NULL, knots = NULL, degree = 3, intercept = TRUE,
                    Boundary.knots = NULL, derivs = 0, warn.outside = TRUE, # nolint: object_name.
                    ...) {
  if (...length() > 0L) reject_dots(...)
  if (length(knots) == 1L) warn_if_k(sys.call(), parent.frame())
  .Call(
    ffi_term, "ispline", x, df, knots, degree, intercept,
    if (!is.null(Boundary.knots)) list(Boundary.knots),
    warn.outside, derivs, FALSE, FALSE, FALSE, FALSE, FALSE
  )
}

#' @rdname mspline
#' @export
cspline <- function(x, df = NULL, knots = NULL, degree = 3, intercept = TRUE,
                    Boundary.knots = NULL, derivs = 0, scale = TRUE, # nolint: object_name.
                    warn.outside = TRUE, ...) {
  if (...length() > 0L) reject_dots(...)
  if (length(knots) == 1L) warn_if_k(sys.call(), parent.frame())
  .Call(
    ffi_term, "cspline", x, df, knots, degree, intercept,
    if (!is.null(Boundary.knots)) list(Boundary.knots),
    warn.outside, derivs, FALSE, FALSE, FALSE, scale, FALSE
  )
}
