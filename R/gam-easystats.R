# Additive models in insight, parameters, performance and ggeffects. insight knows models by a list
# of classes, so each generic that asks that list has a method here.

#' @rawNamespace S3method(insight::find_statistic, spline_gam, statistic_of_model)
#' @exportS3Method insight::get_statistic
get_statistic.spline_gam <- function(x, ...) { # nolint: object_name.
  table <- coefficient_table(check_gam(x))
  structure(
    data.frame(Parameter = rownames(table), Statistic = unname(table[, 3L])),
    statistic = statistic_of_model(x)
  )
}

#' @exportS3Method insight::get_df
get_df.spline_gam <- function(x, type = "residual", ...) { # nolint: object_name.
  switch(c(type, "residual")[1L],
    model = attr(logLik(x), "df"),
    normal = Inf,
    wald = if (has_fixed_dispersion(x)) Inf else x$df.residual,
    x$df.residual
  )
}

#' @exportS3Method insight::get_loglikelihood
get_loglikelihood.spline_gam <- function(x, ...) logLik(x) # nolint: object_name.

#' @exportS3Method insight::find_transformation
find_transformation.spline_gam <- function(x, ...) { # nolint: object_name, object_length.
  insight::find_transformation(deparse1(x$terms[[2L]]))
}

#' @exportS3Method insight::get_datagrid
get_datagrid.spline_gam <- function(x, ..., data = NULL) { # nolint: object_name.
  if (is.null(data)) data <- insight::get_predictors(x)
  insight::get_datagrid(data, ...)
}

#' @exportS3Method parameters::standard_error
standard_error.spline_gam <- function(model, vcov = NULL, # nolint: object_name.
                                      vcov_args = NULL, ...) {
  errors <- sqrt(diag(asked_covariance(model, vcov, vcov_args)))
  data.frame(Parameter = names(errors), SE = unname(errors))
}

asked_covariance <- function(model, given, arguments) {
  if (is.null(given)) {
    vcov(model, complete = FALSE)
  } else {
    insight::get_varcov(model, vcov = given, vcov_args = arguments)
  }
}

# The coefficients of a penalised term mean little, so its rows give way to one, with its test.
#' @exportS3Method parameters::model_parameters
model_parameters.spline_gam <- function(model, ...) { # nolint: object_name.
  table <- NextMethod()
  labels <- intersect(names(model$edf), term_labels(model)[model$penalised$term])
  columns <- names(model$coefficients)[model$assign %in% match(labels, term_labels(model))]
  kept <- which(!table$Parameter %in% columns)
  shown <- table[c(kept, rep(NA, length(labels))), , drop = FALSE]
  added <- length(kept) + seq_along(labels)
  shown$Parameter[added] <- labels
  shown$p[added] <- smooth_table(model)[labels, 4L]
  attributes(shown) <- replace(attributes(table), "row.names", list(seq_len(nrow(shown))))
  attr(shown, "pretty_names")[labels] <- attr(shown, "pretty_labels")[labels] <- labels
  shown
}

# The measure that performance takes for an lm or a glm of the same family.
#' @exportS3Method performance::r2
r2.spline_gam <- function(model, ...) { # nolint: object_name.
  check_gam(model)
  kind <- model$family$family[1L]
  shares <- if (kind == "gaussian") {
    left <- model$deviance / model$null.deviance
    c(R2 = 1 - left, R2_adjusted = 1 - left * model$df.null / model$df.residual)
  } else if (kind == "binomial" && all(model$y %in% 0:1)) {
    c(R2_Tjur = diff(unname(tapply(model$fitted.values, model$y, mean))))
  } else {
    gains <- expm1((c(model$deviance, 0) - model$null.deviance) / model$nobs)
    c(R2_Nagelkerke = gains[1L] / gains[2L])
  }
  titles <- c(
    R2 = "R2", R2_adjusted = "adjusted R2", R2_Tjur = "Tjur's R2", R2_Nagelkerke = "Nagelkerke's R2"
  )
  structure(
    Map(stats::setNames, shares, titles[names(shares)]),
    model_type = "Additive", class = if (kind == "gaussian") "r2_generic" else "r2_pseudo"
  )
}

#' @exportS3Method performance::model_performance
model_performance.spline_gam <- function(model, metrics = "all", ...) { # nolint: object_name.
  df <- attr(logLik(model), "df")
  # performance gives the likelihood of a transformed response on the scale of the data.
  is_transformed <- !is_glm(model) && !all(find_transformation.spline_gam(model) == "identity")
  jacobian <- sum(if (is_transformed) insight::get_loglikelihood_adjustment(model))
  criteria <- stats::AIC(model, k = 0) - 2 * jacobian +
    df * c(AIC = 2, AICc = 2 * model$nobs / (model$nobs - df - 1), BIC = log(model$nobs))
  values <- c(
    as.list(criteria), lapply(r2.spline_gam(model), unname),
    if (has_rows(model)) list(RMSE = sqrt(mean((model$y - model$fitted.values)^2))),
    Sigma = sqrt(model$deviance / model$df.residual)
  )
  if (identical(metrics, "common")) metrics <- c("AIC", "BIC", "R2", "RMSE")
  is_asked <- "all" %in% metrics | toupper(sub("_.*", "", names(values))) %in% toupper(metrics)
  structure(as.data.frame(values[is_asked]), class = c("performance_model", "data.frame"))
}

#' @exportS3Method ggeffects::get_predictions
get_predictions.spline_gam <- function(model, data_grid = NULL, terms = NULL, # nolint: object_name.
                                       ci_level = 0.95, vcov = NULL, vcov_args = NULL,
                                       interval = "confidence", bias_correction = FALSE, ...) {
  is_future <- identical(interval, "prediction")
  if (isTRUE(bias_correction) || is_future && is_glm(model)) {
    abort(
      "argument", "A spline_gam() has no `bias_correction`, and only a Gaussian one has ",
      "`interval = \"prediction\"`."
    )
  }
  # A random term counts only if its factor is one of the `terms` asked for.
  focal <- sub("[[:space:]]*[[].*", "", terms)
  is_asked <- function(group) all(unlist(lapply(group$parts[[1L]]$keys, all.vars)) %in% focal)
  model$groups <- if (any(vapply(model[["groups"]], is_asked, NA))) Filter(is_asked, model$groups)
  link <- predict(model, data_grid, se.fit = TRUE)
  if (!is.null(vcov)) {
    covariance <- asked_covariance(model, vcov, vcov_args)
    columns <- predict(model, data_grid, "lpmatrix")[, colnames(covariance), drop = FALSE]
    link$se.fit <- sqrt(rowSums(columns %*% covariance * columns))
  }
  errors <- unname(sqrt(link$se.fit^2 + is_future * model_dispersion(model)))
  is_wanted <- is_number(ci_level)
  reach <- if (is_wanted) t_quantile(ci_level, get_df.spline_gam(model, "wald")) * errors else NA
  means <- lapply(list(0, -reach, reach), function(by) model$family$linkinv(unname(link$fit) + by))
  data_grid[c("predicted", "conf.low", "conf.high")] <-
    list(means[[1L]], do.call(pmin, means[-1L]), do.call(pmax, means[-1L]))
  structure(data_grid, std.error = errors)
}
