# broom's three tables of a whole model. The methods are registered when generics loads.

as_tidy_table <- function(columns) {
  need_package("tibble", "a tidy table")
  tibble::as_tibble(lapply(columns, function(x) if (is.object(x) || is.array(x)) x else unname(x)))
}

#' @exportS3Method generics::tidy
tidy.spline_lm <- function(x, conf.int = FALSE, conf.level = 0.95, # nolint: object_name.
                           exponentiate = FALSE, ...) {
  names <- as.character(names(coef(x)))
  tests <- coefficient_table(x)[match(seq_along(names), kept_columns(x)), , drop = FALSE]
  shown <- if (as_flag(exponentiate, "exponentiate")) exp else identity
  columns <- list(
    term = names, estimate = shown(tests[, 1L]), std.error = tests[, 2L], statistic = tests[, 3L],
    p.value = tests[, 4L]
  )
  if (as_flag(conf.int, "conf.int")) {
    limits <- shown(confint(x, level = conf.level))
    columns[c("conf.low", "conf.high")] <- list(limits[, 1L], limits[, 2L])
  }
  as_tidy_table(columns)
}

#' @exportS3Method generics::glance
glance.spline_lm <- function(x, ...) { # nolint: object_name.
  likelihood <- logLik(x)
  own <- if (is_glm(x)) {
    unclass(x)[c("null.deviance", "df.null")]
  } else {
    explained <- explained_variation(x)
    test <- c(explained$fstatistic, rep(NA_real_, 3L))
    c(explained[c("r.squared", "adj.r.squared")], list(
      sigma = sigma(x), statistic = test[1L],
      p.value = stats::pf(test[1L], test[2L], test[3L], lower.tail = FALSE), df = test[2L]
    ))
  }
  as_tidy_table(c(own, list(
    logLik = as.vector(likelihood), AIC = stats::AIC(likelihood), BIC = stats::BIC(likelihood)
  ), unclass(x)[c("deviance", "df.residual", "nobs")]))
}

#' @exportS3Method generics::augment
augment.spline_lm <- function(x, data = model.frame(x), newdata = NULL, # nolint: object_name.
                              se_fit = FALSE, interval = "none", conf.level = 0.95,
                              type.predict = NULL, type.residuals = "deviance", ...) {
  if (is.null(newdata)) {
    check_model_has_rows(x, "Give `newdata`.")
    # Rows that the fit dropped are in the result only if they are in `data`.
    if (!is.null(x$na.action)) {
      class(x$na.action) <- if (NROW(data) > row_count(x)) "exclude" else "omit"
    }
  }
  shown <- if (is.null(newdata)) data else newdata
  if (!is.data.frame(shown)) abort_argument("data", "a data frame", shown)
  if (is.null(type.predict)) type.predict <- if (is_glm(x)) "link" else "response"
  predicted <- predict(
    x, newdata,
    type = type.predict, se.fit = TRUE, interval = interval, level = conf.level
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
  if (!is_glm(model) && all(all.vars(response) %in% names(newdata))) {
    list(.resid = in_formula(eval(response, newdata, environment(model$terms)) - fitted))
  }
}

row_diagnostics <- function(model, type) {
  influence <- influence(model, do.coef = FALSE)
  misfit <- residuals(model, if (is_glm(model)) type else "response")
  # Rows of zero weight have no influence.
  weighted <- setdiff(seq_along(misfit), which(weights(model) == 0))
  spread <- function(values) replace(numeric(length(misfit)), weighted, values)
  list(
    .resid = misfit, .hat = spread(influence$hat), .sigma = spread(influence$sigma),
    .cooksd = spread(cooks.distance(model)),
    .std.resid = spread(if (is_glm(model)) rstandard(model, type = type) else rstandard(model))
  )
}
