# The interior and boundary knots of a model term or a fit, given or placed.

as_boundary <- function(boundary, axis) {
  check_same_axis(axis_of(boundary), axis, "Boundary.knots", "`x`")
  ends <- as_numbers(boundary, "Boundary.knots")
  if (length(ends) != 2L) {
    abort_argument("Boundary.knots", "two numbers", boundary)
  }
  check_finite(ends, "Boundary.knots")
  if (ends[1L] > ends[2L]) ends[2:1] else ends
}

data_boundary <- function(extent) {
  if (extent[1L] > extent[2L]) {
    abort(
      "argument", "`x` has no value that is not missing, so it gives no ",
      "boundary.\nGive `knots` and `Boundary.knots`."
    )
  }
  extent[1:2]
}

as_interior <- function(knots, axis) {
  check_same_axis(axis_of(knots), axis, "knots", "`x`")
  check_basis_size(length(knots))
  check_finite(as_numbers(knots, "knots"), "knots")
}

# The number of interior knots that `df` asks for, when `fixed` columns need none.
count_knots <- function(df, fixed, least = 0L) {
  if (!is_number(df)) abort_argument("df", "one finite number", df)
  if (df != ceiling(df)) {
    df <- ceiling(df)
    warn("'df' is not a whole number; have used ", df)
  }
  check_basis_size(df)
  if (df - fixed >= least) {
    return(df - fixed)
  }
  warn("'df' was too small; have used ", fixed + least)
  least
}

# Knots at evenly spaced quantiles of the points within the boundary.
quantile_knots <- function(points, count, boundary, refuse_piles = FALSE) {
  if (count == 0) {
    return(numeric())
  }
  knots <- .Call(ffi_quantiles, points, count, boundary)
  if (is.null(knots)) {
    abort(
      "argument", "`df` places knots among the values of `x` inside ",
      show_range(boundary), ", but there is none.\nGive `knots`."
    )
  }
  if (knots[1L] == boundary[1L] || knots[count] == boundary[2L]) {
    knots <- shove_inside(knots, boundary, refuse_piles)
  }
  knots
}

# Moves knots that fell on a boundary an eighth of the way to the next knot.
shove_inside <- function(knots, boundary, refuse_piles) {
  piled <- c(
    left = all(knots == boundary[1L]), right = all(knots == boundary[2L])
  )
  for (side in names(which(piled))) {
    problem <- paste("all interior knots match", side, "boundary knot")
    if (refuse_piles) abort("knots_multiplicity", problem) else warn(problem)
  }
  if (any(piled)) {
    return(knots)
  }
  for (end in boundary) {
    others <- knots[knots != end]
    nearest <- if (end == boundary[1L]) min(others) else max(others)
    knots[knots == end] <- end + (nearest - end) / 8
  }
  warn("shoving 'interior' knots matching boundary knots to inside")
  knots
}

wrap_points <- function(points, boundary) {
  outside <- which(points < boundary[1L] | points >= boundary[2L])
  # `%%` warns of points so remote that they have no digit left within a period.
  offsets <- suppressWarnings((points[outside] - boundary[1L]) %% diff(boundary))
  points[outside] <- pmin(boundary[1L] + offsets, boundary[2L])
  points
}

check_has_width <- function(boundary) {
  if (boundary[1L] == boundary[2L]) {
    abort(
      "knots_order", "The boundary knots must differ, but both are ",
      show_number(boundary[1L]), ".\nIf `x` is constant, give `Boundary.knots`."
    )
  }
  check_span(boundary, "x")
}

check_strictly_inside <- function(interior, boundary) {
  position <- which(interior <= boundary[1L] | interior >= boundary[2L])[1L]
  if (!is.na(position)) {
    abort(
      "outside", "`knots` must lie strictly inside the boundary ",
      show_range(boundary), ", but ", show_element("knots", position), " is ",
      show_number(interior[position]), "."
    )
  }
}
