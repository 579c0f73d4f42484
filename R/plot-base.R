#' Plot a basis, a curve, a fit or a surface
#'
#' Dotted lines mark up to ten interior knots, and a rug up to 200. A curve's line
#' breaks where it jumps. The colours are safe for colour-blind readers.
#'
#' * An interpolant shows its points, if there are no more than 500.
#' * A fit shows its data (at most 20,000 values) and a pointwise confidence band.
#' * A model's term from [as_bspline()] is labelled with its variable, and has a
#'   band if the model has a `vcov()`.
#' * Up to seven curves have a colour each and a legend. More are thin lines,
#'   shaded from the first to the last, without points or bands.
#' * A surface is an image with contours, ticks at its knots, and a colour key.
#'   The key is in the right margin, or in a corner if that is under two lines
#'   wide. No graphical parameter changes, so [points()] and [lines()] add to it.
#'
#' Dates show as dates. A plain `bs()` or `ns()` basis records none, as in the
#' splines package, unless its knots were given as dates.
#'
#' @param x The object to draw.
#' @param ... Graphical parameters, such as `col`, `lwd`, `main`, `xlab` and
#'   `ylim`, or the arguments of [contour()], [image()] and [persp()].
#' @param deriv The order of derivative to draw: a whole number for a curve, and
#'   two for a surface.
#' @param knots Logical: mark the knots?
#' @param control Logical: draw the control polygon, which joins the coefficients
#'   at their knot averages?
#' @param xlab,ylab Strings: the labels of the axes.
#' @param key Logical: draw the colour key?
#' @param zlab String or expression, or `NULL`: the title of the colour key.
#' @param level Number between 0 and 1, or `NULL` for no confidence band.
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
#' plot(as_bspline(lm(mpg ~ wt + ns(hp, 3), mtcars)))
#'
#' sf <- surface_interp(volcano)
#' plot(sf)
#' persp(sf)
#' @name bsplinec-plot
NULL

#' @rdname bsplinec-plot
#' @export
plot.bspline <- function(x, ..., deriv = 0, knots = TRUE, control = FALSE,
                         level = 0.95, n = 401) {
  draw_scene(curve_scene(x, deriv, n, control, level), knots, ...)
  invisible(x)
}

#' @rdname bsplinec-plot
#' @export
plot.ppoly <- plot.bspline

#' @rdname bsplinec-plot
#' @export
plot.spline_fit <- function(x, ..., deriv = 0, knots = TRUE, control = FALSE,
                            level = 0.95, n = 401) {
  draw_scene(fit_scene(x, deriv, n, control, level), knots, ...)
  invisible(x)
}

#' @rdname bsplinec-plot
#' @export
lines.bspline <- function(x, ..., deriv = 0, n = 401) {
  draw_lines(curve_scene(x, deriv, n), ...)
  invisible(x)
}

#' @rdname bsplinec-plot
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
                       cex = scene$point_size, ...) {
  knots <- as_flag(knots, "knots")
  band <- scene$band
  data <- scene$data
  if (is.null(ylim)) {
    ylim <- range(scene$lines$value, data$value, scene$control$value, band$lwr, band$upr)
  }
  ends <- range(as.double(scene$lines$x), as.double(scene$control$x))
  graphics::plot.default(
    on_axis(ends, axis_of(scene$lines$x)), ylim,
    type = "n", xlab = xlab, ylab = ylab, main = main, ylim = ylim, ...
  )
  if (knots) draw_knots(scene)
  col <- rep_len(col, nlevels(scene$lines$curve))
  draw_data <- function() {
    colours <- point_colours(scene, col)[data$curve]
    graphics::points(as.double(data$x), data$value, pch = pch, cex = cex, col = colours)
  }
  if (!is.null(data) && !isTRUE(scene$is_interpolant)) draw_data()
  for (part in if (!is.null(band)) split(band, band$curve)) {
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
  if (!is.null(scene$legend)) draw_legend(scene, col = col, lty = lty, lwd = lwd)
}

band_alpha <- function(scene) if (nlevels(scene$lines$curve) > 3L) 0.12 else 0.22

draw_knots <- function(scene) {
  at <- as.double(scene$knots)
  if (has_knot_rug(scene)) {
    graphics::axis(1L, at, labels = FALSE, lwd = 0, lwd.ticks = 1, tcl = 0.35, col.ticks = "grey40")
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
      legend = elide(scene$legend, 24L), title = scene$heading, ..., plot = plot, cex = 0.8,
      seg.len = 1.2, inset = 0.02, bg = "#FFFFFFB0", box.lty = 0
    )$rect
  }
  x <- as.double(scene$lines$x)
  y <- scene$lines$value
  corners <- c("topright", "topleft", "bottomright", "bottomleft", "top", "bottom")
  hidden <- vapply(corners, function(corner) {
    box <- place(corner, FALSE)
    sum(x >= box$left & x <= box$left + box$w & y <= box$top & y >= box$top - box$h)
  }, 0)
  place(corners[which.min(hidden)], TRUE)
}
