#' Plot with ggplot2
#'
#' `ggplot2::autoplot()` draws a basis, a curve, a fit or a surface as
#' [plot()][bsplinec-plot] does, but marks no knots on a surface. A basis whose
#' values were changed is a scatter plot of its first two columns, as there.
#'
#' The methods are registered when ggplot2 is
#' loaded. [spline_fit()] also serves as the `method` of `geom_smooth()`, and
#' [as.data.frame()][as.data.frame.bspline] gives the data for a plot of your own.
#'
#' @inheritParams bsplinec-plot
#' @param object The object to draw.
#' @param xlim Two numbers or dates, or `NULL`: the part of a curve to show.
#' @param ... More curves, without names. Otherwise must be empty.
#' @return A ggplot.
#' @section Errors:
#' `argument`. See [bsplinec-errors].
#' @examples
#' if (requireNamespace("ggplot2", quietly = TRUE)) {
#'   library(ggplot2)
#'   print(autoplot(bs(0:10, df = 6)))
#'   ggplot(cars, aes(speed, dist)) +
#'     geom_point() +
#'     geom_smooth(method = spline_fit, method.args = list(df = 5))
#' }
#' @name bsplinec-ggplot2
NULL

#' @rdname bsplinec-ggplot2
#' @exportS3Method ggplot2::autoplot
autoplot.bsplinec_basis <- function(object, ..., knots = TRUE, n = 401) { # nolint: object_name.
  reject_dots(...)
  term <- drawable_term(object)
  if (!is.null(term)) {
    return(ggplot_scene(basis_scene(object, n, term), knots))
  }
  axes <- grDevices::xy.coords(object, NULL, deparse1(substitute(object)))
  ggplot2::ggplot(data.frame(x = axes$x, y = axes$y), map_columns(x = "x", y = "y")) +
    ggplot2::geom_point() +
    ggplot2::labs(x = axes$xlab, y = axes$ylab)
}

#' @rdname bsplinec-ggplot2
#' @exportS3Method ggplot2::autoplot
autoplot.bspline <- function(object, ..., deriv = 0, knots = TRUE, control = FALSE, level = 0.95,
                             n = 401, interval = "confidence", transform = NULL, legend = NULL,
                             rug = TRUE, xlim = NULL) {
  if (length(curves_among(...)) < ...length()) reject_dots(...)
  typed <- c(list(substitute(object)), as.list(substitute(list(...)))[-1L])
  scene <- overlaid_scene(
    object, list(...), typed, legend, deriv, n, control, level, interval, transform
  )
  if (!as_flag(rug, "rug")) scene$rug <- NULL
  ggplot_scene(scene, knots, xlim)
}

#' @exportS3Method ggplot2::autoplot
autoplot.ppoly <- autoplot.bspline

#' @rdname bsplinec-ggplot2
#' @exportS3Method ggplot2::autoplot
autoplot.bspline_surface <- function(object, ..., deriv = c(0, 0), n = 101, # nolint: object_name.
                                     too.far = NULL, transform = NULL) {
  reject_dots(...)
  ggplot_map(map_scene(object, n, deriv, too.far, transform))
}

ggplot_map <- function(scene) {
  ggplot2::ggplot(without_durations(mesh_frame(scene$mesh)), map_columns(x = "x", y = "y")) +
    map_layers(scene) +
    map_scale() +
    ggplot2::coord_cartesian(expand = FALSE) +
    ggplot2::labs(
      x = scene$xlab, y = scene$ylab, fill = wrap_label(c(scene$zlab, "z")[1L], 14L),
      subtitle = scene$note
    )
}

map_scale <- function() ggplot2::scale_fill_viridis_c(na.value = "transparent")

map_layers <- function(scene, prepare = without_durations) {
  frame <- prepare(mesh_frame(scene$mesh))
  marks <- scene$marks
  list(
    ggplot2::geom_raster(map_columns(y = "y", fill = "z"), frame),
    ggplot2::geom_contour(
      map_columns(y = "y", z = "z"), frame, colour = "white", alpha = 0.7, na.rm = TRUE
    ),
    if (!is.null(marks)) {
      ggplot2::geom_point(
        map_columns(y = "y"), prepare(marks$points),
        colour = marks$colour, fill = "white", shape = if (marks$are_few) 21 else 16,
        size = if (marks$are_few) 1.9 * mark_size(marks) else 0.4, stroke = 0.3
      )
    }
  )
}

map_columns <- function(...) do.call(ggplot2::aes, lapply(list(...), as.name))

# ggplot2 has no scale for a difftime.
without_durations <- function(frame) {
  is_duration <- vapply(frame, inherits, NA, "difftime")
  frame[is_duration] <- lapply(frame[is_duration], as.double)
  frame
}

ggplot_scene <- function(scene, knots, xlim = NULL) {
  if (is_map(scene)) {
    return(ggplot_map(scene))
  }
  colours <- stats::setNames(scene$colours, levels(scene$lines$curve))
  ggplot2::ggplot(without_durations(scene$lines), map_columns(x = "x", y = "value")) +
    scene_layers(scene, as_flag(knots, "knots")) +
    curve_scales(colours, scene$legend, names(colours)) +
    list(
      if (isTRUE(scene$is_log)) ratio_scale(),
      if (!is.null(xlim)) ggplot2::coord_cartesian(xlim, scene_range(scene, xlim))
    ) +
    ggplot2::labs(
      x = wrap_label(scene$xlab), y = wrap_label(scene$ylab), title = scene$title,
      subtitle = scene$note, colour = wrap_label(scene$heading, 20L)
    )
}

ratio_scale <- function() {
  ticks <- function(limits) grDevices::axisTicks(log10(limits), log = TRUE)
  ggplot2::scale_y_log10(breaks = ticks, labels = ratio_labels)
}

# The size of a ggplot is not known until it is printed.
wrap_label <- function(label, width = 40L) {
  if (!is.null(label)) paste(strwrap(elide(label, 2L * width), width + 1L), collapse = "\n")
}

curve_scales <- function(colours, legend, breaks = legend) {
  ggplot2::scale_colour_manual(
    values = colours, breaks = breaks[seq_along(legend)],
    labels = as.character(elide(as.character(legend), 32L)),
    guide = if (length(legend) == 0L) "none" else "legend"
  )
}

# A band takes its curve's colour, which leaves the scale of fills to a map.
band_layer <- function(scene, frame) {
  mapping <- map_columns(x = "x", ymin = "lwr", ymax = "upr", colour = "curve")
  mapping$fill <- do.call(ggplot2::aes, list(fill = quote(ggplot2::after_scale(colour))))$fill
  ggplot2::geom_ribbon(
    mapping, frame,
    alpha = band_alpha(scene), linetype = 0, inherit.aes = FALSE, na.rm = TRUE, show.legend = FALSE
  )
}

# `prepare()` may change each layer's frame.
scene_layers <- function(scene, knots, prepare = without_durations) {
  lines <- scene$lines
  lines$run <- as.integer(lines$curve) * max(lines$run) + lines$run
  data <- if (!is.null(scene$data)) {
    ggplot2::geom_point(
      data = prepare(scene$data), colour = point_colours(scene)[scene$data$curve],
      size = 2 * scene$point_size, shape = 16
    )
  }
  list(
    if (knots && length(scene$knots) > 0L) knot_layer(scene, prepare(data.frame(x = scene$knots))),
    term_layers(scene, prepare),
    if (!isTRUE(scene$is_interpolant)) data,
    if (!is.null(scene$groups)) {
      ggplot2::geom_path(
        map_columns(group = "run"), prepare(scene$groups), colour = group_colour, lwd = 0.3
      )
    },
    if (!is.null(scene$band)) band_layer(scene, prepare(scene$band)),
    if (!is.null(scene$control)) {
      list(
        ggplot2::geom_path(map_columns(group = "curve"), prepare(scene$control), linetype = 2),
        ggplot2::geom_point(data = prepare(scene$control), shape = 15)
      )
    },
    ggplot2::geom_path(
      map_columns(colour = "curve", group = "run"), prepare(lines),
      lwd = 0.45 * scene$width, na.rm = TRUE
    ),
    if (isTRUE(scene$is_interpolant)) data,
    if (!is.null(scene$reference)) {
      ggplot2::geom_point(data = prepare(scene$reference), shape = 21, fill = "white", size = 2)
    }
  )
}

term_layers <- function(scene, prepare) {
  list(
    if (!is.null(scene$baseline)) {
      frame <- prepare(data.frame(x = scene$lines$x[1L], value = scene$baseline))
      ggplot2::geom_hline(map_columns(yintercept = "value"), frame, colour = "grey40")
    },
    if (length(scene$rug) > 0L) {
      ggplot2::geom_rug(
        map_columns(x = "x"), prepare(data.frame(x = scene$rug)),
        colour = rug_colour(scene), length = ggplot2::unit(2, "mm"), inherit.aes = FALSE
      )
    }
  )
}

knot_layer <- function(scene, frame) {
  if (has_knot_rug(scene)) {
    ggplot2::geom_rug(
      map_columns(x = "x"), frame,
      sides = if (length(scene$rug) > 0L) "t" else "b", colour = "grey40",
      length = ggplot2::unit(2, "mm"), inherit.aes = FALSE
    )
  } else {
    ggplot2::geom_vline(map_columns(xintercept = "x"), frame, colour = "grey45", linetype = 3)
  }
}
