#' Tests on fitted curves and surfaces
#'
#' `anova()` tests one fit against a constant, or each of several nested fits
#' against the one before, as it does for [lm()]. A spline is nested in one of
#' the same degree whose knots include its own. With a penalty the degrees of
#' freedom are the effective ones, and the test is approximate; it is `NA` for less
#' than half a degree of freedom. Put a model of `lm()` after the others, since R chooses
#' the method by the first model.
#'
#' Under a `shape` or an inequality the tests are `NA`, with a warning. So is the
#' test against a constant under equalities, which the constant need not meet.
#'
#' `car::linearHypothesis()` takes a fit too. Its test is F by default, and it knows
#' the coefficients as `B1`, `B2` and so on, as `summary()` shows them.
#'
#' @param object A fit from [spline_fit()], [spline_smooth()] or [surface_fit()].
#' @param ... More fits of any kind, or Gaussian whole models or those of `lm()`, of the same
#'   response and weights.
#' @param scale Number: the noise variance, or 0 to estimate it from the largest
#'   of several models.
#' @param test String, or `NULL` for none: `"F"`, `"Chisq"` or `"Cp"`. One fit
#'   always gets an F test.
#' @return A data frame of class `"anova"`, with the columns of [anova.lm()]; for
#'   fits of several curves, a list with one for each.
#' @section Errors:
#' `type` for what is not a model; `argument` for models of different data. See
#' [bsplinec-errors].
#' @examples
#' cubic <- spline_fit(eruptions ~ waiting, faithful)
#' anova(cubic)
#' anova(cubic, update(cubic, knots = c(60, 70, 80)))
#' @importFrom stats anova
#' @name anova.spline_fit
#' @export
anova.bsplinec_fit <- function(object, ..., scale = 0, test = "F") {
  check_fit(object)
  scale <- as_number(scale, "scale", 0)
  if (!is.null(test)) test <- as_choice(test, c("F", "Chisq", "Cp"), "test")
  models <- list(object, ...)
  count_of <- function(model) if (is_fit(model)) length(check_fit(model)$rss) else 1L
  if (any(vapply(models, count_of, 0L) != count_of(object))) {
    abort("argument", "Models must be spline fits with the same number of curves.")
  }
  test_models <- function(models, response = NULL) {
    if (length(models) > 1L) {
      return(test_in_turn(models, scale, test))
    }
    test_against_constant(models[[1L]], response)
  }
  if (!has_several_curves(object)) {
    return(test_models(models))
  }
  labels <- response_labels(object)
  test_curve <- function(k) test_models(lapply(models, one_fit, k), labels[k])
  structure(lapply(seq_along(labels), test_curve), names = labels, class = "listof")
}

# Any change at all would look significant on a sliver of a degree of freedom.
least_tested_df <- 0.5

# A residual sum of squares below this share of the total is rounding.
perfect_share <- 1e-20

new_anova <- function(table, note, what = "Variance") {
  table[] <- lapply(table, finite_or_na)
  heading <- c(paste("Analysis of", what, "Table\n"), note)
  structure(table, heading = heading, class = c("anova", "data.frame"))
}

test_against_constant <- function(fit, response) {
  df <- c(fit$edf - 1, df.residual(fit))
  squares <- c(fit$tss - fit$rss, fit$rss)
  means <- ifelse(df >= c(least_tested_df, negligible_df), squares / df, NA_real_)
  ratio <- if (has_constant_response(fit)) NA_real_ else means[1L] / means[2L]
  if (is_constrained(fit)) {
    warn_inequalities("tests")
    ratio <- NA_real_
  } else if (length(fit$pinned) > 0L) {
    warn(
      "A constant need not meet the fit's constraints, so the test is NA.\n",
      "Compare it with another fit under the same constraints."
    )
    ratio <- NA_real_
  } else if (fit$rss <= perfect_share * fit$tss) {
    warn("The fit is perfect but for rounding, so the test is unreliable.")
  }
  labels <- fit_labels(fit)
  term <- paste(labels[-length(labels)], collapse = " + ")
  table <- data.frame(
    Df = df, `Sum Sq` = squares, `Mean Sq` = means, `F value` = c(ratio, NA),
    `Pr(>F)` = c(stats::pf(ratio, df[1L], df[2L], lower.tail = FALSE), NA),
    row.names = make.unique(c(term, "Residuals")), check.names = FALSE
  )
  new_anova(table, paste("Response:", c(response, labels[length(labels)])[1L]))
}

# Each model against the one before. `scale` is a known variance or dispersion, or 0.
test_in_turn <- function(models, scale, test) {
  totals <- lapply(models, response_totals)
  check_same_data(models, totals)
  df <- vapply(models, function(model) as.double(df.residual(model)), 0)
  misfits <- unlist(lapply(totals, `[[`, "misfit"))
  deviances <- if (is.null(misfits)) vapply(models, deviance, 0) else misfits
  steps <- c(NA, -diff(df))
  steps[which(abs(steps) < 1e-4)] <- 0
  table <- data.frame(
    df, deviances, steps, c(NA, -diff(deviances)), row.names = as.character(seq_along(df))
  )
  is_general <- !all(vapply(totals, function(own) is.null(own$family), NA))
  names(table) <- if (is_general) {
    c("Resid. Df", "Resid. Dev", "Df", "Deviance")
  } else {
    c("Res.Df", "RSS", "Df", "Sum of Sq")
  }
  if (!is.null(test)) {
    largest <- which.min(df)
    known <- c(if (is_general && scale > 0) scale, totals[[largest]]$known)
    if (identical(test, NA)) test <- if (is.null(known)) "F" else "Chisq"
    estimated <- c(totals[[largest]]$dispersion, deviances[largest] / df[largest])[1L]
    if (scale == 0) scale <- c(known, if (df[largest] > negligible_df) estimated, NA)[1L]
    if (any(vapply(models, is_constrained, NA))) {
      warn_inequalities("tests")
      scale <- NA_real_
    }
    table <- stats::stat.anova(
      table, test, scale, if (is.null(known)) df[largest] else Inf, nobs(models[[1L]])
    )
    untested <- c(which(abs(steps) < least_tested_df), unnested_steps(models, steps))
    if (test != "Cp") table[untested, -(1:4)] <- NA
  }
  if (!is.null(misfits)) names(table)[2L] <- "-2 logLik"
  labels <- vapply(models, model_label, "")
  note <- paste0("Model ", format(seq_along(models)), ": ", labels, collapse = "\n")
  new_anova(table, note, if (is_general) "Deviance" else "Variance")
}

# With a term more, an additive model's other curves may be so much smoother that it has fewer edf.
unnested_steps <- function(models, steps) {
  labels <- lapply(models, function(model) {
    if (inherits(model, "spline_gam")) attr(model$terms, "term.labels")
  })
  is_reversed <- function(i) {
    pair <- labels[if (steps[i] > 0) c(i, i - 1L) else c(i - 1L, i)]
    length(pair[[1L]]) > 0L && all(pair[[1L]] %in% pair[[2L]]) &&
      length(pair[[2L]]) > length(pair[[1L]])
  }
  reversed <- Filter(is_reversed, which(abs(steps) >= least_tested_df))
  if (length(reversed) > 0L) {
    warn("The model with more terms has fewer edf, so the test is NA.\nUse drop1() on that model.")
  }
  reversed
}

model_label <- function(model) {
  bare <- if (inherits(model, "surface_fit")) "z ~ x + y" else "y ~ x"
  label <- if (is.null(model$terms)) bare else deparse1(formula(model))
  if (!is_fit(model)) {
    return(label)
  }
  degree <- paste(model$degree, collapse = " by ")
  paste0(label, ", degree ", degree, ", df ", brief_number(model$edf))
}

# Chunks keep no rows, so models are matched by what every fit knows of its response.
check_same_data <- function(models, totals) {
  families <- vapply(totals, function(own) c(own$family, "gaussian")[1L], "")
  if (any(families != families[1L])) {
    abort(
      "argument", "Models must have the same family, but they have ", toString(unique(families)),
      "."
    )
  }
  totals <- vapply(totals, `[[`, numeric(3L), "sums")
  slack <- 1e-6 * c(0, 1 + abs(totals[2L, 1L]), totals[3L, 1L])
  differs <- colSums(abs(totals - totals[, 1L]) > slack, na.rm = TRUE) > 0
  if (is_fit(models[[1L]]) && has_constant_response(models[[1L]])) {
    differs <- totals[1L, ] != totals[1L, 1L]
  }
  if (any(differs)) {
    abort(
      "argument", "Models must have the same rows, response and weights, but model ",
      which(differs)[1L], " differs from the first."
    )
  }
}

# What a comparison needs of a model. Its `sums` are the number of rows, the sum of their log
# weights, and the sum of squares about the mean. One with a `family` may have a `known` dispersion,
# and else has its estimate of the `dispersion`. Deviances at different thetas cannot be compared,
# so then it has its `misfit`, -2 log likelihood.
response_totals <- function(model) UseMethod("response_totals")

#' @export
response_totals.default <- function(model) {
  if (!is_fit(model)) abort_argument("...", "fits or whole models", model, "type")
  list(sums = c(check_fit(model)$n, model$sum_log_weights, model$tss))
}

# coef() of a curve has no names, and car needs them to read and print a hypothesis.
#' @exportS3Method car::linearHypothesis
linearHypothesis.bsplinec_fit <- function(model, hypothesis.matrix, # nolint: object_name.
                                          rhs = NULL, test = c("F", "Chisq"), ...) {
  named <- stats::setNames(as.vector(coef(model)), coefficient_labels(model))
  test <- as_choice(test, c("F", "Chisq"), "test")
  car::linearHypothesis.default(model, hypothesis.matrix, rhs, test, coef. = named, ...)
}
