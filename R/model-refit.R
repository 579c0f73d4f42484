# A whole model on some of its columns.
#
# A submodel is list(rank, deviance), and for a glm also its predictors `eta`.

# A function that gives the submodel of a least-squares fit on some `columns`. `estimate` has the
# fit's estimate and `deviance`. Only a wide one ever needs its `design` and `frame` again.
linear_refitter <- function(estimate, design, frame, tolerance = aliasing_tolerance(estimate)) {
  width <- length(estimate$pivot)
  function(columns) {
    dropped <- setdiff(seq_len(width), columns)
    if (estimate$rank == width && length(dropped) <= min(width / 2, most_unblocked)) {
      # The sum of squares rises by b' V^-1 b, for the dropped b with the unscaled covariance V.
      rise <- if (length(dropped) > 0L) {
        root <- qr.R(qr.default(inverse_columns(estimate, dropped), tol = 0))
        backsolve(root, estimate$coefficients[dropped], transpose = TRUE)
      }
      return(list(rank = length(columns), deviance = estimate$deviance + sum(rise^2)))
    }
    if (is_wide(estimate)) {
      fit <- fit_to_frame(design_columns(design, columns), frame, tolerance)
      return(list(rank = fit$estimate$rank, deviance = fit$deviance))
    }
    reduced <- estimate$R[, match(columns, estimate$pivot), drop = FALSE]
    left <- leading_effects(estimate)
    decomposition <- if (length(reduced) > 0L) qr.default(reduced, tol = tolerance)
    if (!is.null(decomposition)) left <- qr.resid(decomposition, left)
    list(rank = sum(decomposition$rank), deviance = estimate$deviance + sum(left^2))
  }
}

fit_to_frame <- function(design, frame, tolerance) {
  y <- numeric_response(frame[[1L]], names(frame)[1L])
  fit_least_squares(design, y, frame_weights(frame), frame_offset(frame), tolerance)
}

# What a glm is fitted to: its design, rows, offset and control.
glm_problem <- function(model, frame = model$frame, layout = model$layout) {
  offset <- frame_offset(frame)
  # Any warning about the response was given with the fit.
  initial <- function() suppressWarnings(response_rows(model$family, frame, offset, coef(model)))
  rows <- initial()
  # glm()'s refits start from proportions, not from the two columns of counts.
  if (is.matrix(frame[[1L]])) {
    frame[[1L]] <- rows$y
    frame[["(weights)"]] <- rows$prior
    rows <- initial()
  }
  list(design = model_design(layout, frame), offset = offset, control = model$control, rows = rows)
}

glm_submodel <- function(problem, columns) {
  fit <- fit_glm(
    design_columns(problem$design, columns), problem$rows, problem$offset, problem$control,
    NULL, problem$rows$start_mean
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
  squares_of(fit$eta, weights, 0L %in% design$assign)
}
