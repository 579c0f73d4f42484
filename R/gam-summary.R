#' Methods for additive models
#'
#' A [spline_gam()] has the methods below, and also `coef()`, `vcov()`, `confint()`, `fitted()`,
#' `residuals()`, `weights()`, `hatvalues()`, `rstandard()`, `cooks.distance()`, `sigma()`,
#' `logLik()`, `AIC()`, `model.matrix()`, `update()` and `drop1()`. They count effective degrees of
#' freedom (edf), and not coefficients. [plot()][plot.spline_lm], `ggplot2::autoplot()` and
#' [as_bspline()] take its terms, and `geom_smooth(method = spline_gam, formula = y ~ bs(x))`,
#' emmeans and broom take the model. broom's `tidy()` gives the table of spline terms, or with
#' `parametric = TRUE` that of the others.
#'
#' The test of a term is that its curve is flat. It is Wald's, on degrees of freedom that are a
#' little more than the edf, and it is approximate. So are the tests between models in `anova()`,
#' which are too ready to reject when the edf differ little; prefer `AIC()`. Put the `spline_gam`
#' first there, since R's method for a `glm` ignores other models. `drop1()` compares AICs.
#'
#' The dispersion is 1 for the binomial and poisson families, and otherwise Pearson's statistic
#' over the residual degrees of freedom. The likelihood is that of [glm()].
#'
#' @param object,x A `spline_gam`, or for `print()` also its summary.
#' @param newdata Data frame, or `NULL` for the rows of the fit.
#' @param type String: `"link"`, `"response"` or `"terms"`.
#' @param test String: `"F"`, `"Chisq"` or `"none"`. `NULL` takes F where the scale is estimated.
#' @param digits Whole number: the significant digits to show.
#' @param ... For `predict()`, the arguments of [predict.spline_lm()], such as `se.fit` and
#'   `interval`: a linear model's if this is one, and otherwise a glm's.
#'   For `anova()`, more models of the same response and family.
#' @return `summary()` gives a list with the `coefficients` of the ordinary terms, and a table
#'   `smooth` with each spline term's `edf`, test and p-value. `anova()` of one model gives that
#'   table.
#' @section Errors:
#' `argument`, also for what would leave out the penalty. See [bsplinec-errors].
#' @examples
#' curved <- spline_gam(mpg ~ bs(hp) + bs(wt), data = mtcars)
#' summary(curved)$smooth
#' anova(update(curved, . ~ bs(hp)), curved)
#' @export
summary.spline_gam <- function(object, ..., dispersion = NULL) {
  model <- check_gam(object)
  is_known <- has_fixed_dispersion(model) || !is.null(dispersion)
  dispersion <- model_dispersion(model, dispersion)
  terms <- model$assign[kept_columns(model)]
  is_ordinary <- !terms %in% match(names(model$edf), term_labels(model))
  table_of <- function(model) coefficient_table(model, NULL, dispersion, is_known)[is_ordinary, , drop = FALSE]
  new_object(list(
    call = model$call, heading = gam_heading(model), coefficients = table_of(model),
    centred = table_of(centred_estimate(model, model_moves(model))),
    smooth = smooth_table(model, dispersion, is_known),
    aliased = names(which(is.na(model$coefficients))), dispersion = dispersion,
    df.residual = model$df.residual,
    explained = finite_or_na(1 - model$deviance / model$null.deviance)
  ), "summary.spline_gam")
}

smooth_table <- function(model, dispersion = model_dispersion(model), is_known = has_fixed_dispersion(model)) {
  df <- replace(model$tests[, "test_df"], model$tests[, "test_df"] < least_tested_df, NA)
  tests <- wald_table(model$tests[, "wald"] / dispersion, df, if (is_known) Inf else model$df.residual)
  table <- matrix(finite_or_na(as.double(c(model$edf, unlist(tests)))), ncol = 4L)
  tested <- if (is_known) c("Chisq", "Pr(>Chi)") else c("F", "Pr(>F)")
  structure(table, dimnames = list(names(model$edf), c("edf", "Df", tested)))
}

gam_heading <- function(model) {
  paste0(
    deparse1(formula(model$terms)), "\n  ", model$family$family[1L], " family, ", model$family$link,
    " link, ", show_count(model$nobs), " rows, ", brief_number(model$total_edf), " edf\n"
  )
}

#' @rdname summary.spline_gam
#' @export
print.spline_gam <- function(x, digits = 4, ...) {
  cat("<spline_gam>", gam_heading(check_gam(x)))
  for (name in c("edf", "lambda")[length(x$edf) > 0L]) {
    cat(name, ":\n", sep = "")
    print(x[[name]], digits = as_digits(digits))
  }
  invisible(x)
}

#' @rdname summary.spline_gam
#' @export
print.summary.spline_gam <- function(x, digits = 4, ...) {
  digits <- as_digits(digits)
  cat(check_object(x)$heading)
  ordinary <- if (is.null(x$centred)) x$coefficients else x$centred
  if (nrow(ordinary) > 0L) {
    cat("\nOrdinary terms", if (!is.null(x$centred) && nrow(x$smooth) > 0L) ", with each curve centred", ":\n", sep = "")
    stats::printCoefmat(ordinary, digits, signif.legend = nrow(x$smooth) == 0L)
  }
  if (nrow(x$smooth) > 0L) {
    cat("\nSpline terms, with approximate tests:\n")
    stats::printCoefmat(x$smooth, digits, cs.ind = 1:2, tst.ind = 3L, has.Pvalue = TRUE)
  }
  if (length(x$aliased) > 0L) cat("\nAliased: ", toString(x$aliased, width = 200L), "\n", sep = "")
  cat(
    "\nDispersion ", format(x$dispersion, digits = digits), ", on ", brief_number(x$df.residual),
    " residual df. Deviance explained: ", format(100 * x$explained, digits = 3L), "%\n",
    sep = ""
  )
  invisible(x)
}
