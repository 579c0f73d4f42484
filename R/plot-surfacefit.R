# A fitted surface's plots, which show its data too.

#' @rdname bsplinec-plot
#' @export
plot.surface_fit <- function(x, ..., deriv = c(0, 0), knots = TRUE, key = TRUE, zlab = NULL,
                             n = 201) {
  labels <- surface_plot_labels(x, deriv)
  if (is.null(zlab)) zlab <- labels[3L]
  defaults <- list(x, deriv = deriv, knots = knots, key = key, zlab = zlab, n = n)
  draw <- function(xlab = labels[1L], ylab = labels[2L], ...) {
    do.call(plot.bspline_surface, c(defaults, list(xlab = xlab, ylab = ylab, ...)), quote = TRUE)
  }
  draw(...)
  marks <- data_marks(x)
  graphics::points(
    as.double(marks$points$x), as.double(marks$points$y),
    pch = if (marks$are_few) 21 else 16, cex = if (marks$are_few) 0.7 else 0.2,
    col = marks$colour, bg = "white", lwd = 0.7
  )
  invisible(x)
}

#' @rdname bsplinec-plot
#' @export
contour.surface_fit <- function(x, ..., xlab = fit_labels(x)[1L], ylab = fit_labels(x)[2L]) {
  contour.bspline_surface(check_fit(x), ..., xlab = xlab, ylab = ylab)
}

#' @rdname bsplinec-plot
#' @export
image.surface_fit <- function(x, ..., xlab = fit_labels(x)[1L], ylab = fit_labels(x)[2L]) {
  image.bspline_surface(check_fit(x), ..., xlab = xlab, ylab = ylab)
}

#' @rdname bsplinec-plot
#' @export
persp.surface_fit <- function(x, ..., deriv = c(0, 0), n = 61) {
  labels <- stats::setNames(as.list(surface_plot_labels(x, deriv)), c("xlab", "ylab", "zlab"))
  # A date axis shows its range there.
  labels <- labels[c(vapply(x$axes, is.null, NA), TRUE)]
  draw_with(function(...) persp.bspline_surface(x, ..., deriv = deriv, n = n), labels, ...)
}

#' @rdname bsplinec-ggplot2
#' @exportS3Method ggplot2::autoplot
autoplot.surface_fit <- function(object, ..., deriv = c(0, 0), n = 101) { # nolint: object_name.
  labels <- surface_plot_labels(object, deriv)
  marks <- data_marks(object)
  autoplot.bspline_surface(object, ..., deriv = deriv, n = n) +
    ggplot2::geom_point(
      data = without_durations(marks$points), colour = marks$colour, fill = "white",
      shape = if (marks$are_few) 21 else 16, size = if (marks$are_few) 1.3 else 0.4, stroke = 0.3
    ) +
    ggplot2::labs(x = labels[1L], y = labels[2L], fill = labels[3L])
}

surface_plot_labels <- function(fit, deriv) {
  labels <- fit_labels(check_fit(fit))
  if (any(as_orders(deriv, "deriv") > 0L)) labels[3L] <- "Derivative"
  labels
}

# The data's places. Many must be faint, or they would hide the surface.
data_marks <- function(fit) {
  rows <- shown_rows(fit$data$x, fit$data$y, 2e4)
  points <- lapply(c(x = 1L, y = 2L), function(i) {
    at <- fit$data[[i]][rows]
    if (periodic_axes(fit)[i]) at <- wrap_points(at, surface_domain(fit, i))
    on_axis(at, fit$axes[[i]])
  })
  are_few <- length(rows) <= 1500L
  list(
    points = as.data.frame(points), are_few = are_few,
    colour = if (are_few) "grey10" else "#00000060"
  )
}
