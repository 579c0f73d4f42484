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
summary.spline_gam <- function(object, ...) {
  model <- as_working_model(object)
  dispersion <- model_dispersion(model)
  is_known <- has_fixed_dispersion(model)
  terms <- model$assign[kept_columns(model)]
  is_ordinary <- !terms %in% match(names(model$edf), term_labels(model))
  coefficients <- coefficient_table(model, NULL, dispersion)[is_ordinary, , drop = FALSE]
  df <- replace(model$tests[, "test_df"], model$tests[, "test_df"] < least_tested_df, NA)
  wald <- model$tests[, "wald"] / dispersion
  smooth <- cbind(
    model$edf, df, if (is_known) wald else wald / df,
    stats::pf(wald / df, df, if (is_known) Inf else model$df.residual, lower.tail = FALSE)
  )
  smooth[] <- finite_or_na(smooth)
  tested <- if (is_known) c("Chisq", "Pr(>Chi)") else c("F", "Pr(>F)")
  dimnames(smooth) <- list(names(model$edf), c("edf", "Df", tested))
  new_object(list(
    call = model$call, heading = gam_heading(model), coefficients = coefficients, smooth = smooth,
    aliased = names(which(is.na(model$coefficients))), dispersion = dispersion,
    df.residual = model$df.residual,
    explained = finite_or_na(1 - model$deviance / model$null.deviance)
  ), "summary.spline_gam")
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
  cat("<spline_gam>", gam_heading(as_working_model(x)))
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
  if (nrow(x$coefficients) > 0L) {
    cat("\nOrdinary terms:\n")
    stats::printCoefmat(x$coefficients, digits, signif.legend = nrow(x$smooth) == 0L)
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

# The whole model that has the same coefficients and covariance. Only those of its methods that
# read no more than these are right for it, so users never see it.
as_working_model <- function(model) {
  fields <- check_object(model)
  tests <- fields[["tests"]]
  intact <- is.list(fields[["family"]]) && is.matrix(tests) && all(
    is_all_finite(tests), identical(colnames(tests), c("edf", "test_df", "wald")),
    is_amount(fields[["total_edf"]]), is.double(fields[["edf"]]), is.double(fields[["lambda"]]),
    length(fields[["edf"]]) == nrow(tests), is_number(fields[["null.deviance"]])
  )
  if (!intact) abort_damaged()
  check_model(structure(fields, class = model_classes(!is.null(fields[["iter"]]))))
}

#' @rawNamespace S3method(lmtest::coeftest, spline_gam, dispatch_as_working_model)
#' @rawNamespace S3method(lmtest::coefci, spline_gam, dispatch_as_working_model)
#' @evalNamespace s3_methods("spline_gam", "dispatch_as_working_model", c(
#'   "case.names", "confint", "fitted", "formula", "model.frame", "model.matrix", "residuals",
#'   "vcov", "weights"
#' ))
dispatch_as_working_model <- function(...) dispatch_again(as_working_model, list(...), "spline_gam")

# Code that is not generic, such as lmtest's tests, reads `x` or `qr` in order to refit.
#' @export
`$.spline_gam` <- function(x, name) {
  if (name == "x" || name == "qr") refuse_penalised() else .subset2(x, name, exact = FALSE)
}

# The default methods of these generics would refit, or count coefficients as degrees of freedom.
#' @evalNamespace s3_methods("spline_gam", "refuse_penalised", c(
#'   "kappa", "qr", "car::Anova", "car::vif", "lmtest::waldtest", "sandwich::vcovBS"
#' ))
refuse_penalised <- function(...) {
  abort(
    "argument", "This would leave out the penalty of a spline_gam().\n",
    "?summary.spline_gam lists what it can do."
  )
}

#' @rdname summary.spline_gam
#' @export
predict.spline_gam <- function(object, newdata = NULL, type = c("link", "response", "terms"), ...) {
  model <- as_working_model(object)
  type <- as_choice(type, c("link", "response", "terms"), "type")
  predict(model, newdata, type = if (type == "link" && !is_glm(model)) "response" else type, ...)
}

#' @rdname summary.spline_gam
#' @export
anova.spline_gam <- function(object, ..., test = NULL) {
  if (...length() == 0L) {
    table <- as.data.frame(summary(object)$smooth)
    heading <- "Approximate tests of the spline terms\n"
    return(structure(table, heading = heading, class = c("anova", "data.frame")))
  }
  test_deviances(list(object, ...), test)
}

test_deviances <- function(models, test) {
  models <- lapply(models, function(x) if (inherits(x, "spline_gam")) as_working_model(x) else x)
  if (!all(vapply(models, inherits, NA, "lm"))) abort("type", "`...` must be whole models.")
  marks <- vapply(models, function(model) {
    family <- if (is_glm(model)) model$family$family[1L] else "gaussian"
    paste(nobs(model), family, deparse1(model$terms[[2L]]))
  }, "")
  if (any(marks != marks[1L])) {
    abort("argument", "Models must have the same rows, response and family.")
  }
  df <- vapply(models, function(model) as.double(model$df.residual), 0)
  deviances <- vapply(models, deviance, 0)
  table <- data.frame(
    `Resid. Df` = df, `Resid. Dev` = deviances, Df = c(NA, -diff(df)),
    Deviance = c(NA, -diff(deviances)),
    row.names = as.character(seq_along(df)), check.names = FALSE
  )
  largest <- models[[which.min(df)]]
  is_known <- has_fixed_dispersion(largest)
  if (is.null(test)) test <- if (is_known) "Chisq" else "F"
  test <- as_choice(test, c("F", "Chisq", "LRT", "none"), "test")
  if (test != "none") {
    scale <- if (is_glm(largest)) model_dispersion(largest) else deviance(largest) / min(df)
    table <- stats::stat.anova(table, test, scale, if (is_known) Inf else min(df), nobs(largest))
    table[which(abs(table$Df) < least_tested_df), -(1:4)] <- NA
  }
  labels <- vapply(models, model_label, "")
  note <- paste0("Model ", format(seq_along(models)), ": ", labels, collapse = "\n")
  new_anova(table, note, "Deviance")
}

#' @export
family.spline_gam <- function(object, ...) as_working_model(object)$family

#' @export
nobs.spline_gam <- function(object, ...) as_working_model(object)$nobs

#' @export
labels.spline_gam <- function(object, ...) term_labels(as_working_model(object))

#' @export
variable.names.spline_gam <- function(object, full = FALSE, ...) {
  names(coef(object, complete = as_flag(full, "full")))
}

#' @export
sigma.spline_gam <- function(object, ...) sqrt(model_dispersion(as_working_model(object)))

#' @export
logLik.spline_gam <- function(object, ...) {
  reject_dots(...)
  model <- as_working_model(object)
  if (is_glm(model)) {
    logLik(replace(as_stats_model(model, NULL), "rank", model$total_edf))
  } else {
    structure(logLik(model), df = model$total_edf + 1)
  }
}

#' @export
extractAIC.spline_gam <- function(fit, scale = 0, k = 2, ...) {
  if (as_number(scale, "scale", 0) > 0) abort_argument("scale", "0 for a spline_gam()", scale)
  c(fit$total_edf, stats::AIC(fit, k = as_number(k, "k", 0)))
}

#' @export
update.spline_gam <- function(object, ...) {
  check_model_has_rows(as_working_model(object), "Make new chunks, and fit those.")
  NextMethod()
}

#' @export
hatvalues.spline_gam <- function(model, ...) {
  model <- check_model_has_rows(as_working_model(model))
  on_weighted_rows(pmin(plain_leverages(model, fitted_design(model)), 1), model, 0)
}

#' @export
rstandard.spline_gam <- function(model, type = c("deviance", "pearson"), ...) {
  misfit <- residuals(model, as_choice(type, c("deviance", "pearson"), "type"))
  idle <- which(weights(model) == 0)
  if (length(idle) > 0L) misfit <- misfit[-idle]
  finite_or_na(misfit / (sigma(model) * sqrt(1 - hatvalues(model))))
}

#' @export
cooks.distance.spline_gam <- function(model, ...) {
  hat <- hatvalues(model)
  rstandard(model, "pearson")^2 * hat / ((1 - hat) * model$total_edf)
}

#' @exportS3Method generics::tidy
tidy.spline_gam <- function(x, parametric = FALSE, conf.int = FALSE, # nolint: object_name.
                            conf.level = 0.95, exponentiate = FALSE, ...) {
  tables <- summary(x)
  if (as_flag(parametric, "parametric")) {
    all <- tidy.spline_lm(as_working_model(x), conf.int, conf.level, exponentiate)
    return(all[all$term %in% rownames(tables$coefficients), ])
  }
  smooth <- tables$smooth
  as_tidy_table(list(
    term = as.character(rownames(smooth)), edf = smooth[, 1L], ref.df = smooth[, 2L],
    statistic = smooth[, 3L], p.value = smooth[, 4L]
  ))
}

#' @exportS3Method generics::glance
glance.spline_gam <- function(x, ...) { # nolint: object_name.
  as_tidy_table(c(
    list(df = x$total_edf, logLik = c(logLik(x)), AIC = stats::AIC(x), BIC = stats::BIC(x)),
    unclass(x)[c("deviance", "null.deviance", "df.residual", "nobs")]
  ))
}

#' @exportS3Method generics::augment
augment.spline_gam <- function(x, ...) { # nolint: object_name.
  augment.spline_lm(structure(x, class = c("spline_gam", class(as_working_model(x)))), ...)
}

#' @exportS3Method emmeans::recover_data
recover_data.spline_gam <- function(object, ...) { # nolint: object_name.
  recover_data.spline_lm(as_working_model(object), ...)
}

#' @exportS3Method emmeans::emm_basis
emm_basis.spline_gam <- function(object, trms, xlev, grid, vcov. = NULL, # nolint: object_name.
                                 ...) {
  model <- as_working_model(object)
  if (is.function(vcov.)) vcov. <- vcov.(object, ...) # nolint: object_name.
  covariance <- if (is.null(vcov.)) vcov(model, complete = FALSE) else vcov.
  # emmeans would look for what is aliased in a QR decomposition.
  plain <- as_stats_model(model, NULL)
  plain$coefficients[is.na(plain$coefficients)] <- 0
  basis <- emmeans::emm_basis(plain, trms, xlev, grid, vcov. = covariance, ...)
  basis$bhat <- unname(model$coefficients)
  if (anyNA(basis$bhat)) {
    empty <- outer(seq_along(basis$bhat), model$spread$empty, "==")
    basis$nbasis <- qr.Q(qr.default(cbind(model_null_space(model), empty)))
  }
  basis
}

# What geom_smooth() draws. Its default would draw the scale of the link.
smooth_of_gam <- function(model, xseq, se, level) {
  values <- predict(
    model, data.frame(x = xseq), "response",
    se.fit = TRUE, interval = "confidence", level = level
  )
  frame <- data.frame(x = xseq, y = unname(values$fit[, 1L]))
  if (se) frame[c("ymin", "ymax", "se")] <- unname(cbind(values$fit[, 2:3], values$se.fit))
  frame
}
