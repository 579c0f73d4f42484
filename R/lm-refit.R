# A whole model on some of its columns.
#
# A submodel is list(rank, deviance), and for a glm also the `eta` and `last` of its fit.

# A function that gives the submodel of a least-squares fit on some `columns`. `estimate` has the
# fit's estimate and `deviance`. Only a wide one ever needs its `design` and `frame` again.
linear_refitter <- function(estimate, design, frame, tolerance = aliasing_tolerance(estimate)) {
  width <- length(estimate$pivot)
  function(columns) {
    dropped <- setdiff(seq_len(width), columns)
    if (estimate$rank == width && length(dropped) <= min(width / 2, most_unblocked)) {
      # The sum of squares rises by b' V^-1 b, for the dropped b with the unscaled covariance V.
      rise <- wald_scores(inverse_columns(estimate, dropped), estimate$coefficients[dropped])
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
  fit_least_squares(new_source(design, linear_response(frame)), tolerance)
}

# What a glm is fitted to: its `source`, `family` and `control`.
glm_problem <- function(model, frame = model$frame, layout = model$layout) {
  family <- fitting_family(model$family)
  # Any warning about the response was given with the fit.
  initial <- function() suppressWarnings(glm_response(frame, family, coef(model)))
  response <- initial()
  # glm()'s refits start from proportions, not from the two columns of counts.
  if (is.matrix(frame[[1L]])) {
    frame[[1L]] <- response$y
    frame[["(weights)"]] <- response$prior
    response <- initial()
  }
  source <- new_source(model_design(layout, frame), response)
  list(source = source, family = family, control = model$control)
}

glm_submodel <- function(problem, columns) {
  family <- problem$family
  source <- with_design(problem$source, design_columns(problem$source$design, columns))
  if (!is.null(source$start_mean)) source$start_eta <- NULL
  if (length(columns) > 0L) source <- with_start(source, family)
  fit <- warn_unless_converged(fit_glm(source, family, problem$control))
  warn_of_extreme_means(family$functions, working_values(source, family, fit$eta, "mean")$mean)
  last <- list(eta = row_predictors(source, fit$last))
  list(rank = fit$estimate$rank, deviance = fit$deviance, eta = fit$eta, last = last)
}

# The working weights and residuals that a glm would keep.
working_of <- function(problem, submodel) {
  list(
    weights = last_weights(submodel, problem$source, problem$family),
    residuals = working_values(problem$source, problem$family, submodel$eta, "residual")$residual
  )
}

# Rao's statistic: what some `columns` explain of a smaller model's working residuals.
score_statistic <- function(problem, smaller, columns = seq_along(problem$source$design$assign)) {
  design <- design_columns(problem$source$design, columns)
  weights <- unname(smaller$weights)
  response <- list(y = unname(replace(smaller$residuals, weights == 0, 0)), prior = weights)
  fit <- fit_least_squares(new_source(design, response), glm_tolerance(problem$control))
  squares_of(fit$eta, weights, 0L %in% design$assign)
}

# Without its rows, only a linear model's triangle can stand for them.
check_can_refit <- function(model) {
  if (is_glm(model) || is_wide(model)) {
    check_model_has_rows(model, "Fit it without a term, and compare the fits by anova().")
  }
}
