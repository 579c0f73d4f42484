# Base graphics for surfaces.

surface_colours <- function(n) grDevices::hcl.colors(n, "viridis")

#' @rdname bsplinec-plot
#' @export
image.bspline_surface <- function(x, ..., deriv = c(0, 0), n = 201) {
  defaults <- list(xlab = "x", ylab = "y", col = surface_colours(64L))
  draw_with(draw_image, c(surface_mesh(x, n, deriv), defaults), ...)
  invisible(x)
}

# image() would choose the ticks of a date axis from its first date alone.
draw_image <- function(x, y, ..., add = FALSE, axes = TRUE, xaxt = "s", yaxt = "s", log = "") {
  # Cells drawn one by one leave seams. With this option, image() makes a raster where it can.
  old <- options(preferRaster = identical(log, ""))
  on.exit(options(old))
  graphics::image.default(
    as.double(x), as.double(y), ..., log = log,
    add = add, axes = axes, xaxt = if (is.object(x)) "n" else xaxt,
    yaxt = if (is.object(y)) "n" else yaxt
  )
  if (axes && !add) {
    if (is.object(x)) graphics::Axis(x, side = 1L, xaxt = xaxt)
    if (is.object(y)) graphics::Axis(y, side = 2L, yaxt = yaxt)
  }
}

#' @rdname bsplinec-plot
#' @export
contour.bspline_surface <- function(x, ..., deriv = c(0, 0), n = 201) {
  defaults <- list(xlab = "x", ylab = "y", labcex = 0.8)
  draw_with(graphics::contour.default, c(surface_mesh(x, n, deriv), defaults), ...)
  invisible(x)
}

#' @rdname bsplinec-plot
#' @export
plot.bspline_surface <- function(x, ..., deriv = c(0, 0), knots = TRUE, key = TRUE,
                                 zlab = NULL, n = 201) {
  knots <- as_flag(knots, "knots")
  key <- as_flag(key, "key")
  if (!is.null(zlab) && !is.language(zlab) && !(is.character(zlab) && length(zlab) == 1L)) {
    abort_argument("zlab", "one string, an expression or NULL", zlab)
  }
  draw_with(draw_map, list(mesh = surface_mesh(x, n, deriv), key = key, zlab = zlab), ...)
  for (axis in which(knots & lengths(x$knots) <= 200L)) {
    breaks <- spline_breaks(x$knots[[axis]], x$degree[axis])
    graphics::axis(axis + 2L, breaks, labels = FALSE, tcl = -0.2, col = "grey40")
  }
  invisible(x)
}

# An image with its contours and key.
draw_map <- function(mesh, key, zlab, ..., xlab = "x", ylab = "y", zlim = colour_limits(mesh$z),
                     col = surface_colours(if (is.null(breaks)) 64L else length(breaks) - 1L),
                     breaks = NULL, add = FALSE) {
  force(col)
  if (is.null(breaks)) breaks <- seq(zlim[1L], zlim[2L], length.out = length(col) + 1L)
  draw_image(
    mesh$x, mesh$y, mesh$z, ...,
    xlab = xlab, ylab = ylab, col = col, breaks = breaks, add = add
  )
  breaks <- sort(breaks)
  if (!is_flat(mesh$z)) {
    # White lines vanish on bright colours, and dark ones on dark.
    levels <- pretty(range(mesh$z), 10L)
    is_dark <- colSums(grDevices::col2rgb(col) * c(0.3, 0.6, 0.1)) < 110
    beneath <- findInterval(levels, breaks)
    graphics::contour.default(
      as.double(mesh$x), as.double(mesh$y), mesh$z,
      levels = levels, col = ifelse(beneath %in% which(is_dark), "white", "grey10"),
      labels = tick_labels(levels), labcex = 0.7 * graphics::par("cex"), vfont = NULL, add = TRUE
    )
  }
  if (key && !add) draw_key(col, breaks, zlab)
}

is_flat <- function(z) diff(range(z)) <= 1e-10 * max(abs(z))

# Rounding noise on a level surface must not fill the palette.
colour_limits <- function(z) {
  if (is_flat(z)) z[1L] + c(-0.99, 1) * if (z[1L] == 0) 1 else abs(z[1L]) / 10 else range(z)
}

#' @rdname bsplinec-plot
#' @export
persp.bspline_surface <- function(x, ..., deriv = c(0, 0), n = 61) {
  mesh <- surface_mesh(x, n, deriv)
  z <- mesh$z
  heights <- z[-1L, -1L] + z[-n, -n]
  flat <- is_flat(z)
  defaults <- list(
    x = as.double(mesh$x), y = as.double(mesh$y), z = z,
    zlim = range(z) + c(-1, 1) * flat * (1 + abs(z[1L])),
    xlab = persp_label("x", mesh$x), ylab = persp_label("y", mesh$y), zlab = "z",
    theta = 35, phi = 30, expand = 0.6, border = "#00000030",
    ticktype = if (is.object(mesh$x) || is.object(mesh$y)) "simple" else "detailed",
    cex.axis = 0.7,
    col = surface_colours(64L)[if (flat) 32L else cut(heights, 64L, labels = FALSE)]
  )
  invisible(draw_with(draw_persp, defaults, ...))
}

# An empty first line moves each label clear of its ticks.
draw_persp <- function(..., xlab, ylab, zlab) {
  persp(..., xlab = paste0("\n", xlab), ylab = paste0("\n", ylab), zlab = paste0("\n", zlab))
}

# persp() cannot put dates on its ticks, so they go in the label.
persp_label <- function(name, points) {
  if (is.object(points)) paste(format(range(points)), collapse = " to ") else name
}
