#' Plot a basis, a curve, a fit or a surface
#'
#' Dotted lines mark up to ten interior knots, and a rug up to 200. A curve's line
#' breaks where it jumps. The colours are safe for colour-blind readers.
#'
#' * An interpolant shows its points, if there are no more than 500.
#' * A fit shows its data (at most 20,000 values) and a pointwise confidence band.
#' * A model's term from [as_bspline()] has a band and a rug of its data. A contrast has
#'   a line at no effect, and a circle at its reference. `transform = exp` draws a ratio,
#'   on a logarithmic axis.
#' * `plot(a, b)` draws several curves together, and `add = TRUE` adds to a plot.
#' * Up to seven curves have a colour each and a legend. More are thin lines,
#'   shaded from the first to the last, without points or bands.
#' * A surface is an image with contours, ticks at its knots, and a colour key.
#'   The key is in the right margin, or in a corner if that is under two lines
#'   wide. No graphical parameter changes, so [points()] and [lines()] add to it.
#' * The map of a fitted surface marks its data, and is blank far from them.
#' * With `xlim`, the y axis covers only the part of a curve that shows.
#'
#' Dates show as dates. A plain `bs()` or `ns()` basis records none, as in the
#' splines package, unless its knots were given as dates.
#'
#' @param x The object to draw.
#' @param ... More curves, without names. Graphical parameters, such as `col`, `lwd`, `main`,
#'   `xlab` and `ylim`, or the arguments of [contour()], [image()] and [persp()].
#' @param deriv The order of derivative to draw: a whole number for a curve, and
#'   two for a surface.
#' @param knots Logical: mark the knots?
#' @param control Logical: draw the control polygon, which joins the coefficients
#'   at their knot averages?
#' @param too.far Number: how far from its data a fitted surface is drawn, as a share of the map's
#'   side. 0 draws all. `NULL` takes 0.05, or more for few data, and draws all of a full grid.
#' @param key Logical: draw the colour key?
#' @param zlab String or expression, or `NULL`: the title of the colour key.
#' @param level Number between 0 and 1, or `NULL` for no confidence band.
#' @param interval String: a band that is pointwise (`"confidence"`) or `"simultaneous"`.
#' @param transform Function, such as [exp()], or `NULL`: applied to a curve and its band.
#' @param legend Character vector, or `NULL`: a name for each curve.
#' @param rug Logical: mark the points of a term's data?
#' @param n Whole number: how many evenly spaced points to evaluate, on each axis.
#' @return `x`, invisibly. `persp()` returns its viewing matrix.
#' @section Errors:
#' `argument`. See [bsplinec-errors].
#' @seealso [plot.spline_lm()], [bsplinec-ggplot2].
#' @examples
#' plot(bs(0:10, df = 7, intercept = TRUE))
#'
#' s <- spline_interp(1:7, c(1, 3, 2, 5, 4, 4, 6))
#' plot(s, control = TRUE)
#' plot(s, deriv = 3)
#' plot(spline_fit(dist ~ speed, cars, df = 5))
#' risk <- glm(case ~ ns(age, 3) + spontaneous, binomial, infert)
#' plot(as_bspline(risk, ref = 30), transform = exp)
#'
#' sf <- surface_interp(volcano)
#' plot(sf)
#' persp(sf)
#' @name bsplinec-plot
NULL

#' @rdname bsplinec-plot
#' @export
plot.bspline <- function(x, ..., deriv = 0, knots = TRUE, control = FALSE, level = 0.95, n = 401,
                         interval = "confidence", transform = NULL, legend = NULL, rug = TRUE) {
  at <- curves_among(...)
  typed <- c(list(substitute(x)), as.list(substitute(list(...)))[at + 1L])
  others <- lapply(at, function(i) ...elt(i))
  scene <- overlaid_scene(x, others, typed, legend, deriv, n, control, level, interval, transform)
  if (!as_flag(rug, "rug")) scene$rug <- NULL
  at <- c(at, heed_plot_dots(...))
  if (length(at) == 0L) {
    draw_scene(scene, knots, ...)
  } else {
    do.call(draw_scene, c(list(scene, knots), list(...)[-at]), quote = TRUE)
  }
  invisible(x)
}

#' @export
plot.ppoly <- plot.bspline

#' @rdname bsplinec-plot
#' @export
lines.bspline <- function(x, ..., deriv = 0, n = 401, transform = NULL) {
  draw_with(draw_lines, list(scene = curve_scene(x, deriv, n, transform = transform)), ...)
  invisible(x)
}

#' @export
lines.ppoly <- lines.bspline

draw_lines <- function(scene, col = scene$colours, lty = 1, lwd = scene$width, type = "l", ...) {
  x <- as.double(scene$lines$x)
  curves <- split(seq_along(x), scene$lines$curve)
  style <- lapply(list(col = col, lty = lty, lwd = lwd), rep_len, length(curves))
  for (i in seq_along(curves)) {
    rows <- curves[[i]]
    # A gap of NA lifts the pen between runs.
    spaced <- integer()
    spaced[seq_along(rows) + scene$lines$run[rows] - 1L] <- rows
    graphics::plot.xy(
      list(x = x[spaced], y = scene$lines$value[spaced]), type,
      col = style$col[i], lty = style$lty[i], lwd = style$lwd[i], ...
    )
  }
}

draw_scene <- function(scene, knots, xlab = fitting_label(scene$xlab, 1L),
                       ylab = fitting_label(scene$ylab, 2L), main = scene$title, ylim = NULL,
                       col = scene$colours, lty = 1, lwd = scene$width, type = "l", pch = 16,
                       cex = scene$point_size, log = if (isTRUE(scene$is_log)) "y" else "",
                       add = FALSE, ...) {
  knots <- as_flag(knots, "knots")
  band <- scene$band
  data <- scene$data
  if (!as_flag(add, "add")) {
    draw_frame(scene, ylim, xlab = xlab, ylab = ylab, main = main, log = log, ...)
    if (knots) draw_knots(scene)
    draw_note(scene$note, 1)
  }
  col <- rep_len(col, nlevels(scene$lines$curve))
  draw_data <- function() {
    colours <- point_colours(scene, col)[data$curve]
    graphics::points(as.double(data$x), data$value, pch = pch, cex = cex, col = colours)
  }
  if (!is.null(data) && !isTRUE(scene$is_interpolant)) draw_data()
  for (part in if (!is.null(scene$groups)) split(scene$groups, scene$groups$run)) {
    lines(as.double(part$x), part$value, col = group_colour)
  }
  # A band has gaps where its curve cannot be estimated.
  is_known <- !is.na(band$lwr + band$upr)
  pieces <- if (!is.null(band)) list(band$curve[is_known], cumsum(!is_known)[is_known])
  for (part in if (!is.null(band)) split(band[is_known, ], pieces, drop = TRUE)) {
    graphics::polygon(
      as.double(c(part$x, rev(part$x))), c(part$lwr, rev(part$upr)),
      col = grDevices::adjustcolor(col[part$curve[1L]], band_alpha(scene)), border = NA
    )
  }
  for (part in if (!is.null(scene$control)) split(scene$control, scene$control$curve)) {
    lines(as.double(part$x), part$value, type = "o", pch = 15, lty = 2, col = "grey25")
  }
  draw_lines(scene, col, lty, lwd, type = type)
  if (isTRUE(scene$is_interpolant)) draw_data()
  if (!is.null(scene$reference)) {
    graphics::points(as.double(scene$reference$x), scene$reference$value, pch = 21, bg = "white")
  }
  if (!is.null(scene$legend)) draw_legend(scene, col = col, lty = lty, lwd = lwd)
}

# The axes, with the line of no effect and the rug.
draw_frame <- function(scene, ylim, log, yaxt = "s", axes = TRUE, xlim = NULL, ...) {
  if (is.null(ylim)) {
    ylim <- scene_range(scene, if (!is.null(xlim)) as.double(xlim), grepl("y", log))
  }
  ends <- range(as.double(scene$lines$x), as.double(scene$control$x), as.double(scene$reference$x))
  is_ratio <- isTRUE(scene$is_log) && grepl("y", log)
  graphics::plot.default(
    on_axis(ends, axis_of(scene$lines$x)), ylim,
    type = "n", xlim = xlim, ylim = ylim, log = log, yaxt = if (is_ratio) "n" else yaxt,
    axes = axes, ...
  )
  if (is_ratio && axes && yaxt != "n") {
    ticks <- graphics::axTicks(2L)
    graphics::axis(2L, ticks, ratio_labels(ticks), las = 1L)
  }
  if (!is.null(scene$baseline)) graphics::abline(h = scene$baseline, col = "grey40")
  if (length(scene$rug) > 0L) {
    graphics::rug(as.double(scene$rug), 0.02, col = rug_colour(scene), quiet = TRUE)
  }
}

# Such as 0.5, 1 and 2, where R would write 0.5, 1.0 and 2.0, or 5e-01.
ratio_labels <- function(ticks) vapply(ticks, format, "", scientific = 2L)

# Above the panel, at its left or right end.
draw_note <- function(note, adj) {
  if (!is.null(note)) graphics::mtext(note, 3L, 0.2, adj = adj, cex = 0.8 * graphics::par("cex"))
}

rug_colour <- function(scene) grDevices::grey(0.2, if (length(scene$rug) > 200L) 0.3 else 0.8)

band_alpha <- function(scene) if (nlevels(scene$lines$curve) > 3L) 0.12 else 0.22

draw_knots <- function(scene) {
  at <- as.double(scene$knots)
  if (has_knot_rug(scene)) {
    side <- if (length(scene$rug) > 0L) 3L else 1L
    graphics::axis(side, at, FALSE, lwd = 0, lwd.ticks = 1, tcl = 0.35, col.ticks = "grey40")
  } else {
    graphics::abline(v = at, col = "grey55", lty = 3)
  }
}

# A label for the x or y axis that stays within the figure.
fitting_label <- function(label, axis) {
  margins <- graphics::par("mai")[if (axis == 1L) c(2L, 4L) else c(1L, 3L)]
  room <- graphics::par("pin")[axis] + 2 * min(margins)
  needed <- graphics::strwidth(label, "inches", graphics::par("cex.lab"))
  if (needed > room) elide(label, floor(0.95 * nchar(label) * room / needed)) else label
}

# In the corner where it hides least, and over nothing but a veil.
draw_legend <- function(scene, ...) {
  place <- function(corner, plot) {
    graphics::legend(
      corner,
      legend = elide(scene$legend, 32L), title = scene$heading, ..., plot = plot, cex = 0.8,
      seg.len = 1.2, inset = 0.02, bg = "#FFFFFFB0", box.lty = 0
    )$rect
  }
  # A legend's box is in the units of par("usr").
  on_scale <- function(values, is_log) if (is_log) log10(pmax(values, 1e-300)) else values
  x <- unlist(lapply(list(scene$lines$x, scene$data$x, scene$band$x, scene$band$x), as.double))
  x <- on_scale(x, graphics::par("xlog"))
  y <- c(scene$lines$value, scene$data$value, scene$band$lwr, scene$band$upr)
  y <- on_scale(y, graphics::par("ylog"))
  corners <- c("topright", "topleft", "bottomright", "bottomleft", "top", "bottom")
  hidden <- vapply(corners, function(corner) {
    box <- place(corner, FALSE)
    sum(x >= box$left & x <= box$left + box$w & y <= box$top & y >= box$top - box$h, na.rm = TRUE)
  }, 0)
  place(corners[which.min(hidden)], TRUE)
}

# These words are also arguments of R's graphics.
heed_plot_dots <- function(...) heed_dots(..., .passed = c("family", "method"))

# Calls a graphics function with defaults that the user's arguments override.
draw_with <- function(draw, defaults, ...) {
  given <- list(...)[setdiff(seq_len(...length()), heed_plot_dots(...))]
  do.call(draw, c(defaults[setdiff(names(defaults), names(given))], given), quote = TRUE)
}
