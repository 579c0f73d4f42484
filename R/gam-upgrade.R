# The check of an additive model, and the fields that one of format 3 lacks.

check_gam <- function(model, needs_rows = TRUE) {
  fields <- check_object(model)
  tests <- fields[["tests"]]
  intact <- is.list(fields[["family"]]) && is.matrix(tests) && all(
    is_all_finite(tests), identical(colnames(tests), c("edf", "test_df", "wald")),
    is_amount(fields[["total_edf"]]), is.double(fields[["edf"]]), is.double(fields[["lambda"]]),
    length(fields[["edf"]]) == nrow(tests), is_number(fields[["null.deviance"]])
  )
  if (!intact) abort_damaged()
  model <- if (fields$version < 4L) {
    upgrade_gam(check_model(model))
  } else {
    check_model(model, needs_rows)
  }
  is_sound <- has_sound_penalty(model) && (!has_groups(model) || has_sound_groups(model))
  if (is_sound) model else abort_damaged()
}

has_sound_groups <- function(model) {
  is_sound <- function(group) {
    side <- sum(part_widths(group$parts))
    all(
      is.character(group$levels), is.double(group$effects), is.double(group$root),
      identical(dim(group$effects), c(side, length(group$levels))), length(group$ridge) == side,
      identical(dim(group$root), c(nrow(model$spread$root), length(group$effects))),
      is.null(group$own) || identical(dim(group$own), c(side, length(group$effects))),
      length(group$edf) == length(group$parts)
    )
  }
  isTRUE(try_quietly(all(vapply(model$groups, is_sound, NA))))
}

has_sound_penalty <- function(model) {
  penalised <- model[["penalised"]]
  is.list(penalised) && is_all_finite(penalised$root) && is_all_finite(penalised$values) && all(
    identical(dim(penalised$root), c(nrow(model$spread$root), length(penalised$values))),
    length(penalised$term) == length(penalised$values), is.logical(model[["has_chosen"]]),
    length(model$has_chosen) == length(model$edf), length(model$is_chosen) == length(model$lambda),
    is.null(model[["ridge_errors"]]) || identical(nrow(model$ridge_errors), ncol(penalised$root))
  )
}

# Its fit stays as it was: its products were not centred, and its ends are not straight. It has no
# `ridge_errors`.
upgrade_gam <- function(model) {
  frame <- model[["frame"]]
  if (is.null(frame)) {
    model$margins <- main_effect_margins(model$layout, model$terms, model[["means"]])
    frame <- structure(list(), terms = model$terms, bases = model$layout$bases)
  } else if (!is_glm(model)) {
    model$y <- with_row_names(linear_response(frame)$y, frame)
    model$prior.weights <- with_row_names(
      if (is.null(model$weights)) 1 + 0 * model$y else model$weights, frame
    )
  }
  problem <- gam_problem(
    frame, fitting_family(model$family), unname(model$lambda), NULL, model$nobs
  )
  penalty <- model_penalty(problem, model$layout)
  rows <- rbind(replace(model$coefficients, is.na(model$coefficients), 0), model$spread$root)
  for (block in penalty$blocks) {
    rows[, block$columns] <- t(
      solve(block$transform, t(rows[, block$columns, drop = FALSE]), tol = 0)
    )
  }
  columns <- penalty$order[penalty$columns]
  ridge <- as.vector(penalty$shares %*% model$lambda)
  spread <- list(root = unname(rows[-1L, , drop = FALSE]))
  is_chosen <- is.null(model$call$lambda) || identical(model$call$lambda, "reml")
  model[c("penalised", "is_chosen", "has_chosen", "version")] <- list(
    penalised_parts(spread, rows[1L, ], columns, ridge, model$assign),
    rep(is_chosen, length(model$lambda)), rep(is_chosen, length(model$edf)), format_version
  )
  with_aic(model, model$total_edf)
}
