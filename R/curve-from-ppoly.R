# From piecewise polynomials to B-splines, on the fewest knots.

#' @export
as_bspline.ppoly <- function(x, ...) { # nolint: object_name.
  reject_dots(...)
  given <- check_curve(x, "x")
  degree <- x$degree
  times <- c(degree + 1L, jump_multiplicities(x), degree + 1L)
  joined <- join_pieces(x, times > 0L)
  knots <- rep(joined$breaks, pmax(times[match(joined$breaks, x$breaks)], 1L))
  x <- joined
  first <- seq_len(length(knots) - degree - 1L)
  # Any piece under a B-spline gives its coefficient; the widest does so best.
  widths <- diff(knots)
  widest <- first
  for (offset in seq_len(degree)) {
    wider <- widths[first + offset] > widths[widest]
    widest[wider] <- first[wider] + offset
  }
  # de Boor and Fix: the sum over d of f^(d)(origin) e_d (degree - d)! / degree!,
  # with e_d the elementary symmetric sums of the inner knots less the origin.
  origin <- knots[widest]
  sums <- cbind(1, matrix(0, length(first), degree))
  for (offset in seq_len(degree)) {
    sums[, -1L] <- sums[, -1L] +
      (knots[first + offset] - origin) * sums[, -(degree + 1L)]
  }
  weights <- t(sums) / cumprod(c(1, rev(seq_len(degree))))
  derivs <- ppoly_array(x)[, match(origin, x$breaks), , drop = FALSE]
  s <- bspline_like(x, knots, colSums(derivs * as.vector(weights)), degree)
  with_estimate_of(given, with_sites_of(given, s))
}

# How often each interior break must stand as a knot.
jump_multiplicities <- function(s) {
  inner <- s$breaks[-c(1L, length(s$breaks))]
  following <- s$breaks[-(1:2)]
  widths <- diff(s$breaks)
  reach <- pmax(widths[-1L], widths[-length(widths)])
  size_of <- function(deriv) {
    curve_magnitude(s, inner, deriv, "left") + curve_magnitude(s, following, deriv, "left")
  }
  level <- size_of(0L)
  times <- integer(length(inner))
  for (deriv in s$degree:0) {
    jump <- curve_values(s, inner, deriv) - curve_values(s, inner, deriv, "left")
    # A jump is noise beside the derivative itself, or if it moves no value beyond rounding.
    size <- pmax(size_of(deriv), level * factorial(deriv) / reach^deriv, na.rm = TRUE)
    real <- abs(jump) > 8 * (s$degree + 1) * .Machine$double.eps * size
    times[rowSums(matrix(real, length(inner))) > 0] <- s$degree + 1L - deriv
  }
  times
}

# The same ppoly with one piece between each two `needed` breaks. Jumps too small to see can
# add up, so a stretch that no one polynomial matches keeps its breaks.
join_pieces <- function(s, needed) {
  if (all(needed)) {
    return(s)
  }
  breaks <- s$breaks[needed]
  stretch <- cumsum(needed)[-length(needed)]
  derivs <- ppoly_array(s)[, needed[-length(needed)], , drop = FALSE]
  long <- which(tabulate(stretch) > 1L)
  refitted <- taylor_through(s, breaks[long], diff(breaks)[long])
  if (!all(is.finite(refitted))) {
    return(s)
  }
  derivs[, long, ] <- refitted
  joined <- ppoly_like(s, breaks, derivs, s$degree)
  starts <- s$breaks[-length(needed)]
  ends <- s$breaks[-1L]
  slack <- rounding_tolerance(curve_magnitude(s, ends, 0L, "left"))
  slack <- stats::ave(slack, stretch + max(stretch) * (seq_along(slack) - 1L) %/% length(ends),
    FUN = max
  )
  misses <- function(at, side) {
    abs(curve_values(joined, at, 0L, side) - curve_values(s, at, 0L, side)) > slack
  }
  missed <- misses(starts, "right") | misses(starts / 2 + ends / 2, "right") | misses(ends, "left")
  failed <- stretch %in% stretch[rowSums(matrix(missed, length(ends))) > 0]
  kept <- failed | needed[-length(needed)]
  derivs <- derivs[, stretch, , drop = FALSE]
  derivs[, failed, ] <- ppoly_array(s)[, failed, ]
  ppoly_like(s, s$breaks[c(kept, TRUE)], derivs[, kept, ], s$degree)
}

# The derivatives at `starts` of the polynomials that meet `s` at Chebyshev's points.
taylor_through <- function(s, starts, widths) {
  order <- s$degree + 1L
  nodes <- (1 - cospi((seq_len(order) - 0.5) / order)) / 2
  values <- matrix(curve_values(s, rep(starts, each = order) + c(outer(nodes, widths))), order)
  powers <- solve(outer(nodes, 0:s$degree, "^"), values, tol = 0)
  powers * factorial(0:s$degree) / rep(widths, each = order)^(0:s$degree)
}
