# Recovers the points of a plain basis, which does not record them.

# The coefficients, on a plain term's columns, of the line x - origin.
line_coefficients <- function(term, knots, origin) {
  if (term$family == "bs") {
    line <- greville(knots, term$degree, origin)
    return(if (term$intercept) line else line[-1L])
  }
  sites <- c(term$boundary, greville(knots, term$degree))
  line <- qr.coef(qr(term_values(term, sites), tol = 1e-12), sites - origin)
  ifelse(is.na(line), 0, line)
}

# Every plain basis spans the lines that vanish at its first knot average, so
# one combination of its columns gives back x.
recover_points <- function(basis, term) {
  check_has_width(term$boundary)
  knots <- term_knots(term)
  origin <- knots[1L] + greville(knots, term$degree, knots[1L])[1L]
  line <- line_coefficients(term, knots, origin)
  if (!is.double(basis) || NCOL(basis) != length(line)) abort_changed_basis()
  points <- origin + as.vector(basis %*% line)
  # Derivatives jump at knots, so a point that was on one must return to it.
  breaks <- unique(knots)
  middles <- breaks[-1L] / 2 + breaks[-length(breaks)] / 2
  nearest <- breaks[findInterval(points, middles) + 1L]
  reach <- if (term$family == "bs") nearest - origin else diff(range(knots))
  rounding <- 16 * .Machine$double.eps * abs(reach)
  on_knot <- which(abs(points - nearest) <= rounding)
  points[on_knot] <- nearest[on_knot]
  if (any(is.infinite(points))) abort_changed_basis()
  values <- term_values(term, points)
  if (any(abs(values - as.vector(basis)) > 1e-6 * (1 + abs(values)), na.rm = TRUE)) {
    abort_changed_basis()
  }
  names(points) <- rownames(basis)
  points
}
