#' The rest of the splines package
#'
#' So that any script still runs after the swap, the other nine functions of
#' splines are exported here as they are. They return that package's objects,
#' which its own methods handle and [as_bspline()] converts.
#'
#' `interpSpline()` and `periodicSpline()` solve a dense system by default, so
#' their time grows with the cube of the number of points. For more than a few
#' hundred, use [spline_interp()], whose time is linear.
#'
#' | Function | Gives |
#' | --- | --- |
#' | [splines::interpSpline()], [splines::periodicSpline()] | An interpolant |
#' | [splines::backSpline()] | The inverse of a monotone one |
#' | [splines::polySpline()], `as.polySpline()` | Its polynomial pieces |
#' | [splines::splineKnots()], [splines::splineOrder()] | Its knots and order |
#' | [splines::xyVector()], [splines::asVector()] | Points, and their values |
#'
#' @return What the splines package documents.
#' @examples
#' theirs <- interpSpline(women$height, women$weight)
#' predict(theirs, 65.5)$y
#' predict(spline_interp(women$height, women$weight, ends = "natural"), 65.5)
#' @name bsplinec-splines
#' @aliases as.polySpline asVector backSpline interpSpline periodicSpline polySpline
#' @aliases splineKnots splineOrder xyVector
#' @importFrom splines as.polySpline asVector backSpline interpSpline periodicSpline
#' @importFrom splines polySpline splineKnots splineOrder xyVector
#' @export as.polySpline asVector backSpline interpSpline periodicSpline polySpline
#' @export splineKnots splineOrder xyVector
NULL
