#' Interpolate a grid with a spline surface
#'
#' Finds the tensor-product spline through values on a rectangular grid, as NAG
#' E01DAF does. Each axis has the not-a-knot knots of [spline_interp()], so a cubic
#' axis of two or three points is a line or a parabola. Time is
#' proportional to the number of cells, and the only large allocation is the
#' coefficients.
#'
#' The grid may be given as:
#' * two axes and a matrix, in which `z[i, j]` is the value at `(x[i], y[j])`;
#' * a list of `x`, `y` and `z`;
#' * a bare matrix, whose axes then run from 0 to 1, as in [image()];
#' * three vectors of one length that fill a grid in any row order, or a data
#'   frame or matrix with them as columns `x`, `y` and `z`. Coordinates that
#'   differ only by rounding (see [bsplinec]) are one grid line.
#'
#' @param x,y Numeric or date vectors, in any order.
#' @param z Numeric matrix, or numeric vector as long as `x` and `y`.
#' @param degree One whole number from 0 to 100, or one for each axis.
#' @param period Numeric: the period of each axis, in its units, with `NA` for
#'   one that does not wrap round. `c(360, NA)` or `c(x = 360)` suits longitudes
#'   in `x`. The data may repeat the first grid line a period later, or not.
#' @param ... Must be empty.
#' @return A [bspline_surface()].
#' @seealso [grid_interp()] for more axes.
#' @section Errors:
#' `argument` for a transposed `z`, a missing cell, or data that do not fit their
#' `period`; `duplicate` for a repeated
#' axis value or cell; `nonfinite` for `NA`; `knots_count` for too few points;
#' `singular`; `degree`; `type`; `limit`. See [bsplinec-errors].
#' @references
#' Cox, M. G. (1975). An algorithm for spline interpolation. *Journal of the Institute of
#' Mathematics and its Applications* 15, 95-108.
#' @concept NAG E01DAF
#' @concept bicubic spline
#' @examples
#' sf <- surface_interp(10 * (1:87), 10 * (1:61), volcano)
#' predict(sf, 305, 305)
#' predict(sf, 305, 305, deriv = c(1, 0))
#' plot(sf)
#'
#' # Months wrap round, and years do not
#' seasons <- surface_interp(1:12, 1920:1939, matrix(nottem, 12), period = c(12, NA))
#' predict(seasons, c(0.5, 12.5), 1930)
#' @export
surface_interp <- function(x, y, z, degree = 3, period = NULL, ...) {
  if (...length() > 0L) reject_dots(...)
  degree <- as_surface_degree(degree)
  period <- as_period(period, 2L)
  grid <- surface_data(x, y, z)
  if (is_in_rows(grid)) grid <- grid_from_rows(grid)
  check_basis_size(max(length(grid$x), length(grid$y)))
  sites <- list(x = as_sites(grid$x, "x"), y = as_sites(grid$y, "y"))
  z <- as_grid_values(grid$z, length(sites$x$x), length(sites$y$x))
  fields <- interpolate_axes(sites, z, "z", degree, period)
  new_surface(fields$knots, fields$coef, fields$degree, fields$axes, fields$periodic)
}
