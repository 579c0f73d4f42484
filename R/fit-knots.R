# The plan of an axis's knots, and the loop that grows a basis.
#
# A plan has the axis's `boundary`, `degree` and whether it is `periodic`; the `tolerance` within
# which its points are one; and how many coefficients it has with no interior knot, `knotless`.

# Points of one period may come wrapped already, as the months of `time(x) %% 1` do, and
# then they carry the rounding of some thousands of periods.
wrapped_periods <- 2^12

# No two knots that are placed among crowded points are closer than this share of the domain.
finest_share <- 2^-20

# `extent` is the range of the points, and `name` that of the argument with the knots.
plan_axis <- function(extent, boundary, degree, periodic, name = "knots") {
  turns <- if (periodic) wrapped_periods * (boundary[2L] - boundary[1L])
  list(
    boundary = boundary, degree = degree, periodic = periodic, knots_name = name,
    tolerance = rounding_tolerance(max(abs(extent), abs(boundary), turns)),
    knotless = if (periodic) 1L else degree + 1L
  )
}

# The full sequence with these interior knots.
plan_knots <- function(plan, interior) {
  build <- if (plan$periodic) periodic_knots else clamped_knots
  as_spline_knots(build(interior, plan$boundary, plan$degree), plan$degree, plan$knots_name)
}

# The interior knots that a user gave. Those of a period wrap, and its seam is a knot already.
given_knots <- function(plan, knots, axis) {
  interior <- as_interior(knots, axis, plan$knots_name)
  if (plan$periodic) {
    interior <- wrap_points(interior, plan$boundary)
    gaps <- pmin(interior - plan$boundary[1L], plan$boundary[2L] - interior)
    return(interior[gaps > plan$tolerance])
  }
  check_strictly_inside(interior, plan$boundary, plan$knots_name, axis)
  interior
}

# The points within the boundary. A cluster that the seam would split stays whole.
domain_points <- function(plan, x) {
  if (!plan$periodic) {
    return(x)
  }
  x <- wrap_points(x, plan$boundary)
  x[x >= plan$boundary[2L] - plan$tolerance] <- plan$boundary[1L]
  x
}

# The points, with a last one that closes the period but for its printed digits on the seam.
with_closed_period <- function(x, extent, boundary) {
  miss <- extent[2L] - boundary[2L]
  if (miss != 0 && abs(miss) <= printed_share * diff(boundary)) {
    gap <- extent[2L] - max(x[x < extent[2L]], extent[1L])
    if (is_printed_seam(miss, diff(boundary), gap)) x[x == extent[2L]] <- boundary[2L]
  }
  x
}

snapped_quantiles <- function(plan, points, count) {
  .Call(ffi_fit_quantiles, points, count, plan$boundary, plan$tolerance)
}

# `count` knots, evenly spaced in the rising `ranks` of the sites, less a margin at each end.
knots_among <- function(sites, count, margin = 0, ranks = seq_along(sites)) {
  ends <- ranks[c(1L, length(ranks))] + c(margin, -margin)
  wanted <- ends[1L] + diff(ends) * seq_len(count) / (count + 1)
  stats::approx(ranks, sites, wanted, ties = "ordered", rule = 2L)$y
}

# A fit that uses over this share of its coefficients might use more.
strained_share <- 1 / 3

# What each doubling of a basis must gain, on the scale of -2 log likelihood.
clear_gain <- 3

# The best fit as a basis doubles. `richer(basis, best)` gives the next basis or NULL, and
# `improve(basis, best)` a clearly better fit on it or NULL.
grow_basis <- function(best, basis, richer, improve, goes_on = function(basis, fit) !is.null(fit)) {
  while (!is.null(basis <- richer(basis, best))) {
    better <- improve(basis, best)
    if (!is.null(better)) best <- better
    if (!goes_on(basis, better)) break
  }
  best
}
