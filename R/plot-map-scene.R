# What a map of a surface shows, whichever system draws it:
#   mesh               `x`, `y` and the matrix `z`, which is NA far from any data
#   xlab, ylab, zlab   the last may be NULL
#   marks              the places of the data, or NULL
#   breaks             the distinct knots of each axis, unless they are too many

map_scene <- function(sf, n, deriv = c(0, 0), too_far = NULL, transform = NULL) {
  mesh <- surface_mesh(sf, n, deriv)
  estimate <- surface_estimate(sf)
  is_slope <- any(as_orders(deriv, "deriv") > 0L) || isTRUE(estimate$is_derivative)
  labels <- if (inherits(sf, "surface_fit")) {
    fit_labels(check_fit(sf))
  } else if (!is.null(estimate)) {
    name_of <- function(axis) c(axis$variable, axis$label)[1L]
    c(vapply(estimate$axes, name_of, ""), curve_label(estimate$axes[[1L]], transform, "Effect"))
  } else {
    c("x", "y")
  }
  if (is_slope && length(labels) == 3L) labels[3L] <- "Derivative"
  sites <- map_sites(sf)
  if (!is.null(too_far)) too_far <- as_number(too_far, "too.far", 0)
  mesh$z[if (!is.null(sites)) is_far(sf, mesh, sites, too_far)] <- NA
  mesh$z[] <- transformed_frame(list(value = c(mesh$z)), transform)$value
  if (all(is.na(mesh$z))) abort("argument", "The surface has no value that can be drawn.")
  list(
    mesh = mesh, xlab = labels[1L], ylab = labels[2L], zlab = if (length(labels) == 3L) labels[3L],
    marks = if (!is.null(sites)) data_marks(sites, sf),
    breaks = Map(sf$knots, sf$degree, f = function(knots, degree) {
      if (length(knots) <= 200L) spline_breaks(knots, degree)
    })
  )
}

is_map <- function(scene) !is.null(scene[["mesh"]])

# The places of a surface's data, thinned and within its period, or NULL.
map_sites <- function(sf) {
  sites <- surface_estimate(sf)$sites
  if (inherits(sf, "surface_fit")) {
    rows <- if (is.null(sf$data$weights)) seq_along(sf$data$x) else which(sf$data$weights > 0)
    rows <- rows[shown_rows(sf$data$x[rows], sf$data$y[rows], most_drawn_points)]
    sites <- list(sf$data$x[rows], sf$data$y[rows])
  }
  for (k in which(periodic_axes(sf) & !is.null(sites))) {
    sites[[k]] <- wrap_points(sites[[k]], surface_domain(sf, k))
  }
  sites
}

# A map is blank beyond this share of its side from the data, or further where those are few.
least_blank_distance <- 0.05

# Which points of the mesh are further than `distance` from all sites, on a square of side 1. The
# sites are gathered in strips, and along each the nearest is found by bisection.
is_far <- function(sf, mesh, sites, distance) {
  on_unit <- function(at, k) {
    (as.double(at) - surface_domain(sf, k)[1L]) / diff(surface_domain(sf, k))
  }
  x <- on_unit(sites[[1L]], 1L)
  y <- round(on_unit(sites[[2L]], 2L), 2L)
  if (is.null(distance)) {
    count <- sum(!duplicated(complex(real = sites[[1L]], imaginary = sites[[2L]])))
    is_grid <- count == prod(lengths(lapply(sites, unique)))
    distance <- if (is_grid) 0 else max(least_blank_distance, 1.5 / sqrt(count))
  }
  across <- on_unit(mesh$x, 1L)
  up <- on_unit(mesh$y, 2L)
  periodic <- periodic_axes(sf)
  is_near <- matrix(distance == 0, length(across), length(up))
  for (height in unique(y[distance > 0])) {
    strip <- c(-Inf, sort(outer(x[y == height], if (periodic[1L]) -1:1 else 0, "+")), Inf)
    before <- findInterval(across, strip)
    along <- pmin(across - strip[before], strip[before + 1L] - across)
    off <- abs(up - height)
    if (periodic[2L]) off <- pmin(off, 1 - off)
    rows <- which(off <= distance)
    is_near[, rows] <- is_near[, rows] | outer(along^2, off[rows]^2, "+") <= distance^2
  }
  !is_near
}

# Many marks must be faint, or they would hide the surface.
data_marks <- function(sites, sf) {
  are_few <- length(sites[[1L]]) <= 1500L
  list(
    points = data.frame(
      x = on_axis(sites[[1L]], sf$axes[[1L]]), y = on_axis(sites[[2L]], sf$axes[[2L]])
    ),
    are_few = are_few, colour = if (are_few) "grey10" else "#00000060"
  )
}
