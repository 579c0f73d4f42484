# How much each row weighs in a fit.

#' @rdname predict.spline_fit
#' @importFrom stats model.matrix
#' @export
model.matrix.bsplinec_fit <- function(object, ...) {
  reject_dots(...)
  basis <- within_memory({
    entries <- basis_entries(object)
    basis <- .Call(ffi_zeros, ncol(entries$values), entries$width)
    at <- which(entries$values != 0)
    basis[cbind((at - 1) %/% nrow(entries$values) + 1, entries$columns[at])] <- entries$values[at]
    basis
  })
  with_column_names(basis, coefficient_labels(one_fit(object, 1L)))
}

#' @rdname predict.spline_fit
#' @importFrom stats hatvalues
#' @export
hatvalues.bsplinec_fit <- function(model, ...) {
  reject_dots(...)
  points <- data_points(model)
  if (is_constrained(model)) warn_inequalities("hat values")
  scale <- if (is_constrained(model)) NA_real_ else 1
  errors <- within_memory(errors_at(one_fit(model, 1L), scale, points))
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
rstandard.bsplinec_fit <- function(model, type = c("sd.1", "predictive"), ...) {
  reject_dots(...)
  type <- as_choice(type, c("sd.1", "predictive"), "type")
  standardised_residuals(model, hatvalues(model), type == "predictive")
}

#' @rdname predict.spline_fit
#' @export
rstudent.bsplinec_fit <- function(model, ...) {
  reject_dots(...)
  standardised <- rstandard(model)
  spare <- rep(unname(df.residual(model)), each = NROW(standardised))
  finite_or_na(standardised * sqrt(pmax(spare - 1, 0) / pmax(spare - standardised^2, 0)))
}

#' @rdname predict.spline_fit
#' @importFrom stats cooks.distance
#' @export
cooks.distance.bsplinec_fit <- function(model, ...) {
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
