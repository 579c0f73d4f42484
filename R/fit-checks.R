# Whether a fit can be trusted: the data determine it, and it stays near them.

# A column within 1e-12 of the span of the others is undetermined.
most_inflation <- 1e24

# The knots of one B-spline, within the domain.
support_breaks <- function(knots, degree, which) {
  unique(clamped_to(knots[which + 0:(degree + 1L)], spline_domain(knots, degree)))
}

abort_undetermined <- function(what, cause, is_penalised, advice = "Use fewer knots") {
  abort(
    "singular", "The data do not determine the ", what, ": ", cause, ".\n", advice,
    if (isTRUE(is_penalised)) ", or a less extreme `lambda`",
    if (isFALSE(is_penalised)) ", or a penalty such as `lambda = \"reml\"`", "."
  )
}

# A fit overshoots if it leaves the range of its response by more than that range's length.
is_beyond_reach <- function(values, least, greatest) {
  middle <- least / 2 + greatest / 2
  abs(values - middle) > 1.5 * (greatest - least) + constant_slack * abs(middle)
}

# What a fit to a constant response may stray, as a share of it.
constant_slack <- 1e-8

# list(value, place, range) where `values`, at `points` on each axis, overshoot most; or NULL.
find_overshoot <- function(points, values, range) {
  worst <- which.max(abs(values - sum(range / 2)))
  if (isTRUE(is_beyond_reach(values[worst], range[1L], range[2L]))) {
    list(value = values[worst], place = lapply(points, `[`, worst), range = range)
  }
}

warn_of_overshoot <- function(overshoot, axes, response, advice) {
  place <- unlist(Map(overshoot$place, axes, f = function(at, axis) {
    if (is.null(axis)) format(at) else show_number(at, axis)
  }))
  is_curve <- length(place) == 1L
  warn(
    "The ", if (is_curve) "curve" else "surface", " swings far from its data: it reaches ",
    brief_number(overshoot$value), sprintf(if (is_curve) " at %s" else " at (%s)", toString(place)),
    ", while ", response, " lies in ", show_range(signif(overshoot$range, 7L)), ".\n", advice
  )
}
