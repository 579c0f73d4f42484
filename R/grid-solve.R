# Tensor-product interpolation, for grids and surfaces alike.

# The fields of the spline through `values`, bare numbers that fill an array with a dimension
# for each of the `sites`. Messages call them `name`.
interpolate_axes <- function(sites, values, name, degree, period) {
  size <- integer(length(sites))
  for (k in seq_along(sites)) size[k] <- length(sites[[k]]$x)
  check_values <- function() check_finite(as_numbers(values, name), name, size)
  systems <- lapply(seq_along(sites), function(k) {
    lines_at <- function(places) {
      lines <- grid_lines(values, size, k, places)
      if (!all(is.finite(lines))) check_values()
      lines
    }
    axis <- sites[[k]]
    if (!is.na(period[k])) axis <- without_closing_line(axis, period[k], lines_at, name)
    # The lines are read only if two sites are tied.
    tied <- if (degree[k] > 1L) repeated_sites(axis, lines_at(site_places(axis)))
    if (length(tied) > 0L) axis <- without_sites(axis, tied)
    if (is.na(period[k])) {
      axis_system(axis, degree[k])
    } else {
      periodic_system(axis, degree[k], axis$x[1L] + period[k])
    }
  })
  coef <- .Call(ffi_grid_interp, systems, values, size)
  if (is.character(coef)) {
    axis <- attr(coef, "axis")
    if (!is.null(axis)) abort_collocation(coef, systems[[axis]]$sites)
    check_values()
    abort_overflow()
  }
  knots <- axes <- sites
  for (k in seq_along(sites)) {
    knots[[k]] <- systems[[k]]$knots
    degree[k] <- systems[[k]]$degree
    axes[k] <- list(sites[[k]]$axis)
  }
  list(knots = knots, coef = coef, degree = degree, axes = axes, periodic = !is.na(period))
}

# The part of an array at these places on axis k, with a row for each place.
grid_lines <- function(values, size, k, places = seq_len(size[k])) {
  before <- prod(size[seq_len(k - 1L)])
  starts <- outer(seq_len(before), before * size[k] * (seq_len(prod(size[-seq_len(k)])) - 1), "+")
  cells <- outer(before * (places - 1), c(starts), "+")
  matrix(as.double(values[c(cells)]), length(places))
}
