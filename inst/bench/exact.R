# B-splines in exact rational arithmetic, straight from their definition. The tests
# and accuracy.R take their expected values from here. It needs the gmp package.

rational <- function(x) gmp::as.bigq(x)

# A derivative of all the B-splines at x, on the piece right of knots[interval].
exact_row <- function(knots, x, degree, deriv = 0, interval = exact_interval(knots, x)) {
  force(interval)
  t <- rational(knots)
  x <- rational(x)
  row <- rational(as.integer(seq_len(length(knots) - 1) == interval))
  for (level in seq_len(degree)) {
    i <- seq_along(row)
    widths <- t[i + level] - t[i]
    widths[which(knots[i + level] == knots[i])] <- rational(1)
    row <- row / widths
    i <- i[-length(i)]
    row <- if (level > degree - deriv) {
      level * (row[i] - row[i + 1])
    } else {
      (x - t[i]) * row[i] + (t[i + level + 1] - x) * row[i + 1]
    }
  }
  if (deriv > degree) 0 * row else row
}

exact_interval <- function(knots, x) {
  min(max(which(knots <= x)), max(which(knots < max(knots))))
}

# The B-splines' integrals from the first knot to x, by each piece's Taylor series.
exact_integrals <- function(knots, x, degree) {
  total <- rational(numeric(length(knots) - degree - 1))
  for (i in which(diff(knots) > 0 & knots[-length(knots)] < x)) {
    width <- rational(min(x, knots[i + 1])) - rational(knots[i])
    for (d in 0:degree) {
      total <- total +
        exact_row(knots, knots[i], degree, d, i) * width^(d + 1) / gmp::factorialZ(d + 1)
    }
  }
  total
}

exact_value <- function(knots, coef, x, degree, deriv = 0) {
  sum(rational(coef) * exact_row(knots, x, degree, deriv))
}

# The coefficients of the interpolant. Collocation matrices need no pivoting.
exact_interpolant <- function(knots, x, y, degree) {
  rows <- lapply(x, exact_row, knots = knots, degree = degree)
  solve(do.call(rbind, rows), rational(y))
}

# The largest error, as a share of the largest exact value.
error_against <- function(computed, exact) {
  size <- max(abs(exact))
  if (!all(is.finite(computed))) {
    return(Inf)
  }
  as.double(max(abs(rational(as.vector(computed)) - exact)) / if (size == 0) 1 else size)
}
