# How much each row weighs in a fit.

#' @rdname predict.spline_fit
#' @importFrom stats model.matrix
#' @export
model.matrix.spline_fit <- function(object, ...) {
  reject_dots(...)
  x <- fit_data(object)$x
  basis <- within_memory(dense_rows(curve_rows(object, x), NROW(object$coef)))
  with_column_names(basis, coefficient_labels(one_fit(object, 1L)))
}

#' @rdname predict.spline_fit
#' @importFrom stats hatvalues
#' @export
hatvalues.spline_fit <- function(model, ...) {
  reject_dots(...)
  x <- fit_data(model)$x
  if (model$has_inequalities) warn_inequalities("hat values")
  scale <- if (model$has_inequalities) NA else 1
  as_hat_values(within_memory(standard_errors(model, scale, x)), model)
}

# From the standard errors at the fit's rows, for a scale of 1.
as_hat_values <- function(errors, model) {
  weights <- if (is.null(model$data$weights)) rep(1, length(errors)) else model$data$weights
  hat <- pmin(weights * errors^2, 1)
  # As lm() has it: an excluded row gives 0, and a row of no weight gives nothing.
  weights <- stats::naresid(model$na.action, weights)
  hat <- stats::naresid(model$na.action, hat)
  hat[is.na(weights)] <- 0
  hat[is.na(weights) | weights > 0]
}

#' @rdname predict.spline_fit
#' @importFrom stats rstandard
#' @export
rstandard.spline_fit <- function(model, type = c("sd.1", "predictive"), ...) {
  reject_dots(...)
  type <- as_choice(type, c("sd.1", "predictive"), "type")
  standardised_residuals(model, hatvalues(model), type == "predictive")
}

#' @rdname predict.spline_fit
#' @export
rstudent.spline_fit <- function(model, ...) {
  reject_dots(...)
  standardised <- rstandard(model)
  spare <- rep(unname(df.residual(model)), each = NROW(standardised))
  finite_or_na(standardised * sqrt(pmax(spare - 1, 0) / pmax(spare - standardised^2, 0)))
}

#' @rdname predict.spline_fit
#' @importFrom stats cooks.distance
#' @export
cooks.distance.spline_fit <- function(model, ...) {
  reject_dots(...)
  hat <- hatvalues(model)
  finite_or_na(standardised_residuals(model, hat, FALSE)^2 * hat / (1 - hat) / model$edf[[1L]])
}

standardised_residuals <- function(fit, hat, is_predictive) {
  residuals <- residuals(fit, "pearson")
  weights <- weights(fit)
  if (!is.null(weights)) residuals <- take_rows(residuals, is.na(weights) | weights > 0)
  # A row that the curve must pass through has nothing to be compared with.
  spare <- replace(1 - hat, which(hat > 1 - rounding_tolerance(1)), NA)
  scale <- rep(unname(sigma(fit)), each = length(hat))
  finite_or_na(residuals / if (is_predictive) spare else sqrt(spare) * scale)
}
