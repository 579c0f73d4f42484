# The methods of whole models where R's would form a dense part, or need the rows that chunks
# do not keep. Other packages pass their own arguments to these, so their dots stay open.

as_digits <- function(digits) {
  if (!is_count(digits) || digits < 1 || digits > 22) {
    abort_argument("digits", "a whole number from 1 to 22", digits)
  }
  digits
}

#' @rdname predict.spline_lm
#' @export
vcov.spline_lm <- function(object, complete = TRUE, dispersion = NULL, ...) {
  aliased <- is.na(check_model(object)$coefficients)
  covariance <- model_dispersion(object, dispersion) * unscaled_covariance(object)
  stats::.vcov.aliased(aliased, covariance, as_flag(complete, "complete"))
}

#' @rdname predict.spline_lm
#' @export
confint.spline_lm <- function(object, parm, level = 0.95, ...) {
  names <- as.character(names(coef(object)))
  chosen <- seq_along(names)
  if (!missing(parm)) chosen <- chosen_positions(parm, names, "parm", "coefficients")
  reach <- t_quantile(level, if (is_glm(object)) Inf else object$df.residual)
  errors <- sqrt(model_dispersion(check_model(object)) * unscaled_diagonal(object))
  margins <- replace(rep(NA_real_, length(names)), kept_columns(object), reach * errors)
  interval_table(coef(object)[chosen], margins[chosen], names[chosen], level)
}

#' @export
weights.spline_lm <- function(object, ...) {
  check_model_has_rows(object, "Take the weights from the data.")
  weights(as_stats_model(object, NULL), ...)
}

#' @export
deviance.spline_lm <- function(object, ...) object$deviance

#' @export
nobs.spline_lm <- function(object, ...) object$nobs

#' @importFrom stats alias
#' @export
alias.spline_lm <- function(object, ...) {
  model <- as_stats_model(check_model(object))
  # R compares this with the height of the QR, of which there is only the triangle.
  model$df.residual <- length(model$pivot) - model$rank
  alias(model, ...)
}

#' @rdname predict.spline_lm
#' @export
logLik.spline_lm <- function(object, REML = FALSE, ...) { # nolint: object_name.
  if (is_glm(check_model(object))) {
    return(logLik(as_stats_model(object, NULL)))
  }
  restricted <- as_flag(REML, "REML")
  log_weights <- if (has_rows(object)) {
    sum(log(as.double(object$weights[object$weights > 0])))
  } else {
    object$sum_log_weights
  }
  n <- if (restricted) object$df.residual else object$nobs
  value <- gaussian_log_lik(n, object$deviance, log_weights)
  if (restricted) value <- value - sum(log(abs(diag(object$R))))
  structure(value, nall = object$nobs, nobs = n, df = object$rank + 1, class = "logLik")
}

# Up to a constant; with a known variance `scale`, it is Mallows' Cp.
least_squares_criterion <- function(rss, n, edf, scale, k) {
  k * edf + if (scale > 0) rss / scale - n else n * log(rss / n)
}

#' @importFrom stats extractAIC
#' @export
extractAIC.spline_lm <- function(fit, scale = 0, k = 2, ...) {
  n <- row_count(check_model(fit))
  edf <- n - fit$df.residual
  scale <- as_number(scale, "scale", 0)
  k <- as_number(k, "k", 0)
  if (is_glm(fit)) {
    extractAIC(as_stats_model(fit, NULL), scale, k)
  } else {
    c(edf, least_squares_criterion(fit$deviance, n, edf, scale, k))
  }
}

#' @importFrom stats model.frame
#' @export
model.frame.spline_lm <- function(formula, ...) {
  # add1() and its like give a model's class to a bare call and terms.
  if (is.null(.subset2(formula, "coefficients"))) {
    return(NextMethod())
  }
  if (!any(c("data", "subset", "na.action") %in% names(list(...)))) {
    check_model_has_rows(formula, "Give `data`.")
    return(if (is.null(formula[["model"]])) dense_part(formula, "model") else formula[["model"]])
  }
  if (is.null(list(...)[["data"]])) check_model_has_rows(formula, "Give `data`.")
  recipe <- structure(unclass(check_model(formula))[c("call", "terms", "xlevels")], class = "lm")
  in_formula(model.frame(recipe, ...))
}

#' @importFrom stats model.matrix
#' @export
model.matrix.spline_lm <- function(object, ...) {
  if (!is.null(object[["x"]])) {
    return(object[["x"]])
  }
  frame <- model.frame(object, ...)
  check_square_fits(max(lengths(object$xlevels), 0L))
  names(frame)[seq_along(variable_names(object))] <- variable_names(object)
  attr(frame, "terms") <- terms <- terms_by_name(object)
  in_formula(within_memory(stats::model.matrix.default(terms, frame, object$contrasts)))
}

#' @importFrom stats update
#' @export
update.spline_lm <- function(object, ...) {
  check_model_has_rows(object, "Make new chunks, and fit those.")
  NextMethod()
}
