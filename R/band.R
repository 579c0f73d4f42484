# Banded least squares.
#
# "Rows" are list(first, values, rhs): column i of `values` is row i of a matrix,
# from its column first[i] on. A "factor" is list(band, rhs, rss): the problem
# |R c - rhs|^2 + rss, where `band` holds the rows of the upper triangle R. For
# several curves, `rhs` has a column and `rss` a value for each.

basis_rows <- function(knots, degree, x, deriv = 0L, side = "right",
                       outside = "extrapolate") {
  unless_overflow(.Call(ffi_basis_rows, knots, degree, x, deriv, side, outside))
}

factor_rows <- function(factor) {
  list(first = seq_len(dim(factor$band)[2L]), values = factor$band, rhs = factor$rhs)
}

widen_rows <- function(rows, width) {
  extra <- width - nrow(rows$values)
  if (extra > 0L) {
    rows$values <- rbind(rows$values, matrix(0, extra, length(rows$first)))
  }
  rows
}

# The factor of two sets of rows; those of `b` are multiplied by `weight`.
stack_rows <- function(a, b, size, weight = 1) {
  width <- max(nrow(a$values), nrow(b$values))
  values <- cbind(widen_rows(a, width)$values, weight * widen_rows(b, width)$values)
  join <- if (is.matrix(a$rhs)) rbind else c
  rhs <- join(a$rhs, if (is.null(b$rhs)) numeric(length(b$first)) else weight * b$rhs)
  band_factor(list(first = c(a$first, b$first), values = values, rhs = rhs), size)
}

# The column of each entry. Those past the last column are zeros, and go to it.
entry_columns <- function(rows, size) {
  width <- nrow(rows$values)
  pmin(rep(rows$first, each = width) + seq_len(width) - 1L, size)
}

multiply_rows <- function(rows, vector) {
  .Call(ffi_band_multiply, as.integer(rows$first), rows$values, as.double(vector))
}

dense_rows <- function(rows, size) {
  dense <- .Call(ffi_zeros, length(rows$first), size)
  entries <- which(rows$values != 0)
  row <- (entries - 1L) %/% nrow(rows$values) + 1L
  dense[cbind(row, entry_columns(rows, size)[entries])] <- rows$values[entries]
  dense
}

# r' (R'R)^-1 r for each row r.
row_leverages <- function(band, rows) {
  sorted <- order(rows$first, method = "radix")
  values <- rows$values[, sorted, drop = FALSE]
  leverages <- numeric(length(sorted))
  leverages[sorted] <- .Call(ffi_band_leverage, band, rows$first[sorted], values)
  leverages
}

# The triangle whose squared product with a curve's coefficients is the integral of its square.
gram_triangle <- function(knots, degree, unknown = seq_len(length(knots) - degree - 1L)) {
  rule <- gauss_points(spline_breaks(knots, degree), degree + 1L)
  rows <- basis_rows(knots, degree, rule$nodes)
  rows$values <- rows$values * rep(sqrt(rule$weights), each = degree + 1L)
  rows$rhs <- numeric(length(rule$nodes))
  band_factor(rows_on_unknowns(rows, unknown), max(unknown))$band
}

# The unknown that each B-spline's coefficient is. Periodic ones are numbered
# from both ends inwards, which turns their cyclic band into a plain one.
unknown_of_spline <- function(n_splines, degree, periodic) {
  if (!periodic) {
    return(seq_len(n_splines))
  }
  size <- n_splines - degree
  column <- periodic_columns(n_splines, degree)
  pmin(2L * column - 1L, 2L * (size - column + 1L))
}

# Rows on the B-splines, as rows on the unknowns.
rows_on_unknowns <- function(rows, unknown) {
  if (!anyDuplicated(unknown) && !is.unsorted(unknown)) {
    return(rows)
  }
  folded <- .Call(ffi_band_fold, as.integer(rows$first), rows$values, unknown)
  folded$rhs <- rows$rhs
  folded
}

# The factor of some rows, in any order.
band_factor <- function(rows, size) {
  sorted <- order(rows$first, method = "radix")
  unless_overflow(.Call(
    ffi_band_reduce, rows$first[sorted], rows$values[, sorted, drop = FALSE],
    take_rows(rows$rhs, sorted), size
  ))
}

# The variance of each row times the coefficients, in units of sigma^2.
row_variances <- function(rows, band, pinned) {
  variances <- row_leverages(band, rows)
  for (j in seq_len(if (is.null(pinned)) 0L else ncol(pinned))) {
    variances <- variances - multiply_rows(rows, pinned[, j])^2
  }
  pmax(variances, 0)
}

# The most numbers that one block of a large calculation holds.
block_cells <- 2^22
