#' Where a curve takes a value
#'
#' Finds every point of the domain at which the curve equals `value`, once each.
#' That includes roots on knots, and tangencies, where the curve comes within
#' rounding error of `value` without crossing it. For turning points, use
#' `spline_roots(deriv(s))`.
#'
#' A jump across `value` is not a root, but a one-sided limit that equals it is.
#' Where the curve equals `value` over whole pieces, the two ends of that stretch
#' are returned.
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
  sign(gap) * (abs(gap) > rounding)
}

roots_of <- function(s, value) {
  nodes <- monotone_nodes(s)
  starts <- sign_beyond_rounding(s, nodes[-length(nodes)], value, "right")
  ends <- sign_beyond_rounding(s, nodes[-1L], value, "left")
  # Touching nodes that are joined by flat gaps are one root, or one stretch.
  touches <- c(starts == 0, FALSE) | c(FALSE, ends == 0)
  run <- cumsum(c(TRUE, starts != 0 | ends != 0))
  is_break <- nodes %in% curve_breaks(s)
  touched <- lapply(split(which(touches), run[touches]), function(members) {
    on_breaks <- members[is_break[members]]
    if (length(on_breaks) > 0L) range(on_breaks) else floor(stats::median(members))
  })
  roots <- sort(unique(c(
    nodes[unlist(touched)], crossings(s, nodes, starts, ends, 0L, value)
  )))
  seam_twice <- s$periodic && touches[1L] && touches[length(nodes)] &&
    sum(is_break & run == run[length(run)]) == 1L
  if (seam_twice) roots[-length(roots)] else roots
}
