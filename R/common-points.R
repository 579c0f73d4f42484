# Numbers as users hold them: integers, dates, one-column matrices and so on.

abort_type <- function(x, name) {
  advice <- if (is.factor(x) && anyNA(suppressWarnings(as.numeric(levels(x))))) {
    "Its levels are words. To compare groups, put it beside a spline term in spline_lm()."
  } else if (is.factor(x)) {
    paste0("Convert it with as.numeric(as.character(", name, ")).")
  } else if (is.character(x)) {
    paste0("Convert it with as.numeric(", name, ") or as.Date(", name, ").")
  } else if (is.data.frame(x)) {
    "Take one of its columns, or convert it with as.matrix()."
  } else {
    "Convert it to a numeric vector."
  }
  kind <- if (is.factor(x)) "a factor" else class(x)[1L]
  if (is.array(x)) kind <- paste("a", typeof(x), kind)
  abort("type", "`", name, "` must be numeric, but it is ", kind, ".\n", advice)
}

# The numbers in `x`, whatever its shape, as a bare double vector.
as_numbers <- function(x, name) {
  if (is.object(x)) {
    if (inherits(x, "POSIXlt")) x <- as.POSIXct(x)
    if (is.factor(x)) abort_type(x, name)
  }
  if (!(is.double(x) || is.integer(x) || is.logical(x))) abort_type(x, name)
  if (length(x) > max_rows) {
    abort(
      "limit", "`", name, "` can have at most 2^31 - 1 values, but it has ",
      show_count(length(x)), "."
    )
  }
  if (is.double(x) && is.null(attributes(x))) {
    return(x)
  }
  numbers <- .Call(ffi_as_double, x)
  # A class may call a number missing, as SPSS's codes do.
  if (is.object(x) && has_missing(x)) numbers[is_missing(x) & !is.na(numbers)] <- NA
  numbers
}

# is.na() knows an integer64 only while bit64 is loaded.
is_missing <- function(x) {
  as.vector(is.na(if (inherits(x, "integer64")) .Call(ffi_as_double, x) else x))
}

has_missing <- function(x) {
  if (is.factor(x)) {
    anyNA(unclass(x))
  } else if (is.object(x)) {
    any(is_missing(x))
  } else if (is.double(x)) {
    extent_of(x)[3L] == 1
  } else {
    anyNA(x)
  }
}

is_missing_row <- function(x) {
  if (NCOL(x) == 1L) is_missing(x) else rowSums(matrix(is_missing(x), NROW(x))) > 0
}

# A vector of points. Dates and times are taken in the units of `axis`.
as_points <- function(x, name, axis = NULL) {
  if (!is.null(axis) && is.object(x)) {
    if (inherits(x, "difftime") && inherits(axis, "difftime")) {
      units(x) <- units(axis)
    }
    check_same_axis(axis_of(x), axis, name, "the spline")
  }
  points <- as_numbers(x, name)
  if (is.array(x) && sum(dim(x) != 1L) > 1L) {
    abort(
      "type", "`", name, "` must be a vector or a one-column matrix, but it ",
      "is ", paste(dim(x), collapse = " by "), "."
    )
  }
  points
}

# A data frame as a matrix. as.matrix() would hide which column is not numeric.
numeric_columns <- function(frame, name) {
  for (k in seq_along(frame)) {
    numbers <- as_numbers(frame[[k]], paste0(name, "$", names(frame)[k]))
    if (is.null(dim(frame[[k]]))) frame[[k]] <- numbers
  }
  as.matrix(frame)
}

take_rows <- function(x, rows) if (length(dim(x)) == 2L) x[rows, , drop = FALSE] else x[rows]

# c(least, greatest, whether any is missing), in one pass.
extent_of <- function(x) .Call(ffi_extent, x)

abort_nonfinite <- function(x, name, is_bad, dim = NULL) {
  position <- which(is_bad)[1L]
  abort(
    "nonfinite", "`", name, "` must be finite, but ",
    show_element(name, position, dim), " is ", x[position], "."
  )
}

# The extent of `x`, which may hold NA but nothing infinite.
check_not_infinite <- function(x, name) {
  extent <- .Call(ffi_extent, x)
  if (extent[1L] == -Inf || extent[2L] == Inf) {
    abort_nonfinite(x, name, is.infinite(x), dim(x))
  }
  extent
}

check_finite <- function(x, name, dim = NULL) {
  extent <- .Call(ffi_extent, x)
  if (extent[3L] == 1 || extent[1L] == -Inf || extent[2L] == Inf) {
    abort_nonfinite(x, name, !is.finite(x), dim)
  }
  x
}

as_finite_points <- function(x, name, axis = NULL) {
  check_finite(as_points(x, name, axis), name)
}

# Finite values: a vector, or a matrix or array that keeps its column names.
as_finite_values <- function(x, name) {
  values <- check_finite(as_numbers(x, name), name, dim(x))
  if (length(dim(x)) > 1L) {
    dim(values) <- dim(x)
    labels <- dimnames(x)[[length(dim(x))]]
    if (!is.null(labels)) dimnames(values)[[length(dim(x))]] <- labels
  }
  values
}

check_inside <- function(x, domain, name, advice, axis = NULL) {
  position <- which(x < domain[1L] | x > domain[2L])[1L]
  if (!is.na(position)) {
    abort(
      "outside", "`", name, "` must lie in ", show_range(domain, axis),
      ", but ", show_element(name, position), " is ",
      show_number(x[position], axis), ".", if (!is.null(advice)) "\n", advice
    )
  }
}

# An axis is an empty Date, POSIXct or difftime vector; for numbers it is NULL.
axis_of <- function(x) {
  if (!is.object(x)) {
    NULL
  } else if (inherits(x, "Date")) {
    .Date(numeric())
  } else if (inherits(x, "POSIXt")) {
    .POSIXct(numeric(), attr(x, "tzone")[1L])
  } else if (inherits(x, "difftime")) {
    .difftime(numeric(), units(x))
  }
}

on_axis <- function(x, axis) {
  if (!is.null(axis)) attributes(x) <- attributes(axis)
  x
}

axis_name <- function(axis) {
  if (inherits(axis, "difftime")) {
    paste("difftime in", units(axis))
  } else {
    class(axis)[1L]
  }
}

check_same_axis <- function(axis, other, name, other_name) {
  if (is.null(axis) || is.null(other) || axis_name(axis) == axis_name(other)) {
    return(invisible())
  }
  abort(
    "type", "`", name, "` is ", axis_name(axis), ", but ", other_name, " is ",
    axis_name(other), ", so their units differ.\nConvert one of them, with ",
    "as.Date(), as.POSIXct() or `units<-`."
  )
}

check_same_units <- function(x, other, name, other_name) {
  check_same_axis(axis_of(x), axis_of(other), name, other_name)
}
