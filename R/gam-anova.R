# Tests between additive models, and of one model's terms.

#' @rdname summary.spline_gam
#' @export
anova.spline_gam <- function(object, ..., test = NULL, dispersion = NULL) {
  if (...length() > 0L) {
    return(compare_models(list(check_model(object), ...), test, dispersion = dispersion))
  }
  model <- check_gam(object)
  is_known <- has_fixed_dispersion(model) || !is.null(dispersion)
  table <- smooth_table(model, tested_dispersion(model, dispersion), is_known)
  as_anova(as.data.frame(table), "Approximate tests of the spline terms\n")
}

#' @rdname summary.spline_gam
#' @export
drop1.spline_gam <- function(object, scope, scale = 0, test = "none", k = 2, ...) {
  heed_dots(...)
  advice <- "Fit it without the term, and compare the fits by anova()."
  model <- check_model_has_rows(check_gam(object), advice)
  test <- as_model_test(test, NULL)
  scope <- dropped_scope(model, scope)
  lambda <- unname(model$lambda)
  models <- c(list(model), models_without(model, scope, replace(lambda, model$is_chosen, NA)))
  edf <- vapply(models, `[[`, 0, "total_edf")
  aic <- vapply(models, function(model) extractAIC(model, scale, k)[2L], 0)
  table <- data.frame(Df = c(NA, edf[1L] - edf[-1L]), AIC = aic, row.names = c("<none>", scope))
  if (test != "none") {
    is_held <- !any(model$is_chosen, has_estimated_theta(model))
    held <- if (is_held) models[-1L] else models_without(model, scope, lambda, FALSE)
    tests <- deletion_tests(model, held, scope, test)
    table[names(tests)] <- lapply(tests, function(column) c(NA, column))
  }
  as_anova(table, c("Single term deletions", "\nModel:", deparse(formula(model))))
}

# The model on its own rows and knots, without each of these terms in turn.
models_without <- function(model, labels, lambda, is_theta_free = has_estimated_theta(model)) {
  control <- gam_control(if (is.null(model[["control"]])) list() else model$control)
  family <- replace(fitting_family(model$family), "is_theta_free", is_theta_free)
  problem <- frame_problem(
    model$frame, family, lambda, control, model$contrasts, model[["options"]]
  )
  lapply(match(labels, term_labels(model)), function(term) {
    fit <- shaped_fit(fit_frame_problem(problem, term))
    new_gam(model$call, fit, suppressWarnings(row_fields(fit)))
  })
}

# With the other lambdas `held`, the models are nested, and the penalised deviance can only rise.
deletion_tests <- function(model, held, labels, test) {
  cost <- function(model) {
    c(model$penalised$minimum, model$deviance + sum(model$penalised$values^2))[1L]
  }
  rise <- pmax(vapply(held, cost, 0) - cost(model), 0) / tested_dispersion(model)
  df <- model$rank - vapply(held, `[[`, 0L, "rank")
  smooth <- match(labels, names(model$edf))
  df[!is.na(smooth)] <- pmin(df, model$tests[smooth, "test_df"])[!is.na(smooth)]
  tests <- wald_table(
    rise, df, if (test == "F" && !has_fixed_dispersion(model)) model$df.residual else Inf
  )
  if (test == "F") tests$statistic <- rise / replace(df, df == 0, NA)
  stats::setNames(
    tests, c("Test Df", if (test == "F") c("F value", "Pr(>F)") else c("LRT", "Pr(>Chi)"))
  )
}
