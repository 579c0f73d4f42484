# The summaries of whole models. They have R's own classes, and so print as R's do.

#' @rdname predict.spline_lm
#' @export
summary.spline_lm <- function(object, dispersion = NULL, correlation = FALSE,
                              symbolic.cor = FALSE, ...) {
  heed_dots(...)
  summary <- plain_summary(
    check_model(object), dispersion, as_flag(correlation, "correlation"),
    as_flag(symbolic.cor, "symbolic.cor")
  )
  if (has_estimated_theta(object)) {
    names <- c("theta", "SE.theta", "twologlik")
    summary[names] <- unclass(object)[names]
    class(summary) <- append(class(summary), "summary.negbin", length(class(summary)) - 1L)
  }
  crowded <- if (length(object$assign) > most_printed_levels) crowded_terms(object)
  if (length(crowded) == 0L) {
    return(summary)
  }
  structure(summary, crowded = crowded, class = union("summary.spline_lm", class(summary)))
}

plain_summary <- function(object, dispersion, correlation, symbolic) {
  if (is_glm(object)) {
    # Before R 4.3 only a family's name could say that its dispersion is known.
    if (!is.null(c(dispersion, object$family[["theta"]]))) {
      dispersion <- model_dispersion(object, dispersion)
    }
    if (!is_wide(object) && has_rows(object)) {
      return(summary(as_stats_model(object), dispersion, correlation, symbolic))
    }
    return(wide_glm_summary(object, dispersion, correlation, symbolic))
  }
  if (!is.null(dispersion)) abort_argument("dispersion", "NULL for a linear model", dispersion)
  if (is_perfect_fit(object, 1e-30)) warn("essentially perfect fit: summary may be unreliable")
  unscaled <- summary_covariance(object, correlation)
  fields <- c(
    list(call = object$call, terms = object$terms),
    if (!is.null(object$weights)) list(weights = object$weights),
    list(
      residuals = weighted_by_root(.subset2(object, "residuals"), object$weights),
      coefficients = coefficient_table(object, unscaled),
      aliased = is.na(object$coefficients),
      sigma = sqrt(model_dispersion(object)),
      df = c(object$rank, object$df.residual, length(object$pivot))
    ),
    explained_variation(object), list(cov.unscaled = unscaled),
    if (correlation && object$rank > 0L) {
      list(correlation = stats::cov2cor(unscaled), symbolic.cor = symbolic)
    }
  )
  fields$na.action <- object$na.action
  if (has_rows(object)) {
    with_deferred_covariance(structure(fields, class = "summary.lm"), object)
  } else {
    structure(c(fields, object["n_dropped"]), class = c("summary.spline_lm", "summary.lm"))
  }
}

# A summary of more coefficients than this forms their covariance only if that is read.
most_summary_columns <- 1000L

summary_covariance <- function(model, is_needed) {
  if (is_needed || !is_wide(model) || model$rank <= most_summary_columns) unscaled_covariance(model)
}

with_deferred_covariance <- function(summary, model) {
  if (!is.null(summary$cov.unscaled)) {
    return(summary)
  }
  summary$estimate <- unclass(model)[c("coefficients", "rank", "pivot", "spread")]
  structure(summary, class = c("summary.spline_lm", class(summary)))
}

#' @export
`$.summary.spline_lm` <- function(x, name) {
  value <- .subset2(x, name, exact = FALSE)
  if (!is.null(value) || !name %in% c("cov.unscaled", "cov.scaled") || is.null(x[["estimate"]])) {
    return(value)
  }
  scale <- if (name == "cov.scaled") x[["dispersion"]] else 1
  if (!is.null(scale)) scale * unscaled_covariance(x[["estimate"]])
}

# R's own summary of a model with no column has all that does not need the covariance.
wide_glm_summary <- function(model, dispersion, correlation, symbolic) {
  plain <- replace(as_stats_model(model, NULL), "rank", 0L)
  if (!has_rows(model)) {
    plain[c("y", "fitted.values", "prior.weights", "residuals")] <- NA_real_
    plain$family$dev.resids <- function(y, mu, wt) y
  }
  summary <- summary(
    plain, if (has_rows(model)) dispersion else model_dispersion(model, dispersion)
  )
  summary$family <- model$family
  unscaled <- summary_covariance(model, correlation)
  is_known <- !is.null(dispersion) || has_fixed_dispersion(model)
  table <- coefficient_table(model, unscaled, summary$dispersion, is_known)
  summary[c("coefficients", "cov.unscaled", "cov.scaled")] <-
    list(table, unscaled, if (!is.null(unscaled)) summary$dispersion * unscaled)
  summary$df[1L] <- model$rank
  if (correlation) summary$correlation <- stats::cov2cor(unscaled)
  if (correlation) summary$symbolic.cor <- symbolic
  with_deferred_covariance(summary, model)
}

is_perfect_fit <- function(model, share) {
  isTRUE(model_dispersion(model) < share * explained_squares(model) / model$nobs)
}

# The offset is all that varies in this fit, so it shows the convention of the R in use.
offset_counts_as_explained <- function() {
  rows <- list(y = c(1, -1, 11, 9), x = c(1, -1, -1, 1), known = c(0, 0, 10, 10))
  summary(stats::lm(y ~ x + offset(known), rows))$r.squared > 0.5
}

explained_variation <- function(model) {
  count <- model$rank - has_intercept(model)
  if (count <= 0L) {
    return(list(r.squared = 0, adj.r.squared = 0))
  }
  explained <- if (!is.null(model$offset) && offset_counts_as_explained()) {
    squares_of(model$fitted.values, model$weights, has_intercept(model))
  } else {
    explained_squares(model, has_intercept(model))
  }
  unexplained <- model$deviance / (explained + model$deviance)
  list(
    r.squared = explained / (explained + model$deviance),
    adj.r.squared = 1 - unexplained * (model$nobs - has_intercept(model)) / model$df.residual,
    fstatistic = c(
      value = explained / count / model_dispersion(model), numdf = count,
      dendf = model$df.residual
    )
  )
}

# R's method would list every level, and starts with residuals, which chunks have not.
#' @export
print.summary.spline_lm <- function(x, digits = max(3L, getOption("digits") - 3L), ...) {
  crowded <- attr(x, "crowded")
  if (!is.null(crowded)) {
    short <- structure(x, crowded = NULL)
    is_shown <- !rownames(x$coefficients) %in% unlist(crowded)
    short$coefficients <- x$coefficients[is_shown, , drop = FALSE]
    short$aliased <- x$aliased[!names(x$aliased) %in% unlist(crowded)]
    short$df[c(1L, 3L)] <- c(nrow(short$coefficients), length(short$aliased))
    print(short, digits = digits, ...)
    print_crowded(crowded)
    return(invisible(x))
  }
  if (is.null(x[["n_dropped"]])) {
    return(NextMethod())
  }
  digits <- as_digits(digits)
  brief <- function(number) formatC(number, digits = digits)
  table <- x$coefficients[match(names(x$aliased), rownames(x$coefficients)), , drop = FALSE]
  rownames(table) <- names(x$aliased)
  cat(
    "\nCall:\n", deparse1(x$call, "\n"), "\n\nResiduals: not kept\n\nCoefficients:",
    if (any(x$aliased)) paste0(" (", sum(x$aliased), " not defined because of singularities)"),
    "\n",
    sep = ""
  )
  stats::printCoefmat(table, digits = digits, na.print = "NA", ...)
  test <- x$fstatistic
  writeLines(c(
    "",
    paste(
      "Residual standard error:", format(signif(x$sigma, digits)), "on", show_count(x$df[2L]),
      "degrees of freedom"
    ),
    if (x$n_dropped > 0) paste0("  (", show_count(x$n_dropped), " incomplete rows dropped)"),
    if (!is.null(test)) {
      p <- stats::pf(test[[1L]], test[[2L]], test[[3L]], lower.tail = FALSE)
      paste0(
        "Multiple R-squared:  ", brief(x$r.squared), ",\tAdjusted R-squared:  ",
        brief(x$adj.r.squared), " \nF-statistic: ", brief(test[[1L]]), " on ", test[[2L]],
        " and ", show_count(test[[3L]]), " DF,  p-value: ", format.pval(p, digits)
      )
    },
    ""
  ))
  if (!is.null(x$correlation)) {
    cat("Correlation of Coefficients:\n")
    print(if (x$symbolic.cor) stats::symnum(x$correlation) else round(x$correlation, 2L))
  }
  invisible(x)
}
