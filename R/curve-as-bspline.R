#' Convert to a B-spline curve
#'
#' Turns a fitted model term, a basis with coefficients, or another kind of
#' spline into a [bspline()], whose slope, area and turning points are then one
#' call each.
#'
#' The curve of a model term is that term's part of the linear predictor,
#' without the intercept. The term may come from this package or from splines.
#' One that recombines such a basis, as `survival::nsk()` does, gives its own
#' curve. The term is checked against the columns of the model frame, and
#' refused if they were changed in another way, as by `scale()`.
#'
#' A term's curve remembers its variable, and its covariance if the model has a
#' `vcov()` method, so [plot()][bsplinec-plot] labels it and draws its confidence
#' band. The band has no width where the term is 0 by construction, as at the left
#' end of `bs(x)`. A curve derived from it has no band: `plot(s, deriv = 1)` gives
#' that of the slope.
#'
#' The curve's domain is the boundary knots. A natural term is linear outside
#' them, so its curve has the field `natural = TRUE`, and warns if
#' `outside = "extrapolate"` continues its outer pieces instead.
#'
#' A term in dates or times gives a curve in them. A plain `bs()` or `ns()` basis
#' records dates only if its knots were given as dates, so for a model they are
#' read from its data, where those can still be found.
#'
#' A `ppoly` gets the fewest knots that its jumps allow.
#'
#' @param x A `ppoly`; a basis; a model such as those of [lm()], [glm()],
#'   [spline_lm()], [aov()], `survival::coxph()`, `nlme::lme()`, `lme4::lmer()` and
#'   `glmmTMB::glmmTMB()` (its conditional part); or the result of [smooth.spline()],
#'   [splines::interpSpline()] or [splines::periodicSpline()].
#' @param coef Numeric vector with a value for each column of the basis, or a
#'   matrix with one curve a column.
#' @param term String: the term as the formula has it, or the name of its
#'   variable. It may be left out if the model has one spline term.
#' @param ... Must be empty.
#' @return A `bspline`.
#' @section Errors:
#' `type` for any other `x`; `argument` for a term that is not found, is
#' ambiguous or is part of an interaction, for a basis whose values were
#' changed, or for the wrong number of coefficients; `nonfinite`. See [bsplinec-errors].
#' @examples
#' fit <- lm(mpg ~ wt + bs(hp, df = 5), data = mtcars)
#' effect <- as_bspline(fit, "hp")
#' predict(effect, 150, deriv = 1)
#' spline_roots(deriv(effect))
#' plot(effect)
#'
#' as_bspline(ns(1:10, df = 3), coef = c(1, 2, 0))
#' as_bspline(smooth.spline(cars$speed, cars$dist))
#' @export
as_bspline <- function(x, ...) UseMethod("as_bspline")
