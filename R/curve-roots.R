#' Where a curve takes a value
#'
#' Finds every point of the domain at which the curve equals `value`, once each.
#' That includes roots on knots, and tangencies, where the curve comes within
#' rounding error of `value` without crossing it. For turning points, use
#' `spline_roots(deriv(s))`.
#'
#' A jump across `value` is not a root, but a one-sided limit that equals it is.
#' Where the curve equals `value` over whole pieces, the two ends of that stretch
#' are returned, and rounding noise within it is ignored.
#'
#' A periodic curve's seam is one point, given as the left end of the domain. A
#' stretch that crosses the seam does not end there.
#'
#' @param s A `bspline` or a `ppoly`.
#' @param value Numeric vector: the values to look for.
#' @param level Number between 0 and 1, or `NULL`: the coverage of limits for each root.
#'   They are where the pointwise band next leaves `value` on each side, or `NA` if it
#'   does not within the domain. The curve must have been [estimated][bsplinec-inference].
#' @param ... Must be empty.
#' @return An increasing vector, of dates if the curve was made from dates. With
#'   `level`, a data frame of `root`, `lwr` and `upr`. With several values, a list with
#'   one of those for each; with several curves, a list with one such result for each.
#' @section Errors:
#' `type`; `argument`; `limit`. See [bsplinec-errors].
#' @examples
#' x <- seq(0, 10, by = 0.25)
#' s <- spline_interp(x, sin(x))
#' spline_roots(s)
#' spline_roots(s, value = 0.5)
#' spline_roots(deriv(s))
#'
#' # Calibration: at what speeds does a car stop in 30 and in 60 feet?
#' spline_roots(spline_fit(dist ~ speed, cars, df = 4), c(30, 60), level = 0.95)
#' @export
spline_roots <- function(s, value = 0, level = NULL, ...) {
  if (...length() > 0L) reject_dots(...)
  check_curve(s)
  values <- if (is.numeric(value) && length(value) > 1L) {
    as_finite_points(value, "value")
  } else {
    as_number(value, "value")
  }
  estimate <- if (is.null(level)) estimate_of.default(s) else sure_estimate(s, "limits")
  estimates <- if (!is.null(estimate)) each_estimate(estimate)
  roots <- lapply(seq_len(curve_count(s)), function(k) {
    one <- one_curve(s, k)
    roots <- lapply(roots_of(one, values), function(at) {
      at[!is_inestimable(estimates[[k]], length(at), function(s) curve_values(s, at), 0L)]
    })
    roots <- if (is.null(level)) {
      lapply(roots, on_axis, s$axis)
    } else {
      root_limits(one, estimates[[k]], roots, values, level)
    }
    if (length(values) == 1L) roots[[1L]] else stats::setNames(roots, names(value))
  })
  if (length(roots) == 1L) roots[[1L]] else stats::setNames(roots, curve_names(s))
}

# Points between which derivative `deriv` of one curve is continuous and
# monotone. Each derivative's sign changes bracket the turns of the one below.
monotone_nodes <- function(s, deriv = 0L) {
  nodes <- curve_breaks(s)
  for (order in rev(seq_len(max(s$degree - 1L - deriv, 0L))) + deriv) {
    starts <- curve_values(s, nodes[-length(nodes)], order)
    ends <- curve_values(s, nodes[-1L], order, "left")
    found <- crossings(s, nodes, sign(starts), sign(ends), order)
    nodes <- sort(unique(c(nodes, found)))
  }
  nodes
}

# Halves all the ranges at once. `side(x, which)` is positive where x is on the side of `from`
# in those ranges, and 0 at the point that is sought. A root at 0 has no neighbouring double
# within reach, so the steps are capped.
bisect <- function(from, to, side, steps = 120L) {
  open <- seq_along(from)
  for (step in seq_len(steps)) {
    middle <- from[open] / 2 + to[open] / 2
    divisible <- middle != from[open] & middle != to[open]
    open <- open[divisible]
    middle <- middle[divisible]
    if (length(open) == 0L) break
    sides <- side(middle, open)
    from[open[sides >= 0]] <- middle[sides >= 0]
    to[open[sides <= 0]] <- middle[sides <= 0]
  }
  from / 2 + to / 2
}

# Where a curve crosses `value` in the gaps between nodes whose ends differ in sign.
crossings <- function(s, nodes, start_signs, end_signs, deriv = 0L, value = 0) {
  gaps <- which(start_signs * end_signs < 0)
  bisect(nodes[gaps], nodes[gaps + 1L], function(x, which) {
    sign(curve_values(s, x, deriv) - value) * start_signs[gaps[which]]
  })
}

# The sign of s - value, or 0 if rounding in the curve or in x could explain it.
sign_beyond_rounding <- function(s, points, value, side) {
  gap <- curve_values(s, points, 0L, side) - value
  rounding <- .Machine$double.eps * (
    8 * (s$degree + 1) * curve_magnitude(s, points, 0L, side) +
      abs(points * curve_values(s, points, 1L, side))
  )
  sign(gap) * (abs(gap) > pmax(rounding, max(s[["slack"]], 0)))
}

# Does a periodic curve meet `value` at its seam? The two ends are computed apart, so the
# little by which they disagree is rounding, as is that of the pieces on either side.
touches_at_seam <- function(s, value) {
  breaks <- curve_breaks(s)
  n <- length(breaks)
  gaps <- curve_values(s, breaks[c(1L, n)]) - value
  jump <- abs(gaps[2L] - gaps[1L])
  middles <- breaks[-1L] / 2 + breaks[-n] / 2
  sizes <- curve_magnitude(s, middles)
  slopes <- abs(curve_values(s, breaks[c(1L, n)], 1L))
  noise <- 4 * jump + .Machine$double.eps *
    (8 * (s$degree + 1) * max(sizes[c(1L, n - 1L)]) + max(abs(breaks)) * max(slopes))
  jump <= sqrt(.Machine$double.eps) * max(sizes) && min(abs(gaps)) <= noise
}

# A bspline whose stretches at `value` are free of rounding noise.
levelled <- function(s, value) {
  if (!is_ppoly(s)) {
    runs <- noise_runs(s$coef - value, coef_slack(s)[, 1L], s$degree + 1L)
    s$coef[run_members(runs)] <- value
  }
  s
}

# A list with the roots for each of `values`. They share their nodes and their bisection, unless
# levelling changes the curve.
roots_of <- function(s, values) {
  curves <- lapply(values, levelled, s = s)
  is_own <- !vapply(curves, function(curve) identical(curve$coef, s$coef), NA)
  roots <- vector("list", length(values))
  for (group in c(as.list(which(is_own)), list(which(!is_own)))) {
    if (length(group) > 0L) roots[group] <- level_roots(curves[[group[1L]]], values[group])
  }
  roots
}

level_roots <- function(s, values) {
  nodes <- monotone_nodes(s)
  signs <- lapply(values, node_signs, s = s, nodes = nodes)
  gaps <- lapply(signs, function(sign) which(sign$starts * sign$ends < 0))
  owner <- rep(seq_along(values), lengths(gaps))
  directions <- unlist(Map(function(sign, gaps) sign$starts[gaps], signs, gaps))
  crossed <- bisect(nodes[unlist(gaps)], nodes[unlist(gaps) + 1L], function(x, which) {
    sign(curve_values(s, x) - values[owner[which]]) * directions[which]
  })
  # The two limits at a knot round differently, so one may touch there and the other cross.
  crossed <- onto_breaks(crossed, curve_breaks(s), abs(crossed) / 16)
  is_break <- nodes %in% curve_breaks(s)
  ends <- nodes[c(1L, length(nodes))]
  Map(signs, split(crossed, factor(owner, seq_along(values))), f = function(sign, crossed) {
    touched <- touching_nodes(sign$starts == 0, sign$ends == 0, is_break, s$periodic)
    roots <- c(nodes[touched], crossed)
    if (s$periodic && any(sign$starts != 0 | sign$ends != 0)) {
      roots <- onto_breaks(roots, ends, max(abs(ends)))
      roots[roots == ends[2L]] <- ends[1L]
    }
    sort(unique(roots))
  })
}

# The signs of s - value at the `starts` and `ends` of the gaps between nodes.
node_signs <- function(s, nodes, value) {
  n <- length(nodes)
  starts <- sign_beyond_rounding(s, nodes[-n], value, "right")
  ends <- sign_beyond_rounding(s, nodes[-1L], value, "left")
  if (s$periodic && touches_at_seam(s, value)) {
    # A turn that rounding has moved off the seam is on it.
    seam_gap <- 2 * max(abs(curve_values(s, nodes[c(1L, n)]) - value))
    level <- abs(curve_values(s, nodes) - value) <= seam_gap & !nodes %in% curve_breaks(s)
    on_seam <- c(1L, if (level[2L]) 2L, if (level[n - 1L]) n - 1L, n)
    starts[setdiff(on_seam, n)] <- 0
    ends[on_seam - 1L] <- 0
  }
  list(starts = starts, ends = ends)
}

# Touching nodes that are joined by flat gaps are one root, or one stretch between breaks.
touching_nodes <- function(at_start, at_end, is_break, periodic) {
  touches <- c(at_start, FALSE) | c(FALSE, at_end)
  run <- cumsum(c(TRUE, !at_start | !at_end))
  touched <- lapply(unname(split(which(touches), run[touches])), function(members) {
    on_breaks <- members[is_break[members]]
    if (length(on_breaks) > 0L) range(on_breaks) else members[(length(members) + 1L) %/% 2L]
  })
  last <- length(touched)
  if (periodic && last > 1L && touches[1L] && touches[length(touches)]) {
    touched[c(1L, last)] <- list(touched[[1L]][2L], touched[[last]][1L])
  }
  unlist(touched)
}
