/* Kernels of the banded solvers. */

/* One Householder reflection for each column, mixing it with one row of the factor. */
KERNEL void reflect_rows(bsc_factor *factor, size_t first, double *columns,
                         size_t padded) {
  const size_t width = factor->width;
  for (size_t j = 0; j < width; j++) {
    const double *const column = columns + j * padded;
    const double squares = inner_product(column, column, padded);
    /* Near underflow the sum is inexact, and the reflection would not be orthogonal. */
    if (squares < 0x1p-960) {
      continue;
    }
    double *const row = factor->values + (first + j) * width;
    const double diagonal = -copysign(sqrt(row[0] * row[0] + squares), row[0]);
    const double head = row[0] - diagonal;
    for (size_t c = j + 1; c <= width; c++) {
      double *const other = columns + c * padded;
      double *const entry = c < width ? row + (c - j) : factor->rhs + first + j;
      const double multiple =
          (head * *entry + inner_product(column, other, padded)) / (diagonal * head);
      *entry += multiple * head;
      add_multiple_inline(other, multiple, column, padded);
    }
    row[0] = diagonal;
  }
  const double *const residuals = columns + width * padded;
  factor->rss += inner_product(residuals, residuals, padded);
}

/* Clears from row i of B the columns `from` to `to - 1` of row i of the band. */
INLINE void eliminate(const double *row, size_t i, size_t from, size_t to, double *b,
                      size_t stride, size_t count) {
  for (size_t c = from; c < to; c++) {
    if (row[c] != 0) {
      add_multiple_inline(b + i * stride, -row[c], b + c * stride, count);
    }
  }
}

INLINE void run_substitute(const bsc_band *lu, double *b, size_t stride, size_t count) {
  const size_t n = lu->n;
  for (size_t i = 0; i < n; i++) {
    eliminate(bsc_band_row(lu, i), i, bsc_band_first(lu, i), i, b, stride, count);
  }
  for (size_t i = n; i-- > 0;) {
    const double *const row = bsc_band_row(lu, i);
    const size_t end = bsc_min_size(bsc_band_first(lu, i) + lu->width, n);
    eliminate(row, i, i + 1, end, b, stride, count);
    divide(b + i * stride, row[i], count);
  }
}

KERNEL void substitute(const bsc_band *lu, double *b, size_t stride, size_t count) {
  if (count == 1 && stride == 1) {
    run_substitute(lu, b, 1, 1);
  } else {
    run_substitute(lu, b, stride, count);
  }
}
