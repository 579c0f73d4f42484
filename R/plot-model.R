#' Plot the spline terms of a model
#'
#' Draws a panel for each spline term of a [spline_lm()], a [spline_glm()] or a
#' [spline_gam()]: its part of the linear predictor, with a pointwise confidence band.
#'
#' If the model has an intercept, each term is centred on its mean over the data,
#' as in [termplot()]. The means of an additive model, or of one fitted to chunks, are
#' weighted by any prior weights. A curve runs over its data; only a natural one
#' goes beyond its boundary knots.
#'
#' A term in interactions has a curve for each level of a factor, and for each
#' quartile of a number or of another spline's variable. The curves add up all the
#' terms that are made of those variables alone, so the gaps between them count too.
#' A message names any term that has no such curves: one that interacts with a
#' matrix, with a number made from its own variable, with a number in a model fitted
#' to chunks, or in more than 100 ways.
#'
#' `plot()` fills the panels that [par()] or [layout()] has set up. If there are
#' none, it arranges up to nine on a page.
#'
#' For the diagnostic plots of [plot.lm()], give any of its arguments, as in
#' `plot(fit, which = 1:2)` or `plot(fit, 1)`. A model with no spline term gets them too.
#'
#' @inheritParams bsplinec-plot
#' @param x,object A `spline_lm` or a `spline_glm`.
#' @param ... For `plot()`, graphical parameters for every panel, such as `col` and
#'   `ylim`. For `autoplot()`, must be empty.
#' @param terms Character vector: the terms to draw, each as the formula has it or
#'   by its variable. `NULL` draws all.
#' @param deriv Whole number: the order of derivative to draw.
#' @param residuals Logical: draw the partial residuals, which are the working residuals
#'   added to the curve?
#' @param n Whole number: how many evenly spaced points to evaluate.
#' @return `plot()` returns `x`, invisibly. `autoplot()` returns a ggplot, with a
#'   facet for each term.
#' @section Errors:
#' `argument` for a term that is not found, or if there is none to draw. See
#' [bsplinec-errors].
#' @seealso [as_bspline()] for a term as a curve.
#' @examples
#' plot(spline_lm(Ozone ~ ns(Temp, 4) + ns(Wind, 4), airquality), residuals = TRUE)
#' plot(spline_lm(weight ~ ns(Time, 3) * Diet, ChickWeight))
#' plot(spline_glm(case ~ ns(age, 3) + spontaneous, binomial, infert), deriv = 1)
#' @export
plot.spline_lm <- function(x, ..., terms = NULL, deriv = 0, knots = TRUE, level = 0.95,
                           n = 401, rug = TRUE, residuals = FALSE) {
  given <- dots_names(...)
  is_diagnostic <- (...length() > 0L && !nzchar(c(given, "")[1L])) ||
    any(given %in% diagnostic_arguments()) ||
    (missing(terms) && !any(model_variables(check_model(x))$is_spline))
  if (is_diagnostic) {
    if (is_penalised(x)) refuse_penalised()
    return(invisible(plot_diagnostics(check_model_has_rows(x), ...)))
  }
  knots <- as_flag(knots, "knots")
  scenes <- model_scenes(x, terms, deriv, level, n, rug, residuals)
  if (length(scenes) > 1L && all(graphics::par("mfrow") == 1L)) {
    # Setting `mfrow` resets `cex` and `mex`, so they are restored after it.
    old <- graphics::par(c("mfrow", "cex", "mex", "mar"))
    on.exit(graphics::par(old))
    size <- graphics::par("din")
    graphics::par(mfrow = panel_grid(min(length(scenes), 9L), size[1L] / size[2L]))
    graphics::par(mar = c(4.1, 4.1, if ("main" %in% names(list(...))) 3.1 else 1.1, 1.1))
  }
  if (length(scenes) > prod(graphics::par("mfrow")) && grDevices::dev.interactive()) {
    asked <- grDevices::devAskNewPage(TRUE)
    on.exit(grDevices::devAskNewPage(asked), add = TRUE)
  }
  ignored <- heed_plot_dots(...)
  for (scene in scenes) {
    if (length(ignored) == 0L) {
      draw_scene(scene, knots, ...)
    } else {
      do.call(draw_scene, c(list(scene, knots), list(...)[-ignored]), quote = TRUE)
    }
  }
  invisible(x)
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
  plot_lm <- get("plot.lm", asNamespace("stats"))
  if (has_own_influence(model)) plot_lm(model, ...) else plot(as_plain_model(model), ...)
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
                               knots = TRUE, level = 0.95, n = 401, rug = TRUE, residuals = FALSE) {
  reject_dots(...)
  knots <- as_flag(knots, "knots")
  scenes <- model_scenes(object, terms, deriv, level, n, rug, residuals)
  if (length(scenes) == 1L) ggplot_scene(scenes[[1L]], knots) else ggplot_facets(scenes, knots)
}

ggplot_facets <- function(scenes, knots) {
  panels <- make.unique(vapply(scenes, function(scene) wrap_label(scene$xlab, 30L), ""), " ")
  # One scale of colours serves all facets, so each curve's name says what it is of.
  names_of <- function(scene) {
    labels <- levels(scene$lines$curve)
    if (length(labels) == 1L) "term" else paste0(scene$heading, ": ", labels)
  }
  layers <- Map(scene = scenes, panel = panels, function(scene, panel) {
    scene_layers(scene, knots, function(frame) {
      frame$x <- as.double(frame$x)
      frame$panel <- factor(panel, panels)
      if (!is.null(frame$curve)) frame$curve <- names_of(scene)[frame$curve]
      frame
    })
  })
  colours <- unlist(lapply(scenes, function(s) stats::setNames(s$colours, names_of(s))))
  colours <- colours[!duplicated(names(colours))]
  legend <- unique(unlist(lapply(scenes, function(s) if (!is.null(s$legend)) names_of(s))))
  if (length(legend) > 0L) {
    colours[names(colours) == "term"] <- "grey25"
    colours[legend] <- if (length(legend) <= max_named_curves) {
      line_colours(length(legend))
    } else {
      grDevices::hcl.colors(length(legend), "Dark 3")
    }
  }
  ggplot2::ggplot(mapping = map_columns(x = "x", y = "value")) +
    unname(layers) +
    curve_scales(colours, legend) +
    ggplot2::scale_x_continuous(breaks = facet_breaks(scenes)) +
    ggplot2::facet_wrap("panel", scales = "free", strip.position = "bottom") +
    ggplot2::labs(x = NULL, y = wrap_label(scenes[[1L]]$ylab), colour = NULL) +
    ggplot2::theme(strip.placement = "outside", strip.background = ggplot2::element_blank())
}

# Facets share one kind of scale, so one of dates is known by its limits.
facet_breaks <- function(scenes) {
  ranges <- lapply(scenes, function(scene) range(scene$lines$x))
  function(limits) {
    distances <- vapply(ranges, function(ends) sum(abs(as.double(ends) - limits)), 0)
    axis <- axis_of(ranges[[which.min(distances)]])
    if (is.null(axis) || inherits(axis, "difftime")) {
      return(pretty(limits, 4L))
    }
    breaks <- pretty(on_axis(limits, axis), 5L)
    stats::setNames(as.double(breaks), attr(breaks, "labels"))
  }
}
