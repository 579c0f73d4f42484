# A whole model on some of its columns.
#
# A submodel is list(rank, deviance), and for a glm also its predictors `eta`.

# `estimate` has the `R`, `pivot`, `effects` and `deviance` of a least-squares fit.
linear_submodel <- function(estimate, columns, tolerance) {
  effects <- leading_effects(estimate)
  reduced <- estimate$R[, match(columns, estimate$pivot), drop = FALSE]
  if (length(reduced) == 0L) {
    return(list(rank = 0L, deviance = estimate$deviance + sum(effects^2)))
  }
  decomposition <- qr.default(reduced, tol = tolerance)
  list(
    rank = decomposition$rank,
    deviance = estimate$deviance + sum(qr.resid(decomposition, effects)^2)
  )
}

# What a glm is fitted to: its design, rows, offset and control, and its starting means.
glm_problem <- function(model, frame = model$frame, layout = model$layout) {
  offset <- frame_offset(frame)
  # Any warning about the response was given with the fit.
  initial <- function() suppressWarnings(initial_response(model$family, frame, offset, coef(model)))
  response <- initial()
  # glm()'s refits start from proportions, not from the two columns of counts.
  if (is.matrix(frame[[1L]])) {
    frame[[1L]] <- response$y
    frame[["(weights)"]] <- response$prior
    response <- initial()
  }
  list(
    design = model_design(layout, frame), offset = offset, control = model$control,
    rows = family_rows(model$family, response$y, response$prior), mean = response$mean
  )
}

glm_submodel <- function(problem, columns) {
  fit <- fit_glm(
    design_columns(problem$design, columns), problem$rows, problem$offset, problem$control,
    NULL, problem$mean
  )
  warn_of_extreme_means(problem$rows$family, working_values(problem$rows, fit$eta, "mean")$mean)
  list(
    rank = fit$estimate$rank, deviance = fit$deviance, eta = fit$eta,
    previous_eta = fit$previous_eta
  )
}

# The working weights and residuals that a glm would keep.
working_of <- function(problem, submodel) {
  list(
    weights = working_values(problem$rows, submodel$previous_eta, "weight")$weight,
    residuals = working_values(problem$rows, submodel$eta, "residual")$residual
  )
}

# Rao's statistic: what `design` explains of a smaller model's working residuals.
score_statistic <- function(design, smaller, control) {
  weights <- unname(smaller$weights)
  residuals <- unname(replace(smaller$residuals, weights == 0, 0))
  fit <- fit_least_squares(design, residuals, weights, NULL, glm_tolerance(control))
  sum((if (0L %in% design$assign) fit$estimate$effects[-1L] else fit$estimate$effects)^2)
}
