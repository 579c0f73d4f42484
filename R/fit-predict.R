#' Model methods for a fitted spline
#'
#' A fit is a [bspline()], so every function for curves takes it. These methods
#' add what [lm()] has.
#'
#' With a penalty, the degrees of freedom are the trace of the hat matrix, and
#' the covariance is the Bayesian one, \eqn{\sigma^2 (X'WX + \lambda P)^{-1}}, as
#' in mgcv. Equality constraints are allowed for. A `shape` or an inequality
#' makes the estimates non-normal, so such a fit gives no standard errors.
#'
#' @inheritParams predict.bspline
#' @param object A fit from [spline_fit()] or [spline_smooth()].
#' @param x For `predict()`, a numeric or date vector of points, by default those
#'   of the data; a data frame is taken as `newdata`. Otherwise a fit, or for
#'   `print()` its summary.
#' @param newdata Data frame or list with the variables of the formula, or with
#'   `x` if there was no formula.
#' @param se.fit Logical: return standard errors too?
#' @param interval String: `"none"`, `"confidence"` or `"prediction"`.
#' @param level Number between 0 and 1: the coverage of the interval.
#' @param parm Whole numbers: which coefficients; by default all.
#' @param weights Positive numeric vector: the weights of the new observations,
#'   for a prediction interval.
#'
#' @return `predict()` returns what [predict.bspline()] does. With `interval`, it
#'   is a matrix of `fit`, `lwr` and `upr`; with `se.fit`, a list of `fit`,
#'   `se.fit`, `df` and `residual.scale`. `summary()` returns a list with
#'   `coefficients`, `sigma`, `r.squared`, `edf` and `df.residual`. The others
#'   return what they do for `lm()`.
#'
#' @section Errors:
#' Those of [predict.bspline()]; `argument` for standard errors under
#' inequalities, or for the data of a fit made from chunks; `singular` for
#' standard errors with no residual degree of freedom.
#'
#' @examples
#' fit <- spline_fit(dist ~ speed, cars, df = 5)
#' summary(fit)
#' predict(fit, newdata = data.frame(speed = 21), interval = "prediction")
#' predict(fit, 21, deriv = 1, se.fit = TRUE)
#' AIC(fit)
#' @order 1
#' @export
predict.spline_fit <- function(object, x, deriv = 0, side = c("right", "left"),
                               outside = c("error", "extrapolate", "na"), ...,
                               newdata, se.fit = FALSE,
                               interval = c("none", "confidence", "prediction"),
                               level = 0.95, weights = 1) {
  reject_dots(...)
  check_object(object)
  if (!missing(x) && !missing(newdata)) {
    abort("argument", "Give `x` or `newdata`, not both.")
  }
  if (missing(x)) x <- if (missing(newdata)) NULL else newdata
  if (is.null(x)) {
    x <- stats::napredict(check_fit(object)$na.action, fit_data(object)$x)
  } else if (is.list(x) && !inherits(x, "POSIXlt")) {
    x <- new_points(object, x)
  }
  se_fit <- as_flag(se.fit, "se.fit")
  interval <- as_choice(interval, c("none", "confidence", "prediction"), "interval")
  values <- predict.bspline(object, x, deriv, side, outside)
  if (!se_fit && interval == "none") {
    return(values)
  }
  deriv <- as_order(deriv, "deriv")
  se <- standard_errors(object, as_points(x, "x", object$axis), deriv, as_side(side))
  se[is.na(values)] <- NA
  if (interval != "none") {
    noise <- if (interval == "prediction") new_noise(object, weights, deriv, se) else 0
    margin <- t_quantile(object, level) * sqrt(se^2 + noise)
    values <- cbind(fit = values, lwr = values - margin, upr = values + margin)
  }
  if (!se_fit) {
    return(values)
  }
  list(fit = values, se.fit = se, df = df.residual(object), residual.scale = sigma(object))
}

fit_data <- function(fit) {
  if (is.null(check_fit(fit)$data)) {
    abort(
      "argument", "A fit made from chunks keeps no data.\nGive predict() the ",
      "points that you want."
    )
  }
  fit$data
}

new_points <- function(fit, newdata) {
  if (!is.null(check_fit(fit)$terms)) {
    predictor <- attr(fit$terms, "predvars")[[3L]]
    # Otherwise a variable of that name elsewhere would silently stand in.
    if (!any(all.vars(predictor) %in% names(newdata))) {
      abort("argument", "`newdata` must have the variable of `", deparse1(predictor), "`.")
    }
    return(in_formula(eval(predictor, newdata, environment(fit$terms))))
  }
  if (is.null(newdata[["x"]]) && length(newdata) != 1L) {
    abort("argument", "`newdata` must have a column `x`.")
  }
  newdata[[if (length(newdata) == 1L) 1L else "x"]]
}

has_standard_errors <- function(fit) !fit$has_inequalities && !is.na(sigma(fit))

check_has_standard_errors <- function(fit) {
  if (check_fit(fit)$has_inequalities) {
    abort(
      "argument", "A fit under a `shape` or inequality constraints has no valid ",
      "standard errors.\nBootstrap it, or use `se = FALSE` in geom_smooth()."
    )
  }
  if (!has_standard_errors(fit)) {
    abort(
      "singular", "The fit passes through the data, which leaves nothing to ",
      "estimate standard errors from."
    )
  }
}

fit_unknowns <- function(fit) {
  unknown_of_spline(length(fit$coef), fit$degree, fit$periodic)
}

errors_of_rows <- function(fit, rows) {
  rows <- rows_on_unknowns(rows, fit_unknowns(fit))
  errors <- sigma(fit) * sqrt(row_variances(rows, fit$band, fit$pinned))
  if (all(is.finite(errors))) errors else abort_overflow()
}

standard_errors <- function(fit, points, deriv, side) {
  check_has_standard_errors(fit)
  points[is.infinite(points)] <- NA
  outside <- if (fit$periodic) "wrap" else "extrapolate"
  errors_of_rows(fit, basis_rows(fit$knots, fit$degree, points, deriv, side, outside))
}

new_noise <- function(fit, weights, deriv, se) {
  if (deriv > 0L) {
    abort("argument", "A prediction interval is for values, so `deriv` must be 0.")
  }
  weights <- recycle_pair(se, as_finite_points(weights, "weights"), "x", "weights")[[2L]]
  if (any(weights <= 0)) abort_argument("weights", "positive", min(weights))
  check_same_length(se, weights, "x", "weights")
  noise <- sigma(fit)^2 / weights
  if (all(is.finite(noise))) noise else abort_overflow()
}

t_quantile <- function(fit, level) {
  if (!is_number(level) || level <= 0 || level >= 1) {
    abort_argument("level", "one number between 0 and 1", level)
  }
  stats::qt((1 + level) / 2, df.residual(fit))
}
