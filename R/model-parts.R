# What a model of rows in parts keeps in place of them.

# A frame's attributes that say what its columns are, and which of those are splines.
frame_outline <- function(frame) {
  c(attributes(frame)[c("terms", "bases")], list(splines = names(spline_variables(frame))))
}

row_margins <- function(source, family, outline) {
  frame <- structure(source$frame, terms = outline$terms, bases = outline$bases)
  frame_margins(frame, source$prior, outline$splines)
}

# The fields of a `fit` to a source in parts, which has used `df` degrees of freedom. It is a glm
# if it has a `control`. They take one more reading:
#   pearson         the statistic from which the dispersion comes
#   means, margins  of the columns and of an additive model's variables, with the prior weights
#   response_sums   those by which anova() knows the rows
#   extreme         how many means are at their limit
parts_fields <- function(fit, source, family, frame, df, control = NULL) {
  totals <- source$totals
  is_scaled <- !is.null(control) && is.null(known_dispersion(family$functions))
  last <- if (is_scaled) row_predictors(source, fit$last)
  outline <- if (!is.null(fit$search)) frame_outline(frame)
  sums <- over_rows(
    source, family, "sum_fit", fit$eta, last, fit$deviance, totals, outline,
    is.null(control)
  )
  n <- source$count
  has_intercept <- 0L %in% source$design$assign
  fields <- list(
    deviance = fit$deviance, nobs = n, df.residual = n - df, n_dropped = totals$dropped,
    sum_log_weights = totals$log_weights, means = sums$columns / totals$weight,
    margins = sums$margins, response_sums = c(n, totals$log_weights, sums$squares),
    null.deviance = sums$null, df.null = n - has_intercept, has_offset = !is.null(totals$offset)
  )
  if (!is.null(control)) {
    theta <- theta_fields(source, family, fit$eta)
    family$is_theta_free <- FALSE
    if (needs_null_fit(source)) {
      fields$null.deviance <- null_deviance(source, family, control, NULL, fit$eta)
    }
    fields <- c(fields, theta, fit[c("iter", "converged", "boundary")], list(
      family = family$functions, control = control, extreme = sums$extreme,
      pearson = c(fit$estimate[["pearson"]], sums$pearson)[1L],
      aic = sums$aic + 2 * (df + has_scale_in_aic(family$functions))
    ))
  }
  c(
    fit$estimate[!names(fit$estimate) %in% names(fields)], fields,
    readings = source$session$readings
  )
}

has_scale_in_aic <- function(family) {
  family$family[1L] %in% c("gaussian", "Gamma", "inverse.gaussian")
}

# A family's aic() takes its scale from the deviance, so each part is given its share of that.
sum_fit <- function(source, family, eta, last, deviance, totals, outline, is_linear) {
  prior <- if (is.null(source$prior)) rep.int(1, length(source$y)) else source$prior
  sums <- list(
    columns = column_sums(without_rest(source$design), prior),
    margins = if (!is.null(outline)) row_margins(source, family, outline),
    squares = sum(prior * (source$y - totals$y / totals$weight)^2)
  )
  if (is_linear) {
    level <- (0L %in% source$design$assign) * (totals$y - sum(totals$offset)) / totals$weight
    return(c(sums, null = sum(prior * (less_offset(source$y, source$offset) - level)^2)))
  }
  eta <- found_predictors(source, eta)
  mean <- working_values(source, family, eta, "mean")$mean
  rows <- c(source[c("y", "prior", "trials")], list(mean = mean))
  if (source$count < length(mean)) rows <- lapply(rows, `[`, prior > 0)
  functions <- family$functions
  is_gaussian <- functions$family[1L] == "gaussian"
  share <- if (is_gaussian) source$count / totals$count else sum(prior) / totals$weight
  are_single <- all(totals$mixed == 0, totals$log_weights == 0, totals$weight == totals$count)
  aic_at <- function(deviance) {
    functions$aic(
      rows$y, if (is.null(rows$trials)) 1 else rows$trials, rows$mean, rows$prior, deviance
    )
  }
  is_plain <- are_single && functions$family[1L] == "binomial"
  aic <- if (is_plain) deviance * share else aic_at(deviance * share)
  # An unknown family's parts add only if it has no scale.
  is_known <- is_plain || !is.null(family$distribution) || has_scale_in_aic(functions)
  if (!is_known && !identical(aic, aic_at(deviance + 1))) aic <- NA_real_
  c(sums, list(
    aic = aic - 2 * has_scale_in_aic(functions),
    pearson = if (!is.null(last)) pearson_squares(source, family, eta, last),
    null = constant_deviance(source, family, totals$y / totals$weight),
    extreme = as.double(count_extreme_means(functions, rows$mean))
  ))
}

count_extreme_means <- function(family, mean) {
  name <- sub("^quasi", "", family$family[1L])
  if (is.null(extreme_means(list(family = name), mean))) {
    return(0)
  }
  sum(mean < extreme_edge | name == "binomial" & mean > 1 - extreme_edge)
}

# The call, without any parts that do.call() put in it.
without_parts_given <- function(call) {
  if (!is.language(call$data)) call$data <- quote(parts)
  if (inherits(call$formula, "formula")) call$formula <- as.call(as.list(call$formula))
  call
}
