/* Kernels of the banded solvers. */

/* One Householder reflection for each column, mixing it with one row of the factor. */
KERNEL void reflect_rows(const bsc_factor *factor, size_t first, double *columns,
                         size_t padded) {
  const size_t width = factor->width;
  for (size_t j = 0; j < width; j++) {
    const double *const column = columns + j * padded;
    const double squares = inner_product(column, column, padded);
    if (squares < BSC_TINY_SQUARES) {
      continue;
    }
    double *const row = factor->values + (first + j) * width;
    const double diagonal = -copysign(sqrt(row[0] * row[0] + squares), row[0]);
    const double head = row[0] - diagonal;
    for (size_t c = j + 1; c < width + factor->curves; c++) {
      double *const other = columns + c * padded;
      double *const entry =
          c < width ? row + (c - j) : factor->rhs + (c - width) * factor->n + first + j;
      const double multiple =
          (head * *entry + inner_product(column, other, padded)) / (diagonal * head);
      *entry += multiple * head;
      add_multiple_inline(other, multiple, column, padded);
    }
    row[0] = diagonal;
  }
  for (size_t k = 0; k < factor->curves; k++) {
    const double *const residuals = columns + (width + k) * padded;
    factor->rss[k] += inner_product(residuals, residuals, padded);
  }
}

/* `own` less the products of `terms` multiples with the rows from `others` on, and then
 * with `divide`, over the pivot. */
INLINE void subtract_rows(const double *multiples, size_t terms, const double *others,
                          size_t stride, bool divide, double pivot, double *restrict own,
                          size_t count) {
  size_t lane = 0;
  for (; lane + LANES <= count; lane += LANES) {
    vec sum = load(own + lane);
    for (size_t c = 0; c < terms; c++) {
      sum = mul_add(splat(-multiples[c]), load(others + c * stride + lane), sum);
    }
    store(own + lane, divide ? sum / pivot : sum);
  }
  for (; lane < count; lane++) {
    double sum = own[lane];
    for (size_t c = 0; c < terms; c++) {
      sum = mul_add_1(-multiples[c], others[c * stride + lane], sum);
    }
    own[lane] = divide ? sum / pivot : sum;
  }
}

/* Row i of B less its products with the band's columns `from` to `to - 1`. A cubic's
 * factors mostly have one such non-zero, and that loop is kept apart. */
INLINE void eliminate(const double *row, size_t i, size_t from, size_t to, bool divide,
                      double *b, size_t stride, size_t count) {
  while (from < to && row[to - 1] == 0) {
    to--;
  }
  const double *const others = b + (from < to ? from : i) * stride;
  double *const own = b + i * stride;
  if (to - from == 1) {
    const double multiple = row[from];
    subtract_rows(&multiple, 1, others, stride, divide, row[i], own, count);
  } else {
    subtract_rows(row + from, to - from, others, stride, divide, row[i], own, count);
  }
}

/* The same for one column, whose rows form a chain. `latest`, the neighbour just
 * solved, comes last, after the division, and from a register, which keeps that chain
 * short. */
INLINE double eliminate_1(const double *row, size_t i, size_t from, size_t to,
                          size_t neighbour, double latest, double pivot,
                          const double *b) {
  double sum = b[i];
  for (size_t c = from; c < to; c++) {
    sum = c == neighbour ? sum : mul_add_1(-row[c], b[c], sum);
  }
  return from < to ? mul_add_1(-row[neighbour] / pivot, latest, sum / pivot)
                   : sum / pivot;
}

INLINE void run_substitute(const bsc_band *lu, bool one_column, double *b, size_t stride,
                           size_t count) {
  const bsc_band band = *lu;
  double latest = 0;
  for (size_t i = 0; i < band.n; i++) {
    const double *const row = bsc_band_row(&band, i);
    const size_t first = bsc_band_first(&band, i);
    if (one_column) {
      b[i] = latest = eliminate_1(row, i, first, i, i - 1, latest, 1, b);
    } else {
      eliminate(row, i, first, i, false, b, stride, count);
    }
  }
  for (size_t i = band.n; i-- > 0;) {
    const double *const row = bsc_band_row(&band, i);
    const size_t end = bsc_min_size(bsc_band_first(&band, i) + band.width, band.n);
    if (one_column) {
      b[i] = latest = eliminate_1(row, i, i + 1, end, i + 1, latest, row[i], b);
    } else {
      eliminate(row, i, i + 1, end, true, b, stride, count);
    }
  }
}

KERNEL void substitute(const bsc_band *lu, double *b, size_t stride, size_t count) {
  if (count == 1 && stride == 1) {
    run_substitute(lu, true, b, 1, 1);
  } else {
    run_substitute(lu, false, b, stride, count);
  }
}
