# The points at which a curve or a surface interpolates.

# Distinct points in increasing order, with their places in the argument. A point may be given
# again if `values_at(places)`, which has a row for each place, is the same there.
as_sites <- function(x, name, advice = NULL, values_at = NULL) {
  axis <- axis_of(x)
  x <- as_finite_points(x, name)
  sites <- list(x = x, places = NULL, axis = axis, name = name)
  if (!is.null(.Call(ffi_check_knots, x, 1L))) {
    sites$places <- order(x, method = "radix")
    sites$x <- x[sites$places]
    ties <- if (!is.null(.Call(ffi_check_knots, sites$x, 1L))) which(diff(sites$x) == 0)
    if (length(ties) > 0L) {
      differ <- function() values_at(sites$places[ties]) != values_at(sites$places[ties + 1L])
      clashes <- if (is.null(values_at)) ties else ties[!rowSums(differ()) %in% 0]
      if (length(clashes) > 0L) abort_repeat(sites, clashes[1L], advice)
      sites <- without_sites(sites, ties + 1L)
    }
  }
  if (length(x) > 0L) check_span(sites$x, name)
  sites
}

in_site_order <- function(values, sites) {
  if (is.null(sites$places)) values else take_rows(values, sites$places)
}

ties_advice <- "Use spline_fit() or spline_smooth() for data with ties."

as_sites_with_values <- function(x, y, can_pool) {
  check_basis_size(length(x))
  y <- as_curve_values(y, "y")
  check_same_length(as_points(x, "x"), y, "x", "y")
  values_at <- if (can_pool) function(places) as.matrix(take_rows(y, places))
  sites <- as_sites(x, "x", ties_advice, values_at)
  sites$y <- in_site_order(y, sites)
  sites
}

site_places <- function(sites) if (is.null(sites$places)) seq_along(sites$x) else sites$places

# The sites to leave out because they repeat a neighbour but for rounding, as do their
# `values`, which have a row for each site in order. A tie whose values differ may be a true
# slope. It is refused if that would carry the curve a hundred times the values' range.
repeated_sites <- function(sites, values, advice = NULL) {
  x <- sites$x
  tied <- if (!.Call(ffi_are_apart, x)) rounding_ties(x)
  if (length(tied) == 0L) {
    return(integer())
  }
  values <- as.matrix(values)
  steps <- abs(values[tied + 1L, , drop = FALSE] - values[tied, , drop = FALSE])
  by_curve <- function(f) rep(apply(values, 2L, f), each = length(tied))
  differs <- steps > rounding_tolerance(by_curve(function(y) max(abs(y))))
  gaps <- diff(x)
  wide <- seq_along(gaps)[-tied]
  before <- findInterval(tied, wide)
  spacing <- pmax(c(0, gaps[wide])[before + 1L], c(gaps[wide], 0)[before + 1L])
  wild <- differs & steps / by_curve(function(y) max(y) - min(y)) > 100 * gaps[tied] / spacing
  first <- tied[rowSums(wild) > 0][1L]
  if (!is.na(first)) abort_repeat(sites, first, advice)
  tied <- tied[rowSums(differs) == 0]
  # The outermost sites stay, so that the domain does.
  tied + (tied < max(wide))
}

without_near_ties <- function(sites, can_pool) {
  repeated <- repeated_sites(sites, sites$y, ties_advice)
  if (can_pool && length(repeated) > 0L) {
    sites <- without_sites(sites, repeated)
    sites$y <- take_rows(sites$y, -repeated)
  }
  sites
}

# Sites `tie` and `tie + 1` are one value.
abort_repeat <- function(sites, tie, advice) {
  places <- site_places(sites)
  abort(
    "duplicate", "`", sites$name, "` must not repeat, but ",
    show_element(sites$name, places[tie]), " and ",
    show_element(sites$name, places[tie + 1]), " are both ",
    show_number(sites$x[tie], sites$axis),
    if (sites$x[tie] != sites$x[tie + 1]) " but for rounding", ".",
    if (!is.null(advice)) "\n", advice
  )
}

without_sites <- function(sites, dropped) {
  sites$places <- site_places(sites)[-dropped]
  sites$x <- sites$x[-dropped]
  sites
}
