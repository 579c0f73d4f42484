#' The roughness penalty of a basis
#'
#' Entry `[i, j]` is the integral, between the boundary knots, of the product of
#' the `deriv`-th derivatives of columns `i` and `j`. So `t(b) %*% P %*% b` is
#' the roughness of the curve with coefficients `b`. The Gauss rule in use is
#' exact for these polynomials.
#'
#' The penalty is banded, apart from the corners of a natural or periodic basis,
#' so with `sparse = TRUE` it takes time and memory in proportion to the number
#' of columns. It is full if the differentiated columns are still integrals, as
#' those of [ispline()] are at `deriv = 0`.
#'
#' @param basis A basis from [bs()], [ns()], [mspline()], [ispline()] or
#'   [cspline()], or from the splines package.
#' @param deriv Whole number: the order of derivative. 0 gives the Gram matrix.
#' @param sparse Logical: return a `dgCMatrix`? This needs the Matrix package.
#' @param ... Must be empty.
#' @return A symmetric matrix with a row and a column for each basis column.
#' @section Errors:
#' `type`; `argument`, also for a basis whose values were changed; `knots_order`
#' for equal boundary knots; `limit`. See [bsplinec-errors].
#' @references
#' Wood, S. N. (2017). *Generalized Additive Models: An Introduction with R*, second edition.
#' Chapman and Hall/CRC.
#' @concept P-spline penalty
#' @examples
#' basis <- bs(cars$speed, df = 8, intercept = TRUE)
#' penalty <- spline_penalty(basis)
#' b <- solve(crossprod(basis) + 50 * penalty, crossprod(basis, cars$dist))
#' plot(cars)
#' lines(as_bspline(basis, b))
#' @export
spline_penalty <- function(basis, deriv = 2, sparse = FALSE, ...) {
  if (...length() > 0L) reject_dots(...)
  check_basis(basis, "basis")
  deriv <- as_order(deriv, "deriv")
  sparse <- as_flag(sparse, "sparse")
  if (sparse) need_package("Matrix", "`sparse = TRUE`")
  term <- differentiate_term(intact_term(basis), deriv)
  check_has_width(term$boundary)
  # Nodes far from 0, as with timestamps, would be rounded.
  term$interior <- term$interior - term$boundary[1L]
  term$boundary <- term$boundary - term$boundary[1L]
  inside <- splines_inside(term)
  map <- map_rows(column_map(term), inside$rows)
  order <- net_order(term)
  upper <- if (order >= 0L) {
    banded_penalty(map, gram_entries(inside$knots, term$degree, order))
  } else {
    full_penalty(map, integral_gram(inside$knots, term$degree, -order))
  }
  if (!all(is.finite(upper$x))) abort_overflow()
  symmetric_matrix(upper, map$width, sparse)
}

# Entries are lists of rows `i`, columns `j` and values `x`.
some_entries <- function(entries, which) lapply(entries, `[`, which)

matrix_entries <- function(values, i = seq_len(nrow(values)), j = seq_len(ncol(values))) {
  list(i = rep(i, length(j)), j = rep(j, each = length(i)), x = as.vector(values))
}

# The entries of a symmetric matrix, from those of one triangle.
mirror_entries <- function(entries) {
  off <- some_entries(entries, entries$i != entries$j)
  list(i = c(entries$i, off$j), j = c(entries$j, off$i), x = c(entries$x, off$x))
}

# The integrals of the products of the B-splines' derivatives, over their domain.
gram_entries <- function(knots, degree, order) {
  size <- degree + 1L
  count <- length(knots) - size
  rule <- gauss_points(spline_breaks(knots, degree), max(size - order, 1L))
  # A node of a very short last interval can round to the end of the domain.
  nodes <- pmin(rule$nodes, knots[count + 1L] * (1 - .Machine$double.eps / 2))
  local <- local_basis(nodes, knots, degree, order)
  values <- local$values * sqrt(rule$weights)
  before <- unique(local$interval) - size
  band <- matrix(0, count, size)
  for (a in seq_len(size)) {
    sums <- rowsum(values[, a] * values[, a:size, drop = FALSE], local$interval, reorder = FALSE)
    lags <- seq_len(size - a + 1L)
    band[before + a, lags] <- band[before + a, lags] + sums
  }
  upper <- matrix_entries(band)
  upper$j <- upper$i + upper$j - 1L
  mirror_entries(some_entries(upper, upper$j <= count))
}

# The upper triangle of M' G M, for the map M and the entries of G.
banded_penalty <- function(map, gram) {
  owned <- list(
    i = map$owner[gram$i], j = map$owner[gram$j],
    x = gram$x * map$scale[gram$i] * map$scale[gram$j]
  )
  upper <- some_entries(owned, owned$i > 0L & owned$i <= owned$j)
  # The B-splines of a periodic column meet another's more than once.
  cell <- upper$i + as.double(map$width) * upper$j
  if (anyDuplicated(cell) > 0L) {
    sums <- as.vector(rowsum(upper$x, cell, reorder = FALSE))
    upper <- some_entries(upper, !duplicated(cell))
    upper$x <- sums
  }
  if (length(map$mixed) == 0L) {
    return(upper)
  }
  products <- rowsum(gram$x * map$weights[gram$j, , drop = FALSE], gram$i)
  mixed <- matrix_entries(onto_columns(map, products), j = map$mixed)
  mixed <- some_entries(mixed, mixed$i <= mixed$j | !mixed$i %in% map$mixed)
  Map(c, upper, list(pmin(mixed$i, mixed$j), pmax(mixed$i, mixed$j), mixed$x))
}

# The Gram matrix of the B-splines integrated `times` times from the left end of
# their domain. Each integral is its area times the sum of the later B-splines
# of the next degree, less that sum's value at the left end.
integral_gram <- function(knots, degree, times) {
  if (times == 0L) {
    return(dense_matrix(gram_entries(knots, degree, 0L), length(knots) - degree - 1L))
  }
  raised <- c(knots[1L], knots, knots[length(knots)])
  areas <- spline_widths(knots, degree) / (degree + 1L)
  at_start <- as.vector(splineDesign(raised, knots[degree + 1L], degree + 2L))
  integrate_rows <- function(gram) {
    rows <- vapply(seq_len(ncol(gram)), function(j) {
      areas * rev(cumsum(rev(gram[, j] - at_start * sum(gram[, j]))))[-1L]
    }, areas)
    matrix(rows, length(areas))
  }
  integrate_rows(t(integrate_rows(integral_gram(raised, degree + 1L, times - 1L))))
}

full_penalty <- function(map, gram) {
  entries <- matrix_entries(onto_columns(map, t(onto_columns(map, gram))))
  some_entries(entries, entries$i <= entries$j)
}

dense_matrix <- function(entries, size) {
  result <- .Call(ffi_zeros, size, size)
  result[cbind(entries$i, entries$j)] <- entries$x
  result
}

symmetric_matrix <- function(upper, size, sparse) {
  entries <- mirror_entries(some_entries(upper, upper$x != 0))
  result <- if (sparse) {
    Matrix::sparseMatrix(entries$i, entries$j, x = entries$x, dims = c(size, size))
  } else {
    dense_matrix(entries, size)
  }
  dimnames(result) <- rep(list(as.character(seq_len(size))), 2L)
  result
}
