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
#'   of the data; a data frame is taken as `newdata`. For `print()`, a fit or its
#'   summary.
#' @param newdata Data frame or list with the variables of the formula, or with
#'   `x` if there was no formula.
#' @param se.fit Logical: return standard errors too?
#' @param interval String: `"none"`, `"confidence"` or `"prediction"`.
#' @param level Number between 0 and 1: the coverage of the interval.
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

check_fit <- function(fit) {
  check_curve(fit, "object")
  size <- length(fit$coef) - fit$degree * fit$periodic
  numbers <- c("lambda", "edf", "tss", chunk_totals)
  data <- fit$data
  intact <- c(
    vapply(unclass(fit)[numbers], is_number, NA), is.null(dim(fit$coef)),
    is_finite_double(fit$band), is.matrix(fit$band) && ncol(fit$band) == size,
    NROW(fit$band) > fit$degree * (1 + fit$periodic),
    is.null(fit$pinned) || (is.double(fit$pinned) && identical(nrow(fit$pinned), ncol(fit$band))),
    isTRUE(fit$has_inequalities) || isFALSE(fit$has_inequalities),
    is.null(fit$shape) || is.character(fit$shape),
    is.null(fit$na.action) || inherits(fit$na.action, c("omit", "exclude")),
    is.null(fit$call) || is.call(fit$call),
    is.null(fit$terms) || inherits(fit$terms, "terms"),
    is.null(data) || (is.list(data) && all(vapply(data, is_finite_double, NA)) &&
      length(data$y) > 0L && all(lengths(data) == length(data$x)))
  )
  if (!all(intact) || fit$rss < 0 || fit$n < 1) abort_damaged()
  fit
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

#' @rdname predict.spline_fit
#' @export
fitted.spline_fit <- function(object, ...) {
  reject_dots(...)
  predict(object)
}

#' @rdname predict.spline_fit
#' @export
residuals.spline_fit <- function(object, ...) {
  reject_dots(...)
  data <- fit_data(object)
  stats::naresid(object$na.action, data$y - predict.bspline(object, data$x))
}

#' @rdname predict.spline_fit
#' @export
deviance.spline_fit <- function(object, ...) {
  reject_dots(...)
  check_fit(object)$rss
}

# Other functions pass `use.fallback` to nobs(), so its dots stay open.
#' @rdname predict.spline_fit
#' @export
nobs.spline_fit <- function(object, ...) {
  if (!identical(names(list(...)), "use.fallback")) reject_dots(...)
  n <- check_fit(object)$n
  if (n <= max_rows) as.integer(n) else n
}

#' @rdname predict.spline_fit
#' @export
df.residual.spline_fit <- function(object, ...) {
  reject_dots(...)
  check_fit(object)$n - object$edf
}

#' @rdname predict.spline_fit
#' @export
sigma.spline_fit <- function(object, ...) {
  spare <- df.residual(object, ...)
  if (spare > 1e-8) sqrt(object$rss / spare) else NA_real_
}

#' @rdname predict.spline_fit
#' @export
vcov.spline_fit <- function(object, ...) {
  reject_dots(...)
  check_has_standard_errors(object)
  if (any(object$band[1L, ] == 0)) abort_damaged()
  unscaled <- chol2inv(dense_triangle(object$band))
  if (!is.null(object$pinned)) unscaled <- unscaled - tcrossprod(object$pinned)
  diag(unscaled) <- pmax(diag(unscaled), 0)
  unknown <- fit_unknowns(object)
  sigma(object)^2 * unscaled[unknown, unknown, drop = FALSE]
}

#' @rdname predict.spline_fit
#' @export
logLik.spline_fit <- function(object, ...) {
  reject_dots(...)
  n <- nobs(object)
  value <- (object$sum_log_weights - n * (log(2 * pi * object$rss / n) + 1)) / 2
  structure(value, nall = n, nobs = n, df = object$edf + 1, class = "logLik")
}

#' @rdname predict.spline_fit
#' @export
summary.spline_fit <- function(object, ...) {
  reject_dots(...)
  table <- cbind(Estimate = check_fit(object)$coef)
  if (has_standard_errors(object)) {
    units <- list(first = seq_len(nrow(table)), values = matrix(1, 1L, nrow(table)))
    table <- cbind(table, `Std. Error` = errors_of_rows(object, units))
  }
  rownames(table) <- paste0("B", seq_len(nrow(table)))
  unexplained <- object$rss / object$tss
  new_object(list(
    fit = object, coefficients = table, sigma = sigma(object),
    r.squared = if (is.finite(unexplained)) 1 - unexplained else NA_real_,
    edf = object$edf, df.residual = df.residual(object)
  ), "summary.spline_fit")
}

#' @rdname predict.spline_fit
#' @export
print.spline_fit <- function(x, ...) {
  check_fit(x)
  cat(
    "<spline_fit> ",
    if (!is.null(x$terms)) paste0(deparse1(x$terms[[2L]]), " ~ ", deparse1(x$terms[[3L]]), ", "),
    if (x$periodic) "periodic, ", "degree ", x$degree, ", ", describe_rows(x), "\n",
    sep = ""
  )
  print_knots(knots(x), curve_domain(x), x$axis)
  brief <- function(number) format(number, digits = 4L)
  lines <- c(
    if (x$lambda > 0) paste("lambda:", brief(x$lambda)),
    if (length(x$shape) > 0L) paste("shape:", paste(x$shape, collapse = ", ")),
    paste("effective coefficients:", brief(x$edf)),
    paste("residual sum of squares:", brief(x$rss))
  )
  cat(paste0("  ", lines, "\n"), sep = "")
  invisible(x)
}

#' @rdname predict.spline_fit
#' @export
print.summary.spline_fit <- function(x, ...) {
  print.spline_fit(check_object(x)$fit)
  cat("\n")
  print(x$coefficients, digits = 4L)
  cat(
    if (x$fit$has_inequalities) "Standard errors are not valid under inequalities.\n",
    "\nResidual standard error: ", format(x$sigma, digits = 4L), " on ",
    format(x$df.residual, digits = 4L), " degrees of freedom\nR-squared: ",
    format(x$r.squared, digits = 4L), "\n",
    sep = ""
  )
  invisible(x)
}
