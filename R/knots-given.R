# The interior and boundary knots that a user gives.

as_boundary <- function(boundary, axis) {
  check_same_axis(axis_of(boundary), axis, "Boundary.knots", "`x`")
  ends <- as_numbers(boundary, "Boundary.knots")
  if (length(ends) != 2L) {
    abort_argument("Boundary.knots", "two numbers", boundary)
  }
  check_finite(ends, "Boundary.knots")
  if (ends[1L] > ends[2L]) ends[2:1] else ends
}

as_interior <- function(knots, axis, name = "knots") {
  check_same_axis(axis_of(knots), axis, name, "its variable")
  check_basis_size(length(knots))
  check_finite(as_numbers(knots, name), name)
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

check_strictly_inside <- function(interior, boundary, name = "knots", axis = NULL) {
  position <- which(interior <= boundary[1L] | interior >= boundary[2L])[1L]
  if (!is.na(position)) {
    abort(
      "outside", "`", name, "` must lie strictly inside the boundary ",
      show_range(boundary, axis), ", but ", show_element(name, position), " is ",
      show_number(interior[position], axis), "."
    )
  }
}
