# The points that a surface is fitted to.

# The complete rows `x`, `y`, `z` and `weights`, with the `axes`, their `extents`, and the
# scales that bring `z` within [-1, 1] and the weights to a sum of 1.
as_scatter <- function(given, weights) {
  is_grid <- !is_in_rows(given) && !is.null(dim(given$z))
  data <- list(x = as_points(given$x, "x"), y = as_points(given$y, "y"))
  if (is_grid) {
    extents <- Map(function(lines, name) extent_of(check_finite(lines, name)), data, names(data))
    data <- grid_cells(data, given$z, weights)
  } else {
    data$z <- as_points(given$z, "z")
    if (!is.null(weights)) data$weights <- as_points(weights, "weights")
    for (name in names(data)[-1L]) check_same_length(data$x, data[[name]], "x", name)
  }
  ranges <- Map(check_not_infinite, data, names(data))
  if (!is.null(weights)) check_weights(data$weights, ranges$weights)
  if (any(vapply(ranges, `[`, 0, 3L) == 1)) {
    dropped <- which(Reduce(`|`, lapply(data, is.na)))
    data <- lapply(data, `[`, -dropped)
    ranges <- lapply(data, extent_of)
    data$na.action <- if (is_grid) structure(dropped, class = "omit") else record_dropped(dropped)
  }
  data$axes <- lapply(given[c("x", "y")], axis_of)
  data$extents <- lapply(if (is_grid) extents else ranges[1:2], `[`, 1:2)
  with_scales(data, ranges)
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

with_scales <- function(data, ranges) {
  if (isTRUE(ranges$weights[1L] == 0)) {
    data$used <- data$weights > 0
    ranges$z <- extent_of(data$z[data$used])
  }
  n <- as.double(if (is.null(data$used)) length(data$z) else sum(data$used))
  if (n == 0) abort("singular", "There is no complete row with a positive weight to fit.")
  spread <- ranges$z[2L] / 2 - ranges$z[1L] / 2
  c(data, list(
    n = n, centre = ranges$z[1L] / 2 + ranges$z[2L] / 2,
    spread = if (spread > 1e-300) spread else 1,
    total_weight = if (is.null(data$weights)) n else sum(data$weights)
  ))
}

# If all the rows at a point are copies, either criterion would take the noise to be 0, and
# interpolate. Then only the points count. Too many to interpolate are not worth counting.
independent_rows <- function(data, most = 1e4) {
  rows <- if (is.null(data$used)) seq_along(data$z) else which(data$used)
  places <- function(rows) complex(real = data$x[rows], imaginary = data$y[rows])
  if (data$n > most && sum(!duplicated(places(rows[even_sample(data$n, 1.2 * most)]))) > most) {
    return(data$n)
  }
  at <- places(rows)
  first <- match(at, at)
  count <- sum(first == seq_along(first))
  z <- data$z[rows]
  if (count > 4L && count <= most && all(z == z[first])) as.double(count) else data$n
}
