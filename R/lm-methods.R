# The methods of whole models where R's would form a dense part, or need the rows that chunks
# do not keep. Other packages pass their own arguments to these, so their dots stay open.

#' @export
weights.spline_lm <- function(object, ...) {
  heed_dots(...)
  check_model_has_rows(object, "Take the weights from the data.")
  weights(as_stats_model(object, NULL), ...)
}

#' @importFrom stats alias
#' @export
alias.spline_lm <- function(object, ...) {
  heed_dots(...)
  model <- as_stats_model(check_model(object))
  # R compares this with the height of the QR, of which there is only the triangle.
  model$df.residual <- length(model$pivot) - model$rank
  alias(model, ...)
}

#' @rdname predict.spline_lm
#' @export
logLik.spline_lm <- function(object, REML = FALSE, ...) { # nolint: object_name.
  heed_dots(...)
  if (is_glm(check_model(object))) {
    likelihood <- logLik(as_stats_model(object, NULL))
    is_free <- has_estimated_theta(object)
    if (!has_rows(object)) attr(likelihood, "nobs") <- object$nobs
    return(structure(likelihood + is_free, df = attr(likelihood, "df") + is_free))
  }
  restricted <- as_flag(REML, "REML")
  n <- if (restricted) object$df.residual else object$nobs
  value <- linear_log_lik(object, n)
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
  heed_dots(...)
  n <- row_count(check_model(fit))
  edf <- n - fit$df.residual
  scale <- as_number(scale, "scale", 0)
  k <- as_number(k, "k", 0)
  if (is_glm(fit)) {
    # MASS charges no theta here.
    c(edf, fit$aic + (k - 2) * edf - 2 * has_estimated_theta(fit))
  } else {
    c(edf, least_squares_criterion(fit$deviance, n, edf, scale, k))
  }
}
