#' Model methods for a fitted spline
#'
#' A fit is a [bspline()], so every function for curves takes it. These methods
#' add what [lm()] has, with its arguments.
#'
#' With a penalty, the degrees of freedom are the trace of the hat matrix, and
#' the covariance is the Bayesian one, \eqn{\sigma^2 (X'WX + \lambda P)^{-1}}, as
#' in mgcv. Equality constraints are allowed for. A `shape` or an inequality
#' makes the estimates non-normal, so standard errors, intervals and hat values
#' are then `NA`, with a warning. So are the standard errors of a fit with no
#' residual degree of freedom.
#'
#' The curve of `y ~ log(x)` is a function of `log(x)`. A data frame of `x` is
#' transformed for you, but bare points and derivatives are on the scale of
#' `log(x)`, and with `newdata` a warning says so.
#'
#' @inheritParams predict.bspline
#' @param object,model A fit from [spline_fit()] or [spline_smooth()].
#' @param x For `predict()`, a numeric or date vector of points, by default those
#'   of the data; a data frame is taken as `newdata`. Otherwise a fit, or for
#'   `print()` its summary.
#' @param outside String, as in [predict.bspline()]. If it is not given, `newdata`
#'   is extrapolated with a warning, as by `lm()` with [bs()]. Standard errors are
#'   those of the curve as it is continued.
#' @param newdata Data frame, list or environment with the variables of the
#'   formula, or with `x` if there was no formula.
#' @param se.fit Logical: return standard errors too?
#' @param interval String: `"none"`, `"confidence"` or `"prediction"`.
#' @param level Number between 0 and 1: the coverage of the interval.
#' @param weights Positive numeric vector, or a one-sided formula in `newdata`:
#'   the weights of the new observations, for a prediction interval. By default
#'   the fit's own rows keep their weights; other points get 1, with a warning if
#'   the fit is weighted.
#' @param pred.var Non-negative numeric vector, or `NULL`: the variances of the
#'   new observations, in place of `weights`.
#' @param type String. For `predict()`, `"response"` and `"link"` give the curve,
#'   and `"terms"` the curve less its mean over the data. For `residuals()`,
#'   `"deviance"` and `"pearson"` multiply by the square roots of the weights,
#'   and `"partial"` adds the term. For `rstandard()`, `"predictive"` gives
#'   leave-one-out residuals.
#' @param terms `NULL`, or the number or label of the one term.
#' @param scale,df Positive numbers: a residual standard deviation to use in place
#'   of `sigma()`, and its degrees of freedom.
#' @param na.action Function, for the missing values of `newdata`.
#' @param complete Logical. It changes nothing, since no coefficient is aliased.
#' @param parm Whole numbers, or names such as `"B1"`: which coefficients; by
#'   default all.
#'
#' @return `predict()` returns what [predict.bspline()] does. With `interval`, it
#'   is a matrix of `fit`, `lwr` and `upr`; with `se.fit`, a list of `fit`,
#'   `se.fit`, `df` and `residual.scale`. `summary()` returns a list with
#'   `coefficients`, `sigma`, `r.squared` (`NA` for a constant response), `edf`,
#'   `df.residual` and `adj.r.squared`. It prints the coefficients only of one
#'   curve without a penalty. `model.matrix()` is the B-spline basis at the data.
#'   The others, and `type = "terms"`, return what they do for `lm()`.
#'
#' @section Several curves:
#' For a matrix `y`, what is a vector for one curve has a column for each, and
#' `sigma()`, `deviance()` and R-squared have a value for each. Intervals and the
#' summary's `coefficients` are arrays whose last index is the curve. `vcov()` and
#' `confint()` list the coefficients curve after curve, named as `"u:B1"`; covariances
#' between curves come from the residuals, so chunks leave them `NA`. `logLik()` takes
#' the curves as independent.
#'
#' @section Errors:
#' Those of [predict.bspline()]; `argument` for `newdata` that the formula does not
#' use, or for the data of a fit made from chunks; `limit` for a result too large
#' for memory.
#'
#' @seealso [anova.spline_fit()]
#' @examples
#' fit <- spline_fit(dist ~ speed, cars, df = 5)
#' summary(fit)
#' predict(fit, newdata = data.frame(speed = 21), interval = "prediction")
#' predict(fit, 21, deriv = 1, se.fit = TRUE)
#' AIC(fit)
#' which.max(hatvalues(fit))
#' @order 1
#' @export
predict.spline_fit <- function(object, x, deriv = 0, side = c("right", "left"),
                               outside = c("error", "extrapolate", "na", "linear", "constant"),
                               ..., newdata, se.fit = FALSE,
                               interval = c("none", "confidence", "prediction"),
                               level = 0.95, weights = NULL, pred.var = NULL,
                               type = c("response", "link", "terms"), terms = NULL,
                               scale = NULL, df = Inf, na.action = stats::na.pass) {
  reject_dots(...)
  check_object(object)
  if (!missing(x) && !missing(newdata)) {
    abort("argument", "Give `x` or `newdata`, not both.")
  }
  if (missing(x)) x <- NULL
  if (missing(newdata)) newdata <- if (is_variable_list(x)) x
  se_fit <- as_flag(se.fit, "se.fit")
  interval <- as_choice(interval, c("none", "confidence", "prediction"), "interval")
  is_term <- as_choice(type, c("response", "link", "terms"), "type") == "terms"
  if (!is.null(newdata)) x <- new_points(object, newdata, deriv)
  is_own <- is.null(x) && is.null(newdata)
  if (is_own) {
    x <- stats::napredict(check_fit(object)$na.action, fit_data(object)$x)
  } else if (!missing(na.action)) {
    x <- kept_points(as_points(x, "x", object$axis), na.action)
  }
  extends <- missing(outside) && !is.null(newdata)
  if (missing(outside)) outside <- if (extends) "extrapolate" else "error"
  values <- predict.bspline(object, x, deriv, side, outside)
  if (extends) warn_if_extrapolated(object, as_points(x, "x", object$axis))
  if (is_term) values <- as_term(object, values, deriv, terms)
  if (!se_fit && interval == "none") {
    return(values)
  }
  if (length(deriv) > 1L) abort_argument("deriv", "one order for `se.fit` or `interval`", deriv)
  deriv <- as_order(deriv, "deriv")
  spread <- residual_spread(object, scale, df)
  noise <- if (interval == "prediction") {
    check_no_deriv(deriv, "A prediction interval")
    observation_noise(object, values, spread$residual.scale, weights, pred.var, newdata, is_own)
  }
  reach <- if (interval != "none") t_quantile(level, min(spread$df))
  at <- list(
    points = as_points(x, "x", object$axis), deriv = deriv, side = as_side(side),
    outside = as_outside(outside), is_term = is_term
  )
  within_memory({
    se <- prediction_errors(object, values, at, spread$residual.scale)
    with_uncertainty(values, se, se_fit, reach, noise, spread, is_term)
  })
}

check_no_deriv <- function(deriv, what) {
  if (deriv > 0L) abort("argument", what, " is for values, so `deriv` must be 0.")
}

# A column for each curve, as the one of lm()'s `type = "terms"`.
as_term <- function(fit, values, deriv, terms) {
  label <- predictor_label(check_fit(fit))
  if (!is.null(terms) && !identical(terms, label) && !(is_number(terms) && terms == 1)) {
    abort_argument("terms", paste0("1 or \"", label, "\""), terms)
  }
  check_no_deriv(as_order(deriv, "deriv"), "`type = \"terms\"`")
  fitted <- predict.bspline(fit, fit_data(fit)$x)
  if (is.matrix(fitted)) {
    constant <- colMeans(fitted)
    return(structure(values - rep(constant, each = nrow(values)), constant = constant))
  }
  constant <- mean(fitted)
  structure(matrix(values - constant, ncol = 1L, dimnames = list(NULL, label)), constant = constant)
}

residual_spread <- function(fit, scale, df) {
  if (is.null(scale)) {
    return(list(df = df.residual(fit), residual.scale = sigma(fit)))
  }
  if (!identical(df, Inf)) df <- as_number(df, "df", 1)
  list(df = df, residual.scale = as_number(scale, "scale", 0))
}

prediction_errors <- function(fit, values, at, scale) {
  scale <- error_scale(fit, scale)
  errors <- errors_of_each(fit, scale, function(fit, scale) {
    errors <- standard_errors(fit, scale, at$points, at$deriv, at$side, at$outside)
    if (at$is_term) {
      rows <- curve_rows(fit, at$points, 0L, at$side, at$outside)
      errors <- centred_errors(fit, scale, rows, errors)
      if (any(is.infinite(errors) | is.nan(errors) & !is.na(scale))) abort_overflow()
    }
    errors
  })
  if (at$is_term) errors <- array(errors, dim(values), dimnames(values))
  if (anyNA(values)) errors[is.na(values)] <- NA
  errors
}

# The variance of a new observation at each of `values`.
observation_noise <- function(fit, values, scale, weights, variance, newdata, is_own) {
  if (length(scale) > 1L) scale <- rep(unname(scale), each = nrow(values))
  if (is.null(weights) && is.null(variance)) {
    default_noise(fit, scale, is_own)
  } else {
    given_noise(values, scale, weights, variance, newdata)
  }
}

default_noise <- function(fit, scale, is_own) {
  if (is_own && !is.null(fit_data(fit)$weights)) {
    weights <- weights(fit)
    noise <- scale^2 / weights
    return(replace(noise, which(rep_len(weights == 0, length(noise))), Inf))
  }
  if (check_fit(fit)$sum_log_weights != 0 || !all(fit$data$weights %in% 0:1)) {
    warn(
      "The fit is weighted, but the prediction interval is for observations of ",
      "weight 1.\nGive their `weights`."
    )
  }
  if (any(is.infinite(scale^2))) abort_overflow() else scale^2
}

given_noise <- function(values, scale, weights, variance, newdata) {
  if (!is.null(variance)) {
    variance <- for_each_point(variance, values, "pred.var")
    if (any(variance < 0)) abort_argument("pred.var", "0 or more", min(variance))
    return(variance)
  }
  if (inherits(weights, "formula") && length(weights) == 2L) {
    weights <- in_formula(eval(weights[[2L]], as.list(newdata), environment(weights)))
  }
  weights <- for_each_point(weights, values, "weights")
  if (any(weights <= 0)) abort_argument("weights", "positive", min(weights))
  noise <- scale^2 / weights
  if (any(is.infinite(noise))) abort_overflow() else noise
}

for_each_point <- function(numbers, values, name) {
  numbers <- as_finite_points(numbers, name)
  if (length(numbers) != 1L) check_same_length(values, numbers, "x", name)
  numbers
}
