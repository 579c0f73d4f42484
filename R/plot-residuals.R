# The scenes of a whole model's residuals, numbered as plot.lm() has them.

residual_scenes <- function(model, which) {
  check_model_has_rows(model, "It has no residuals to draw.")
  if (!is.numeric(which) || length(which) == 0L || !all(which %in% 1:6)) {
    abort_argument("which", "whole numbers from 1 to 6", which)
  }
  model$na.action <- NULL
  is_used <- if (is.null(weights(model))) TRUE else weights(model) > 0
  is_discrete <- has_count_distribution(model)
  misfit <- unname(if (is_discrete) quantile_residuals(model)[is_used] else rstandard(model))
  label <- if (is_discrete) "Quantile residuals" else "Standardised residuals"
  eta <- unname(if (is_glm(model)) model$linear.predictors else model$fitted.values)[is_used]
  along <- if (is_glm(model)) "Linear predictor" else "Fitted values"
  do.call(c, lapply(unique(which), function(k) {
    switch(k,
      list(scatter_scene(eta, misfit, along, label)),
      list(quantile_scene(misfit, label)),
      list(scatter_scene(eta, sqrt(abs(misfit)), along, "Root of the residuals' size", NULL)),
      list(scatter_scene(
        seq_len(row_count(model))[is_used], cooks.distance(model), "Row", "Cook's distance"
      )),
      list(scatter_scene(hatvalues(model), misfit, "Leverage", label)),
      residuals_along_splines(model, misfit, is_used, label)
    )
  }))
}

residuals_along_splines <- function(model, misfit, is_used, label) {
  variables <- model_variables(model)
  if (!any(variables$is_spline)) abort("argument", "The model has no spline term.")
  lapply(which(unname(variables$is_spline)), function(index) {
    found <- read_model_term(variables, index)
    x <- on_axis(fitted_points(found, variables$source)[is_used], found$axis)
    scatter_scene(
      x, misfit, if (is.null(found$variable)) found$label else deparse1(found$variable), label
    )
  })
}

# Points, with their local mean as the line.
scatter_scene <- function(x, y, xlab, ylab, baseline = 0) {
  axis <- axis_of(x)
  is_known <- is.finite(y)
  if (!any(is_known)) {
    abort("argument", "The model fits every row exactly, so it has no residuals to draw.")
  }
  x <- as.double(x)[is_known]
  y <- unname(y)[is_known]
  trend <- stats::lowess(x, y, f = 0.4, iter = 0L)
  shown <- even_sample(length(x), 400L)
  lines <- cbind(long_frame(trend$x[shown], trend$y[shown], axis, "1"), run = 1L)
  scene <- c(line_style("1"), list(lines = lines, xlab = xlab, ylab = ylab, baseline = baseline))
  with_data(scene, x, y, axis, "1")
}

quantile_scene <- function(misfit, label) {
  misfit <- sort(misfit)
  normal <- stats::qnorm(stats::ppoints(length(misfit)))
  scene <- scatter_scene(normal, misfit, "Normal quantiles", label, NULL)
  scene$lines$value <- scene$lines$x
  scene
}
