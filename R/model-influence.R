# The leverages of a whole model. As in lm(), a row of zero weight is left out,
# and one that na.exclude() dropped comes back with no leverage.

# Above this, the rounding of cross-products would show in 1 - h. Leverages sum to the rank,
# so few rows are.
high_leverage <- 0.999

# 1 - h is what the model leaves unexplained of the row's indicator. An error in that fit
# enters only as its square.
leverage_shortfall <- function(row, model, design) {
  size <- if (is.null(model$weights)) 1 else 1 / sqrt(model$weights[[row]])
  rows <- least_squares_rows(replace(numeric(design$n), row, size), model$weights)
  sums <- model_pass(design, rows, NULL, NULL, "rhs")$rhs
  kept <- kept_columns(model)
  effects <- solve_factor(model, (sums + design$shift * sums[1L])[kept], transpose = TRUE)
  coef <- replace(numeric(length(sums)), kept, solve_factor(model, effects))
  model_pass(design, rows, coef, NULL, "misfit")$deviance
}

leverages <- function(model) {
  design <- fitted_design(model)
  hat <- unscaled_variances(model, design)
  if (!is.null(model$weights)) hat <- hat * model$weights
  high <- which(hat > high_leverage)
  shortfall <- if (model$df.residual > 0) vapply(high, leverage_shortfall, 0, model, design) else 0
  # lm() rounds at the same place.
  hat[high] <- 1 - shortfall * (shortfall > 10 * .Machine$double.eps)
  with_row_names(hat, model$frame)
}

# `values` has one for each row of the frame.
on_weighted_rows <- function(values, model, excluded) {
  values <- stats::naresid(model$na.action, values)
  if (inherits(model$na.action, "exclude")) values[model$na.action] <- excluded
  unweighted <- which(weights(model) == 0)
  if (length(unweighted) > 0L) values[-unweighted] else values
}

#' @export
hatvalues.spline_lm <- function(model, infl = NULL, ...) {
  if (is.null(infl)) on_weighted_rows(leverages(check_model_has_rows(model)), model, 0) else infl$hat
}
