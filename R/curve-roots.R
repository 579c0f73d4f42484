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
#' @param value One number.
#' @return An increasing vector, of dates if the curve was made from dates. With
#'   several curves, a list with a vector for each.
#' @section Errors:
#' `type`; `argument`; `limit`. See [bsplinec-errors].
#' @examples
#' x <- seq(0, 10, by = 0.25)
#' s <- spline_interp(x, sin(x))
#' spline_roots(s)
#' spline_roots(s, value = 0.5)
#' spline_roots(deriv(s))
#' @export
spline_roots <- function(s, value = 0) {
  check_curve(s)
  value <- as_number(value, "value")
  roots <- lapply(seq_len(curve_count(s)), function(which) {
    on_axis(roots_of(one_curve(s, which), value), s$axis)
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

# Bisects, all at once, the gaps between nodes whose ends differ in sign.
crossings <- function(s, nodes, start_signs, end_signs, deriv = 0L, value = 0) {
  gaps <- which(start_signs * end_signs < 0)
  low <- nodes[gaps]
  high <- nodes[gaps + 1L]
  open <- seq_along(gaps)
  # A root at 0 has no neighbouring double within reach, so the steps are capped.
  for (step in seq_len(120L)) {
    middle <- low[open] / 2 + high[open] / 2
    divisible <- middle > low[open] & middle < high[open]
    open <- open[divisible]
    middle <- middle[divisible]
    if (length(open) == 0L) break
    side <- sign(curve_values(s, middle, deriv) - value) * start_signs[gaps[open]]
    low[open[side >= 0]] <- middle[side >= 0]
    high[open[side <= 0]] <- middle[side <= 0]
  }
  low / 2 + high / 2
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

roots_of <- function(s, value) {
  s <- levelled(s, value)
  nodes <- monotone_nodes(s)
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
  touched <- touching_nodes(starts == 0, ends == 0, nodes %in% curve_breaks(s), s$periodic)
  # The two limits at a knot round differently, so one may touch there and the other cross.
  crossed <- crossings(s, nodes, starts, ends, 0L, value)
  roots <- c(nodes[touched], onto_breaks(crossed, curve_breaks(s), abs(crossed) / 16))
  if (s$periodic && any(starts != 0 | ends != 0)) {
    roots <- onto_breaks(roots, nodes[c(1L, n)], max(abs(nodes)))
    roots[roots == nodes[n]] <- nodes[1L]
  }
  sort(unique(roots))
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
