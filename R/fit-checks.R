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

# A fit overshoots if it leaves the range of its response by more than that range's length, and
# so lies this far from the middle of it.
overshoot_reach <- function(least, greatest) {
  1.5 * (greatest - least) + constant_slack * abs(least / 2 + greatest / 2)
}

# What a fit to a constant response may stray, as a share of it.
constant_slack <- 1e-8

# list(value, place, range) where a spline overshoots most, or NULL. `probe()` gives `points` on
# each axis among the data, and the `values` there.
find_overshoot <- function(coef, range, probe) {
  middle <- range[1L] / 2 + range[2L] / 2
  reach <- overshoot_reach(range[1L], range[2L])
  # A spline lies within the range of its coefficients.
  found <- if (isTRUE(max(abs(coef - middle)) > reach)) probe()
  worst <- which.max(abs(found$values - middle))
  if (isTRUE(abs(found$values[worst] - middle) > reach)) {
    list(value = found$values[worst], place = lapply(found$points, `[`, worst), range = range)
  }
}

warn_of_overshoot <- function(overshoot, axes, response, advice) {
  if (!is.null(overshoot)) {
    place <- unlist(Map(overshoot$place, axes, f = function(at, axis) {
      if (is.null(axis)) format(at) else show_number(at, axis)
    }))
    is_curve <- length(place) == 1L
    if (!is_curve) place <- sprintf("(%s)", toString(place))
    warn(
      "The ", if (is_curve) "curve" else "surface", " swings far from its data: it reaches ",
      brief_number(overshoot$value), " at ", place, ", while ", response, " lies in ",
      show_range(signif(overshoot$range, 7L)), ".\n", advice
    )
  }
}
