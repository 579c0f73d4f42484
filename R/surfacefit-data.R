# The points that a surface is fitted to.

# The rows of as_fit_rows(), with their `axes`. A grid's extents are those of all its cells.
as_scatter <- function(given, weights) {
  lines <- list(x = as_points(given$x, "x"), y = as_points(given$y, "y"))
  if (!is_in_rows(given) && !is.null(dim(given$z))) {
    extents <- lapply(Map(check_finite, lines, names(lines)), function(at) extent_of(at)[1:2])
    cells <- grid_cells(lines, given$z, weights)
    data <- as_fit_rows(cells[1:3], cells$weights)
    data$extents[1:2] <- extents
    if (length(data$dropped) > 0L) data$na.action <- structure(data$dropped, class = "omit")
  } else {
    data <- as_fit_rows(c(lines, list(z = as_points(given$z, "z"))), weights)
    if (length(data$dropped) > 0L) data$na.action <- record_dropped(data$dropped)
  }
  check_has_rows(length(data$x))
  c(data, list(axes = lapply(given[c("x", "y")], axis_of)))
}

grid_cells <- function(lines, z, weights) {
  counts <- unname(lengths(lines))
  values <- as_numbers(as_grid_values(z, counts[1L], counts[2L]), "z")
  cells <- list(x = rep(lines$x, counts[2L]), y = rep(lines$y, each = counts[1L]), z = values)
  if (!is.null(weights)) {
    cells$weights <- as_numbers(weights, "weights")
    if (length(cells$weights) != length(values) ||
          !(is.null(dim(weights)) || identical(dim(weights), dim(z)))) {
      wanted <- paste("a", counts[1L], "by", counts[2L], "matrix like `z`")
      abort_argument("weights", wanted, weights)
    }
  }
  cells
}

# With the scales that bring `z` within [-1, 1], and the weights to a sum of 1.
with_scales <- function(data) {
  n <- as.double(length(data$z))
  halves <- data$extents$z / 2
  c(data, list(
    n = n, centre = sum(halves), spread = if (diff(halves) > 1e-300) diff(halves) else 1,
    total_weight = if (is.null(data$weights)) n else sum(data$weights)
  ))
}
