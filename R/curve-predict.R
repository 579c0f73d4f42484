#' Evaluate a curve and its derivatives
#'
#' Gives values and derivatives as left- or right-hand limits, as NAG e02bcc and
#' SLATEC's BVALU and PPVAL do. One point costs time in proportion to the
#' logarithm of the number of knots.
#'
#' A cubic `bspline` keeps NAG's error bounds. The absolute error is within
#' `18 * cmax * 2^-53`, where `cmax` is the largest of the four coefficients in
#' play. If those share a sign, the relative error is within `20 * 2^-53`.
#'
#' @param object A `bspline` or a `ppoly`.
#' @param x Numeric or date vector: the points. `NA` gives `NA`.
#' @param deriv Vector of whole numbers: the orders of derivative.
#' @param side String: the limit to take at a knot, `"right"` or `"left"`. At
#'   the two ends of the domain it is always the inward one.
#' @param outside String: what a point outside the domain gives: an `"error"`,
#'   the value of the nearest piece (`"extrapolate"`), or `"na"`. A periodic
#'   curve wraps instead.
#' @param ... Must be empty.
#'
#' @return A numeric vector. With several derivatives or several curves, a
#'   matrix with a column for each; with both, an array of points by derivatives
#'   by curves.
#' @section Errors:
#' `outside`; `nonfinite` for an infinite point; `type`; `argument`; `limit` if
#' a value overflows. See [bsplinec-errors].
#' @examples
#' s <- bspline(c(0, 0, 0, 0, 1, 1, 1, 2, 2, 2, 2), c(0, 1, 1, 3, 1, 1, 0))
#' predict(s, c(0.5, 1), deriv = 0:2)
#' predict(s, 1, deriv = 1, side = "left")
#' predict(s, 2.5, outside = "extrapolate")
#' @export
predict.bspline <- function(object, x, deriv = 0, side = c("right", "left"),
                            outside = c("error", "extrapolate", "na"), ...) {
  if (...length() > 0L) reject_dots(...)
  if (missing(x)) check_given(TRUE, "x")
  evaluate_curve(
    object, x, if (missing(deriv)) 0L else as_orders(deriv, "deriv"),
    if (missing(side)) "right" else as_side(side),
    if (missing(outside)) "error" else as_outside(outside)
  )
}

#' @rdname predict.bspline
#' @export
predict.ppoly <- function(object, x, deriv = 0, side = c("right", "left"),
                          outside = c("extrapolate", "error", "na"), ...) {
  outside <- as_choice(outside, c("extrapolate", "error", "na"), "outside")
  predict.bspline(object, x, deriv, side, outside, ...)
}

as_side <- function(side) as_choice(side, c("right", "left"), "side")

as_outside <- function(outside) {
  as_choice(outside, c("error", "extrapolate", "na"), "outside")
}

outside_advice <- "Set `outside` to \"extrapolate\" or \"na\" to allow that."

evaluate_curve <- function(s, x, derivs, side, outside) {
  parts <- curve_parts(s)
  axis <- .subset2(s, "axis")
  points <- if (is.double(x) && is.null(attributes(x)) && length(x) <= max_rows) {
    x
  } else {
    as_points(x, "x", axis)
  }
  if (isTRUE(.subset2(s, "periodic"))) outside <- "wrap"
  values <- .Call(ffi_curve_evaluate, parts, points, derivs, side, outside)
  if (is.character(values)) {
    if (values != "overflow") check_not_infinite(points, "x")
    check_curve(s, "object")
    if (values == "outside") {
      check_inside(points, curve_domain(s), "x", outside_advice, axis)
    }
    abort_overflow()
  }
  if (length(values) != length(points) || length(points) == 0L) {
    labels <- list(NULL, deriv_names(derivs), curve_names(s))
    size <- c(length(points), length(derivs), curve_count(s))
    kept <- size > 1L | c(TRUE, FALSE, FALSE)
    if (sum(kept) > 1L) dim(values) <- size[kept]
    if (any(lengths(labels[kept]) > 0L)) dimnames(values) <- labels[kept]
  }
  values
}

deriv_names <- function(derivs) ifelse(derivs == 0L, "value", paste0("d", derivs))

# A bare vector of points by derivatives by curves, for points known to be good.
curve_values <- function(s, points, derivs = 0L, side = "right") {
  unless_overflow(.Call(
    ffi_curve_evaluate, curve_parts(s), points, as.integer(derivs), side,
    "extrapolate"
  ))
}

# The sum of the absolute terms of a value: the scale of its rounding error.
curve_magnitude <- function(s, points, derivs = 0L, side = "right") {
  s$coef <- abs(s$coef)
  curve_values(s, points, derivs, side)
}
