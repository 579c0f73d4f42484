# The leverages of a whole model. As in lm(), a row of zero weight is left out, and one that
# na.exclude() dropped comes back with no leverage.

plain_leverages <- function(model, design) {
  joint <- with_groups(model, model$frame, design)
  hat <- unscaled_variances(joint$estimate, joint$design)
  with_row_names(if (is.null(model$weights)) hat else hat * model$weights, model$frame)
}

# `values` has one for each row of the frame.
on_weighted_rows <- function(values, model, excluded) {
  values <- stats::naresid(model$na.action, values)
  if (inherits(model$na.action, "exclude")) values[model$na.action] <- excluded
  without_idle(values, model)
}

# `values` has one for each row that residuals() has.
without_idle <- function(values, model) {
  unweighted <- which(weights(model) == 0)
  if (length(unweighted) > 0L) values[-unweighted] else values
}
