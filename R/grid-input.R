# Grids as people hold them, and arguments that have a value for each axis.

# list(axes, values), with the values in an array that has a dimension for each axis.
grid_data <- function(axes, values) {
  is_table <- is.matrix(axes) || is.data.frame(axes)
  if (is.matrix(axes)) {
    check_axis_count(ncol(axes))
    axes <- matrix_columns(axes)
  }
  if (is.language(axes)) abort_argument("axes", "a list or data frame, not a formula", axes, "type")
  if (!is.list(axes) || inherits(axes, "POSIXlt")) axes <- list(axes)
  axes <- as.list(axes)
  check_axis_count(length(axes))
  names(axes) <- axis_names(names(axes))
  if (is.data.frame(values)) values <- numeric_columns(values, "values")
  is_vector <- sum(dim(values) != 1L) < 2L
  in_rows <- is_vector && all(lengths(axes) == length(values))
  if (is_table && is_vector && !in_rows) {
    abort(
      "argument", "`values` must have one value for each of the ", show_count(NROW(axes[[1L]])),
      " rows of `axes`, but it has ", show_count(length(values)), "."
    )
  }
  if (in_rows && length(axes) > 1L) {
    return(array_from_rows(axes, axis_labels(axes, "axes"), values, "values"))
  }
  list(axes = axes, values = as_grid_array(values, axes))
}

# A bare array has axes from 0 to 1, as a bare matrix has in image().
unit_grid <- function(values) {
  if (!is.array(values)) abort_argument("axes", "an array if given alone", values)
  check_axis_count(length(dim(values)))
  axes <- lapply(dim(values), function(n) seq(0, 1, length.out = n))
  names(axes) <- axis_names(names(dimnames(values)))
  list(axes = axes, values = as_cell_values(values, "values"))
}

check_axis_count <- function(count) {
  if (count < 1L || count > max_axes) {
    abort(
      if (count < 1L) "argument" else "limit", "A grid must have 1 to ", max_axes,
      " axes, but `axes` has ", show_count(count), "."
    )
  }
}

are_all_named <- function(labels) !is.null(labels) && !anyNA(labels) && all(nzchar(labels))

# Axes have names only if all of them do.
axis_names <- function(labels) {
  if (!are_all_named(labels)) {
    return(NULL)
  }
  again <- anyDuplicated(labels)
  if (again > 0L) {
    abort("argument", "The axes must have distinct names, but two are `", labels[again], "`.")
  }
  labels
}

# What messages call the elements of `axes`, a list that came in the argument `name`.
axis_labels <- function(axes, name) {
  if (is.null(names(axes))) paste0(name, "[[", seq_along(axes), "]]") else names(axes)
}

matrix_columns <- function(x) {
  stats::setNames(lapply(seq_len(ncol(x)), function(k) x[, k]), colnames(x))
}

# The core reads bare doubles and integers in place.
as_cell_values <- function(values, name) {
  if (is.numeric(values) && !is.object(values)) values else as_numbers(values, name)
}

show_shape <- function(x) {
  if (is.null(dim(x))) paste("a vector of", length(x)) else paste(dim(x), collapse = " by ")
}

as_grid_array <- function(values, axes) {
  labels <- names(dimnames(values))
  if (length(labels) == length(axes) && setequal(labels, names(axes)) &&
        !identical(labels, names(axes))) {
    values <- aperm(values, names(axes))
  }
  cells <- as_cell_values(values, "values")
  size <- lengths(axes, use.names = FALSE)
  given <- if (is.null(dim(values))) length(values) else unname(dim(values))
  if (length(size) == 1L && sum(given != 1L) < 2L) given <- length(values)
  if (!identical(given, size)) {
    abort(
      "argument", "`values` must have a dimension for each axis, so ",
      paste(size, collapse = " by "), ", but it is ", show_shape(values), ".",
      if (identical(sort(given), sort(size))) "\nIts dimensions look permuted: use aperm().",
      if (length(given) == 1L && given == prod(size)) "\nGive it those dimensions with array()."
    )
  }
  cells
}

# list(axes, values), from a row for each cell. Unless the grid must be `complete`, values may
# be NA, and absent cells are.
array_from_rows <- function(columns, labels, values, name, complete = TRUE) {
  axes <- lapply(columns, axis_of)
  columns <- Map(as_finite_points, columns, labels)
  values <- if (complete) as_finite_points(values, name) else as_points(values, name)
  lines <- lapply(columns, function(x) sort(unique(x)))
  if (length(values) < prod(lengths(lines))) {
    lines <- lapply(lines, function(x) x[!seq_along(x) %in% (rounding_ties(x) + 1L)])
  }
  size <- lengths(lines, use.names = FALSE)
  strides <- cumprod(c(1, size))[seq_along(size)]
  cell <- 1
  for (k in seq_along(size)) {
    cell <- cell + (findInterval(columns[[k]], lines[[k]]) - 1) * strides[k]
  }
  show_cell <- function(cell) {
    at <- Map(`[`, lines, (cell - 1) %/% strides %% size + 1)
    paste(labels, "=", unlist(Map(show_number, at, axes)), collapse = ", ")
  }
  # Beyond that many cells, their numbers would not be exact.
  again <- if (prod(size) < 2^53 && anyDuplicated(cell) > 0L) {
    which(duplicated(cell) & !(values == values[match(cell, cell)]) %in% TRUE)[1L]
  }
  if (isTRUE(again > 0L)) {
    abort(
      "duplicate", "Each cell must have one value, but rows ", match(cell[again], cell),
      " and ", again, " are both at ", show_cell(cell[again]), "."
    )
  }
  if (complete && length(if (is.null(again)) cell else unique(cell)) < prod(size)) {
    absent <- which(c(sort(unique(cell)), Inf) != seq_len(length(unique(cell)) + 1L))[1L]
    abort(
      "argument", "The rows must fill a ", paste(size, collapse = " by "),
      " grid, but the cell at ", show_cell(absent), " is missing."
    )
  }
  filled <- array(NA_real_, size)
  filled[cell] <- values
  list(axes = Map(on_axis, lines, axes), values = filled)
}

# The coordinates in `x`, as a list with an element for each axis. Axes that names leave out
# are NULL, unless all are `needed`.
axis_columns <- function(x, name, fields, needed = TRUE) {
  count <- length(fields$knots)
  labels <- names(fields$knots)
  if (inherits(x, "POSIXlt")) x <- as.POSIXct(x)
  if (!is.list(x) && !is.matrix(x)) {
    if (is.null(x) || !is.atomic(x)) abort_type(x, name)
    if (count == 1L) {
      return(list(x))
    }
    # A vector is one point.
    if (length(x) <= max_axes) x <- as.list(x)
  }
  given <- if (is.matrix(x)) colnames(x) else names(x)
  width <- if (is.matrix(x)) ncol(x) else length(x)
  places <- axis_places(given, width, name, labels, count, needed)
  lapply(places, function(k) if (is.na(k)) NULL else if (is.matrix(x)) x[, k] else x[[k]])
}

# Which of `width` columns, named as `given`, belongs to each axis.
axis_places <- function(given, width, name, labels, count, needed) {
  places <- match(labels, given)
  found <- sum(!is.na(places))
  if (found == count || !needed && found > 0L && found == width) {
    return(places)
  }
  # cbind() names some columns and not others; those are in order, unless a name says not.
  if (!is.null(labels) && (are_all_named(given) || any(places != seq_len(count), na.rm = TRUE))) {
    abort_axis_names(name, labels, given)
  }
  if (width != count) {
    abort(
      "argument", "`", name, "` must have a column or an element for each of the ", count,
      " axes, but it has ", show_count(width), "."
    )
  }
  seq_len(count)
}

# Vectors of one length, from vectors of one length or of length 1.
recycle_columns <- function(columns, labels) {
  sizes <- lengths(columns)
  model <- c(which(sizes != 1L), 1L)[1L]
  for (k in which(sizes != sizes[model])) {
    columns[[k]] <- recycle_pair(columns[[model]], columns[[k]], labels[model], labels[k])[[2L]]
  }
  columns
}
