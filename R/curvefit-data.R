# The rows that a fit is given, and which of their `x` differ only by rounding.

# The complete rows, with what was dropped. `extent` is the range of `x`, and `ranges`
# those of `x` and each column of `y` where the weight is positive.
as_fit_data <- function(x, y, weights) {
  is_several <- !is.null(attributes(y)) && has_several_columns(y, x)
  if (is_several) y <- as_responses(y)
  is_bare <- is.null(weights) && is.null(attributes(x)) && (is_several || is.null(attributes(y)))
  ranges <- if (is_bare) .Call(ffi_fit_plain_ranges, x, y)
  if (is.null(ranges)) {
    return(complete_rows(x, if (is_several) y else as_points(y, "y"), weights))
  }
  list(
    x = x, y = y, weights = NULL, axis = NULL, dropped = integer(), extent = ranges[1:2],
    ranges = ranges
  )
}

complete_rows <- function(x, y, weights) {
  data <- list(x = as_points(x, "x"), y = y)
  check_same_length(data$x, y, "x", "y")
  extents <- c(check_not_infinite(data$x, "x"), extent_of(y))
  if (extents[4L] == -Inf || extents[5L] == Inf) abort_nonfinite(y, "y", is.infinite(y), dim(y))
  has_missing <- extents[3L] + extents[6L] > 0
  has_zeros <- FALSE
  if (!is.null(weights)) {
    data$weights <- as_points(weights, "weights")
    check_same_length(data$x, data$weights, "x", "weights")
    extent <- check_not_infinite(data$weights, "weights")
    check_weights(data$weights, extent)
    has_missing <- has_missing || extent[3L] == 1
    has_zeros <- extent[1L] == 0
  }
  dropped <- integer()
  if (has_missing) {
    dropped <- which(Reduce(`|`, lapply(data, function(part) sum_of_columns(is.na(part)))))
    data <- lapply(data, take_rows, -dropped)
    extents <- extent_of(data$x)
  }
  used <- if (has_zeros) lapply(data[c("x", "y")], take_rows, data$weights > 0) else data
  c(data, list(
    axis = axis_of(x), dropped = dropped, extent = extents[1:2],
    ranges = .Call(ffi_fit_plain_ranges, used$x, used$y)
  ))
}

check_weights <- function(weights, extent) {
  if (extent[1L] < 0) {
    position <- which(weights < 0)[1L]
    abort(
      "argument", "`weights` must not be negative, but ",
      show_element("weights", position), " is ", show_number(weights[position]),
      "."
    )
  }
  if (extent[2L] > 0 && abs(log10(extent[2L])) > 200) {
    abort(
      "limit", "The largest of `weights` must be between 1e-200 and 1e200, but ",
      "it is ", show_number(extent[2L]), ".\nRescale them."
    )
  }
}

as_model_data <- function(x, y, weights) {
  data <- as_fit_data(x, y, weights)
  if (length(data$dropped) > 0L) data$na.action <- record_dropped(data$dropped)
  if (is.null(data$ranges)) {
    abort("singular", "There is no complete row with a positive weight to fit.")
  }
  data
}

# The option may name any function, so one incomplete row shows what it does.
record_dropped <- function(dropped) {
  outcome <- tryCatch(
    match.fun(getOption("na.action", "na.omit"))(data.frame(x = NA)),
    error = function(condition) {
      abort(
        "nonfinite", "Row ", show_count(dropped[1L]), " has missing values, which ",
        "options(na.action) refuses."
      )
    }
  )
  is_excluded <- inherits(attr(outcome, "na.action"), "exclude")
  structure(dropped, class = if (is_excluded) "exclude" else "omit")
}

# Points of one period may come wrapped already, as the months of `time(x) %% 1` do, and
# then they carry the rounding of some thousands of periods.
wrapped_periods <- 2^12

fit_tolerance <- function(data, boundary, periodic) {
  tolerance <- rounding_tolerance(max(abs(data$extent), abs(boundary)))
  if (!periodic) {
    return(tolerance)
  }
  max(tolerance, rounding_tolerance(wrapped_periods) * (boundary[2L] - boundary[1L]))
}

abort_no_width <- function(boundary) {
  check_has_width(boundary)
  abort(
    "knots_order", "The boundary knots ", show_range(boundary), " are no further apart than ",
    "the rounding of `x`.\nIf `x` is constant, give `Boundary.knots`."
  )
}

# A point that only rounding puts beyond the boundary is on it.
move_inside <- function(data, boundary) {
  if (data$extent[1L] >= boundary[1L] && data$extent[2L] <= boundary[2L]) {
    return(data)
  }
  inside <- pmin(pmax(data$x, boundary[1L]), boundary[2L])
  is_near <- abs(inside - data$x) <= rounding_tolerance(max(abs(boundary)))
  data$x[is_near] <- inside[is_near]
  if (!all(is_near)) {
    given <- rep(NA_real_, length(data$x) + length(data$dropped))
    given[setdiff(seq_along(given), data$dropped)] <- data$x
    advice <- "Widen `Boundary.knots`, or leave those rows out."
    check_inside(given, boundary, "x", advice, data$axis)
  }
  data
}

# Sorted values, each replaced by the first of those within `tolerance` of it.
snap_sorted <- function(x, tolerance) .Call(ffi_fit_snap, x, tolerance)

distinct_sorted <- function(x) x[c(length(x) > 0L, x[-1L] > x[-length(x)])]

snap_points <- function(x, tolerance) {
  sorted <- order(x, method = "radix")
  x[sorted] <- snap_sorted(x[sorted], tolerance)
  x
}

# `x` within the boundary. A cluster that the seam would split stays whole.
domain_points <- function(request, x = request$data$x) {
  if (!request$periodic) {
    return(x)
  }
  x <- wrap_points(x, request$boundary)
  x[x >= request$boundary[2L] - request$tolerance] <- request$boundary[1L]
  x
}

# The data with near ties made exact, or NULL if there is none.
snap_data <- function(request) {
  data <- request$data
  points <- domain_points(request)
  data$x <- snap_points(points, request$tolerance)
  if (!identical(data$x, points)) data
}

weighted_points <- function(request) {
  data <- request$data
  domain_points(request, if (is.null(data$weights)) data$x else data$x[data$weights > 0])
}

# The distinct `x` that have weight, in order.
distinct_sites <- function(request) {
  points <- weighted_points(request)
  distinct_sorted(snap_sorted(points[order(points, method = "radix")], request$tolerance))
}
