# broom's three tables of a whole model or a fit. The methods are registered when generics loads.

as_tidy_table <- function(columns) {
  need_package("tibble", "a tidy table")
  tibble::as_tibble(lapply(columns, function(x) if (is.object(x) || is.array(x)) x else unname(x)))
}

#' @exportS3Method generics::tidy
tidy.spline_lm <- function(x, conf.int = FALSE, conf.level = 0.95, # nolint: object_name.
                           exponentiate = FALSE, ...) {
  heed_dots(...)
  names <- as.character(names(coef(x)))
  tests <- coefficient_table(x)[match(seq_along(names), kept_columns(x)), , drop = FALSE]
  tidy_table(x, names, tests, conf.int, conf.level, as_flag(exponentiate, "exponentiate"))
}

#' @exportS3Method generics::tidy
tidy.bsplinec_fit <- function(x, conf.int = FALSE, conf.level = 0.95, ...) { # nolint: object_name.
  heed_dots(...)
  errors <- c(coefficient_errors(x, error_scale(x)))
  tests <- coefficient_tests(c(x$coef), errors, min(error_df(x)))
  tidy_table(x, coefficient_labels(x), tests, conf.int, conf.level, FALSE)
}

tidy_table <- function(x, names, tests, has_limits, level, is_exponential) {
  shown <- if (is_exponential) exp else identity
  columns <- list(
    term = names, estimate = shown(tests[, 1L]), std.error = tests[, 2L], statistic = tests[, 3L],
    p.value = tests[, 4L]
  )
  if (as_flag(has_limits, "conf.int")) {
    limits <- shown(confint(x, level = level))
    columns[c("conf.low", "conf.high")] <- list(limits[, 1L], limits[, 2L])
  }
  as_tidy_table(columns)
}

#' @exportS3Method generics::glance
glance.bsplinec_fit <- function(x, ...) { # nolint: object_name.
  heed_dots(...)
  totals <- unclass(summary(x))
  likelihoods <- lapply(seq_along(x$rss), function(k) logLik(one_fit(x, k)))
  as_tidy_table(c(
    if (has_several_curves(x)) list(response = response_labels(x)),
    totals[c("r.squared", "adj.r.squared", "sigma", "edf", "gcv", "reml")],
    lapply(list(logLik = c, AIC = stats::AIC, BIC = stats::BIC), function(f) {
      vapply(likelihoods, f, 0)
    }),
    list(deviance = x$rss, df.residual = totals$df.residual, nobs = nobs(x))
  ))
}

#' @exportS3Method generics::augment
augment.bsplinec_fit <- function(x, data = fit_frame(x), ...) { # nolint: object_name.
  if (has_several_curves(check_fit(x))) abort("argument", "augment() takes a fit of one curve.")
  augment.spline_lm(x, data, ...)
}

# The rows that a fit was made from, under the names of their variables.
fit_frame <- function(fit) {
  points <- Map(function(at, s) on_axis(at, s$axis), data_points(fit), fit_axes(fit))
  columns <- stats::setNames(c(points, list(data_response(fit))), fit_labels(fit))
  columns$`(weights)` <- fit$data$weights
  list2DF(columns[c(length(points) + 1L, seq_along(columns)[-length(points) - 1L])])
}

#' @exportS3Method generics::augment
augment.spline_lm <- function(x, data = model.frame(x), newdata = NULL, # nolint: object_name.
                              se_fit = FALSE, interval = "none", conf.level = 0.95,
                              type.predict = NULL, type.residuals = "deviance", ...) {
  heed_dots(...)
  if (is.null(newdata)) {
    if (!is_fit(x)) check_model_has_rows(x, "Give `newdata`.")
    # Rows that the fit dropped are in the result only if they are in `data`.
    used <- length(if (is_fit(x)) x$data$x else x$residuals)
    if (!is.null(x$na.action)) class(x$na.action) <- if (NROW(data) > used) "exclude" else "omit"
  }
  shown <- if (is.null(newdata)) data else newdata
  if (!is.data.frame(shown)) abort_argument("data", "a data frame", shown)
  if (is.null(type.predict)) type.predict <- if (is_glm(x)) "link" else "response"
  predicted <- predict(
    x,
    newdata = newdata, type = type.predict, se.fit = TRUE, interval = interval, level = conf.level
  )
  fit <- as.matrix(predicted$fit)
  check_same_length(fit, shown, "fitted(x)", "data")
  added <- c(
    list(.fitted = fit[, 1L]), if (ncol(fit) == 3L) list(.lower = fit[, 2L], .upper = fit[, 3L]),
    if (as_flag(se_fit, "se_fit")) list(.se.fit = predicted$se.fit),
    if (is.null(newdata)) row_diagnostics(x, type.residuals) else new_residuals(x, shown, fit[, 1L])
  )
  labels <- row.names(shown)
  is_named <- !identical(labels, as.character(seq_along(labels)))
  columns <- as.list(shown)
  columns[names(added)] <- added
  as_tidy_table(c(if (is_named) list(.rownames = labels), columns))
}

new_residuals <- function(model, newdata, fitted) {
  response <- model$terms[[2L]]
  if (!is.null(response) && !is_glm(model) && all(all.vars(response) %in% names(newdata))) {
    list(.resid = in_formula(eval(response, newdata, environment(model$terms)) - fitted))
  }
}

row_diagnostics <- function(model, type) {
  misfit <- residuals(model, if (is_glm(model)) type else "response")
  # Rows of zero weight have no influence.
  weighted <- setdiff(seq_along(misfit), which(weights(model) == 0))
  spread <- function(values, idle = 0) replace(rep(idle, length(misfit)), weighted, values)
  c(
    list(.resid = misfit, .hat = spread(hatvalues(model))),
    if (!is_fit(model) && !is_penalised(model)) {
      list(.sigma = spread(influence(model, do.coef = FALSE)$sigma))
    },
    list(
      .cooksd = spread(cooks.distance(model)),
      .std.resid = spread(
        if (is_glm(model)) rstandard(model, type = type) else rstandard(model), NA_real_
      )
    )
  )
}
