# Tests between additive models, and of one model's terms.

#' @rdname summary.spline_gam
#' @export
anova.spline_gam <- function(object, ..., test = NULL, dispersion = NULL) {
  if (...length() > 0L) {
    return(compare_models(list(check_model(object), ...), test, dispersion = dispersion))
  }
  model <- check_gam(object)
  is_known <- has_fixed_dispersion(model) || !is.null(dispersion)
  table <- smooth_table(model, model_dispersion(model, dispersion), is_known)
  as_anova(as.data.frame(table), "Approximate tests of the spline terms\n")
}

#' @rdname summary.spline_gam
#' @export
drop1.spline_gam <- function(object, scope, scale = 0, test = "none", k = 2, ...) {
  model <- check_model_has_rows(
    check_gam(object), "Make new chunks without the term, and compare the fits by anova()."
  )
  test <- as_model_test(test, NULL)
  scope <- dropped_scope(model, scope)
  problem <- frame_problem(
    model$frame, fitting_family(model$family), replace(unname(model$lambda), model$is_chosen, NA),
    gam_control(if (is.null(model[["control"]])) list() else model$control), model$contrasts
  )
  models <- c(list(model), lapply(match(scope, term_labels(model)), function(term) {
    fit <- fit_frame_problem(problem, term)
    new_gam(model$call, fit, suppressWarnings(row_fields(fit)))
  }))
  criteria <- vapply(models, extractAIC, numeric(2L), scale, k)
  edf <- vapply(models, `[[`, 0, "total_edf")
  table <- data.frame(
    Df = c(NA, edf[1L] - edf[-1L]), AIC = criteria[2L, ], row.names = c("<none>", scope)
  )
  if (test != "none") {
    fall <- c(NA, pmax(vapply(models[-1L], deviance, 0) - model$deviance, 0)) /
      model_dispersion(model)
    df <- pmax(criteria[1L, 1L] - criteria[1L, ], 1) *
      (vapply(models, `[[`, 0L, "rank") < model$rank)
    tests <- wald_table(
      fall, df, if (test == "F" && !has_fixed_dispersion(model)) model$df.residual else Inf
    )
    if (test == "F") tests$statistic <- fall / replace(df, df == 0, NA)
    table[if (test == "F") c("F value", "Pr(>F)") else c("LRT", "Pr(>Chi)")] <- tests[-1L]
  }
  as_anova(table, c("Single term deletions", "\nModel:", deparse(formula(model))))
}
