# Base graphics for surfaces.

surface_colours <- function(n) grDevices::hcl.colors(n, "viridis")

#' @rdname bsplinec-plot
#' @export
image.bspline_surface <- function(x, ..., deriv = c(0, 0), n = 201, too.far = NULL) {
  scene <- map_scene(x, n, deriv, too.far)
  defaults <- c(scene$mesh, scene[c("xlab", "ylab")], list(col = surface_colours(64L)))
  draw_with(draw_image, defaults, ...)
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
contour.bspline_surface <- function(x, ..., deriv = c(0, 0), n = 201, too.far = NULL) {
  scene <- map_scene(x, n, deriv, too.far)
  draw_with(graphics::contour.default, c(scene$mesh, scene[c("xlab", "ylab")], labcex = 0.8), ...)
  invisible(x)
}

#' @rdname bsplinec-plot
#' @export
plot.bspline_surface <- function(x, ..., deriv = c(0, 0), knots = TRUE, key = TRUE,
                                 zlab = NULL, n = 201, too.far = NULL, transform = NULL) {
  knots <- as_flag(knots, "knots")
  key <- as_flag(key, "key")
  if (!is.null(zlab) && !is.language(zlab) && !(is.character(zlab) && length(zlab) == 1L)) {
    abort_argument("zlab", "one string, an expression or NULL", zlab)
  }
  scene <- map_scene(x, n, deriv, too.far, transform)
  if (!is.null(zlab)) scene$zlab <- zlab
  draw_map_scene(scene, ..., knots = knots, key = key)
  invisible(x)
}

draw_map_scene <- function(scene, ..., knots, key = TRUE) {
  defaults <- list(mesh = scene$mesh, key = key, zlab = scene$zlab)
  draw_with(draw_map, c(defaults, scene[c("xlab", "ylab")]), ...)
  for (axis in which(knots & lengths(scene$breaks) > 0L)) {
    graphics::axis(axis + 2L, scene$breaks[[axis]], labels = FALSE, tcl = -0.2, col = "grey40")
  }
  marks <- scene$marks
  if (!is.null(marks)) {
    graphics::points(
      as.double(marks$points$x), as.double(marks$points$y),
      pch = if (marks$are_few) 21 else 16, cex = if (marks$are_few) mark_size(marks) else 0.2,
      col = marks$colour, bg = "white", lwd = 0.7
    )
  }
  draw_note(scene$note, 0)
}

mark_size <- function(marks) if (nrow(marks$points) <= 300L) 0.7 else 0.4

# An image with its contours and key.
draw_map <- function(mesh, key, zlab, ..., xlab, ylab, zlim = colour_limits(mesh$z),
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
    levels <- pretty(range(mesh$z, na.rm = TRUE), 10L)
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

is_flat <- function(z) diff(range(z, na.rm = TRUE)) <= 1e-10 * max(abs(z), na.rm = TRUE)

# Rounding noise on a level surface must not fill the palette.
colour_limits <- function(z) {
  z <- z[!is.na(z)]
  if (is_flat(z)) z[1L] + c(-0.99, 1) * if (z[1L] == 0) 1 else abs(z[1L]) / 10 else range(z)
}

#' @rdname bsplinec-plot
#' @export
persp.bspline_surface <- function(x, ..., deriv = c(0, 0), n = 61, too.far = NULL) {
  scene <- map_scene(x, n, deriv, too.far)
  mesh <- scene$mesh
  z <- mesh$z
  heights <- z[-1L, -1L] + z[-n, -n]
  flat <- is_flat(z)
  defaults <- list(
    x = as.double(mesh$x), y = as.double(mesh$y), z = z,
    zlim = range(z, na.rm = TRUE) + c(-1, 1) * flat * (1 + max(abs(z), na.rm = TRUE)),
    xlab = persp_label(scene$xlab, mesh$x), ylab = persp_label(scene$ylab, mesh$y),
    zlab = c(scene$zlab, "z")[1L],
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
