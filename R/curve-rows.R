# The B-splines of a curve at some points, as rows of a band.

# The rows that predict() multiplies by the coefficients.
curve_rows <- function(fit, points, deriv = 0L, side = "right", outside = "extrapolate") {
  if (!fit$periodic && outside %in% c("linear", "constant")) {
    return(continued_rows(fit, points, deriv, side, as.integer(outside == "linear")))
  }
  points[is.infinite(points)] <- NA
  outside <- if (fit$periodic) "wrap" else "extrapolate"
  basis_rows(fit$knots, fit$degree, points, deriv, side, outside)
}

# Beyond each end, the curve is its Taylor polynomial of `tail_degree` 0 or 1 there.
continued_rows <- function(fit, points, deriv, side, tail_degree) {
  domain <- curve_domain(fit)
  points <- onto_domain(points, domain)
  ends <- pmin(pmax(points, domain[1L]), domain[2L])
  beyond <- which(points != ends)
  rows <- curve_rows(fit, ends, deriv, side)
  if (deriv > tail_degree) rows$values[, beyond] <- 0
  if (deriv < tail_degree) {
    distances <- rep((points - ends)[beyond], each = nrow(rows$values))
    slopes <- curve_rows(fit, ends[beyond], 1L)$values
    rows$values[, beyond] <- rows$values[, beyond] + distances * slopes
  }
  rows
}
