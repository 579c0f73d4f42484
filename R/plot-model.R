#' Plot the spline terms of a model
#'
#' Draws a panel for each spline term of a [spline_lm()], a [spline_glm()] or a
#' [spline_gam()]: its part of the linear predictor, with a confidence band. The panels share their
#' y axis, and those of an additive model give their edf.
#'
#' If the model has an intercept, each term is centred on its mean over the data,
#' as in [termplot()]. The means of an additive model, or of one fitted to chunks, are
#' weighted by any prior weights. A curve runs over its data; only a natural one
#' goes beyond its boundary knots.
#'
#' A product of two splines, with its main effects, is a map. Any other term in interactions has a
#' curve for each level of a factor, and for each quartile of a number or of another spline's
#' variable. The curves add up all the
#' terms that are made of those variables alone, so the gaps between them count too.
#' A message names any term that has no such curves: one that interacts with a
#' matrix, with a number made from its own variable, with a number in a model fitted
#' to chunks, or in more than 100 ways.
#'
#' Where groups have random slopes or curves along a term, up to 30 of theirs are drawn in grey.
#'
#' `plot()` fills the panels that [par()] or [layout()] has set up. If there are
#' none, it arranges up to nine on a page.
#'
#' `lines()` adds a model of one variable, or of one spline term, to a plot of its data. It draws
#' the scale of the response, against the variable as the term has it.
#'
#' @section Residual plots:
#' For the diagnostic plots of [plot.lm()], give any of its arguments, as in
#' `plot(fit, which = 1:2)` or `plot(fit, 1)`. A model with no spline term gets them too.
#'
#' An additive model, and `autoplot()`, take only `which`: 1 for the residuals against the linear
#' predictor, 2 for their normal quantiles, 3 for their size, 4 for Cook's distances, 5 against the
#' leverages, and 6 along each spline's variable. Counts and 0/1 responses have randomised quantile
#' residuals, which are standard normal if the model is right. Call [set.seed()] to repeat them.
#'
#' @inheritParams bsplinec-plot
#' @inheritParams bsplinec-ggplot2
#' @param x,object A `spline_lm`, a `spline_glm` or a `spline_gam`.
#' @param ... For `plot()`, graphical parameters for every panel, such as `col` and
#'   `ylim`. For `autoplot()`, must be empty.
#' @param terms Character vector: the terms to draw, each as the formula has it or
#'   by its variable. `NULL` draws all. `"x:z"` is the map of a product, and `"x"` its slices.
#' @param select Whole numbers, or `NULL`: which of the panels to draw, as in mgcv.
#' @param type String: `"terms"` for centred terms; `"link"` for curves with their level, as from
#'   [`as_bspline(intercept = TRUE)`][as_bspline]; or `"response"` for those on the scale of the
#'   data.
#' @param unconditional Logical, for an additive model: allow for the error of its `lambda`?
#' @param shared Logical: do the panels share their y axis? Derivatives never do.
#' @param which Whole numbers from 1 to 6, or `NULL`: the residual plots to draw.
#' @param deriv Whole number: the order of derivative to draw.
#' @param residuals Logical: draw the partial residuals, which are the working residuals
#'   added to the curve? With `type = "response"` they are the observed less the fitted values.
#' @param n Whole number: how many evenly spaced points to evaluate.
#' @return `plot()` returns `x`, invisibly. `autoplot()` returns a ggplot, with a
#'   facet for each term.
#' @section Errors:
#' `argument` for a term that is not found, or if there is none to draw. See
#' [bsplinec-errors].
#' @seealso [as_bspline()] for a term as a curve.
#' @examples
#' plot(spline_lm(Ozone ~ ns(Temp, 4) + ns(Wind, 4), airquality), residuals = TRUE)
#' plot(spline_gam(stations ~ bs(mag), poisson, quakes), type = "response")
#' plot(spline_gam(depth ~ bs(long, df = 8) * bs(lat, df = 8), data = quakes))
#' plot(spline_lm(weight ~ ns(Time, 3) * Diet, ChickWeight))
#' plot(spline_glm(case ~ ns(age, 3) + spontaneous, binomial, infert), deriv = 1)
#' @export
plot.spline_lm <- function(x, ..., terms = NULL, deriv = 0, knots = TRUE, level = 0.95,
                           n = 401, rug = TRUE, residuals = FALSE, type = "terms", transform = NULL,
                           interval = "confidence", unconditional = FALSE, select = NULL,
                           too.far = NULL, shared = TRUE) {
  given <- dots_names(...)
  has_first <- identical(given[1L], "")
  if (has_first && is.character(..1)) {
    terms <- ..1
  } else if (has_first || any(given %in% diagnostic_arguments()) ||
               (missing(terms) && !any(model_variables(check_model(x))$is_spline))) {
    plot_diagnostics(check_model_has_rows(x), ...)
    return(invisible(if (is_penalised(x)) x))
  }
  graphics <- list(...)[setdiff(seq_along(given), c(which(has_first), heed_plot_dots(...)))]
  # One letter is R's own kind of line.
  if (is_string(type) && nchar(type) == 1L) {
    graphics$type <- type
    type <- "terms"
  }
  scenes <- do.call(model_scenes, c(list(x), mget(scene_arguments)), quote = TRUE)
  draw_panels(scenes, as_flag(knots, "knots"), as_flag(shared, "shared") && deriv == 0, graphics)
  invisible(x)
}

scene_arguments <- names(formals(model_scenes))[-1L]

# `graphics` are the user's parameters. Among curves, a map takes only the title.
draw_panels <- function(scenes, knots, is_shared, graphics) {
  are_maps <- vapply(scenes, is_map, NA)
  if (length(scenes) > 1L && all(graphics::par("mfrow") == 1L)) {
    # Setting `mfrow` resets `cex` and `mex`, so they are restored after it.
    old <- graphics::par(c("mfrow", "cex", "mex", "mar"))
    on.exit(graphics::par(old))
    size <- graphics::par("din")
    graphics::par(mfrow = panel_grid(min(length(scenes), 9L), size[1L] / size[2L]))
    top <- if (!is.null(graphics[["main"]])) 3.1 else if (any(are_maps)) 1.6 else 1.1
    graphics::par(mar = c(4.1, 4.1, top, if (any(are_maps)) 2.6 else 1.1))
  }
  if (length(scenes) > prod(graphics::par("mfrow")) && grDevices::dev.interactive()) {
    asked <- grDevices::devAskNewPage(TRUE)
    on.exit(grDevices::devAskNewPage(asked), add = TRUE)
  }
  for_maps <- graphics[all(are_maps) | names(graphics) == "main"]
  if (is_shared && is.null(graphics[["ylim"]]) && sum(!are_maps) > 1L) {
    graphics$ylim <- shared_range(scenes[!are_maps], graphics[["xlim"]])
  }
  for (scene in scenes) {
    draw <- if (is_map(scene)) draw_map_scene else draw_scene
    do.call(
      draw, c(list(scene, knots = knots), if (is_map(scene)) for_maps else graphics), quote = TRUE
    )
  }
}

shared_range <- function(scenes, xlim) range(vapply(scenes, scene_range, numeric(2L), xlim))

#' @rdname plot.spline_lm
#' @export
lines.spline_lm <- function(x, ..., n = 401) {
  scene <- whole_line_scene(check_model(x), n)
  if (is.null(scene)) {
    scenes <- model_scenes(x, level = NULL, n = n, type = "response")
    scene <- scenes[[1L]]
    if (length(scenes) > 1L || is_map(scene)) {
      abort(
        "argument", "The model has several spline terms, so it is no one line.\n",
        "Use lines(as_bspline(model, \"x\", intercept = TRUE))."
      )
    }
    if (!is.null(x[["offset"]]) || isTRUE(x[["has_offset"]])) {
      inform("The line is for an offset of 0.")
    }
    if (!is.name(label_code(scene$xlab))) inform("The line is drawn against `", scene$xlab, "`.")
  }
  draw_with(draw_lines, list(scene = scene), ...)
  invisible(x)
}

#' @export
lines.spline_gam <- function(x, ...) lines.spline_lm(check_gam(x), ...)

# The line of a model whose terms are all of one variable that its frame has; or NULL.
whole_line_scene <- function(model, n) {
  model$groups <- NULL
  variables <- model_variables(model)
  typed <- c(variables$typed[-1L], model$call$offset)
  is_outline <- variables$labels[-1L] %in% names(model$layout$bases)
  typed[which(is_outline)] <- lapply(typed[which(is_outline)], function(code) {
    code[[points_position(code)]]
  })
  name <- unique(unlist(lapply(typed, all.vars)))
  x <- if (length(name) == 1L) model[["frame"]][[1L + match(name, vapply(typed, deparse1, ""))]]
  if (is.numeric(unclass(x)) && !is.factor(x) && NCOL(x) == 1L) {
    axis <- axis_of(x)
    ends <- range(as_numbers(x, name))
    knots <- unlist(lapply(model$layout$bases, function(basis) term_knots(term_of(basis))))
    points <- sort(c(even_points(ends, n), knots[knots > ends[1L] & knots < ends[2L]]))
    values <- predict(model, stats::setNames(list(on_axis(points, axis)), name), type = "response")
    c(line_style("1"), list(lines = cbind(long_frame(points, values, axis, "1"), run = 1L)))
  }
}

#' @export
plot.spline_gam <- function(x, ...) {
  plot.spline_lm(check_gam(x), ...)
  invisible(x)
}

#' @exportS3Method ggplot2::autoplot
autoplot.spline_gam <- function(object, ...) { # nolint: object_name.
  autoplot.spline_lm(check_gam(object), ...)
}

# Through our own influence(), R's plots form nothing dense.
plot_diagnostics <- function(model, ...) {
  if (is_penalised(model)) {
    return(plot_residuals(model, ...))
  }
  plot_lm <- get("plot.lm", asNamespace("stats"))
  if (has_own_influence(model)) plot_lm(model, ...) else plot(as_plain_model(model), ...)
}

plot_residuals <- function(model, which = c(1L, 2L, 3L, 5L), ...) {
  others <- intersect(dots_names(...), diagnostic_arguments())
  if (length(others) > 0L) {
    abort(
      "argument", "The residual plots of a spline_gam() take `which`, but not `", others[1L], "`."
    )
  }
  graphics <- list(...)[setdiff(seq_len(...length()), heed_plot_dots(...))]
  draw_panels(residual_scenes(model, which), FALSE, FALSE, graphics)
}

# The arguments that only plot.lm() has.
diagnostic_arguments <- function() {
  setdiff(names(formals(get("plot.lm", asNamespace("stats")))), c("x", "main", "..."))
}

# The rows and columns that give the largest panels of a pleasant shape.
panel_grid <- function(count, aspect) {
  rows <- seq_len(count)
  columns <- ceiling(count / rows)
  best <- which.max(pmin(aspect / columns / 1.2, 1 / rows))
  c(rows[best], columns[best])
}

#' @rdname plot.spline_lm
#' @exportS3Method ggplot2::autoplot
autoplot.spline_lm <- function(object, ..., terms = NULL, deriv = 0, # nolint: object_name.
                               knots = TRUE, level = 0.95, n = 401, rug = TRUE, residuals = FALSE,
                               type = "terms", transform = NULL, interval = "confidence",
                               unconditional = FALSE, select = NULL, too.far = NULL, shared = TRUE,
                               which = NULL, xlim = NULL) {
  reject_dots(...)
  knots <- as_flag(knots, "knots")
  scenes <- if (is.null(which)) {
    do.call(model_scenes, c(list(object), mget(scene_arguments)), quote = TRUE)
  } else {
    residual_scenes(object, which)
  }
  if (length(scenes) == 1L) {
    return(ggplot_scene(scenes[[1L]], knots, xlim))
  }
  if (!is.null(xlim)) abort("argument", "`xlim` is for one panel.\nChoose it with `terms`.")
  ggplot_facets(scenes, knots, as_flag(shared, "shared") && deriv == 0 && is.null(which))
}
