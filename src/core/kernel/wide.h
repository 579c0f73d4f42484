/* Kernels for the wide bands of surfaces. Their vectors run along a row. */

#if !defined(__clang__) && __GNUC__ >= 8
#define UNROLL_STEP _Pragma("GCC unroll 8")
#else
#define UNROLL_STEP
#endif

KERNEL void multiply_columns(const double *by, const double *columns, size_t count,
                             size_t padded, double *out) {
  for (size_t c = 0; c < count * padded; c += padded) {
    for (size_t i = 0; i < padded; i += LANES) {
      store(out + c + i, load(by + i) * load(columns + c + i));
    }
  }
}

/* I + scale u u', where u is `head` on the factor's row and `tail` on the others. */
typedef struct {
  double head, scale;
  double tail[BSC_WIDE_ROWS];
} reflection;

enum { WIDE_VECTORS = 6 };

/* Applies it to so many vectors of columns. Their sums are independent, which hides the
 * latency of each. */
INLINE void reflect_vectors(const reflection *h, size_t vectors, double *pivot,
                            double *rows, size_t stride, size_t count) {
  vec sums[WIDE_VECTORS];
  UNROLL
  for (size_t v = 0; v < vectors; v++) {
    sums[v] = splat(h->head) * load(pivot + v * LANES);
  }
  for (size_t r = 0; r < count; r++) {
    const vec tail = splat(h->tail[r]);
    UNROLL
    for (size_t v = 0; v < vectors; v++) {
      sums[v] = mul_add(tail, load(rows + r * stride + v * LANES), sums[v]);
    }
  }
  UNROLL
  for (size_t v = 0; v < vectors; v++) {
    sums[v] *= splat(h->scale);
    store(pivot + v * LANES, mul_add(splat(h->head), sums[v], load(pivot + v * LANES)));
  }
  for (size_t r = 0; r < count; r++) {
    const vec tail = splat(h->tail[r]);
    UNROLL
    for (size_t v = 0; v < vectors; v++) {
      double *const at = rows + r * stride + v * LANES;
      store(at, mul_add(tail, sums[v], load(at)));
    }
  }
}

/* The columns from `from` on, with those before it that share its vector: they are spent.
 */
INLINE void reflect_columns(const reflection *h, size_t from, double *pivot,
                            const bsc_wide_rows *rows) {
  const size_t stride = rows->stride;
  const size_t count = rows->count;
  for (size_t c = from / LANES * LANES; c <= rows->length;) {
    const size_t left = (rows->length - c) / LANES + 1;
    double *const values = rows->values + c;
    if (left >= WIDE_VECTORS) {
      reflect_vectors(h, WIDE_VECTORS, pivot + c, values, stride, count);
    } else if (left == 5) {
      reflect_vectors(h, 5, pivot + c, values, stride, count);
    } else if (left == 4) {
      reflect_vectors(h, 4, pivot + c, values, stride, count);
    } else if (left == 3) {
      reflect_vectors(h, 3, pivot + c, values, stride, count);
    } else if (left == 2) {
      reflect_vectors(h, 2, pivot + c, values, stride, count);
    } else {
      reflect_vectors(h, 1, pivot + c, values, stride, count);
    }
    c += (size_t)WIDE_VECTORS * LANES;
  }
}

KERNEL void reflect_wide(bsc_factor *factor, const bsc_wide_rows *rows) {
  const size_t length = rows->length;
  /* The factor's row is copied here, to line up with the others. */
  double *const pivot = rows->values + BSC_WIDE_ROWS * rows->stride;
  memset(pivot, 0, rows->stride * sizeof *pivot);
  reflection h;
  for (size_t j = 0; j < length; j++) {
    double squares = 0;
    for (size_t r = 0; r < rows->count; r++) {
      h.tail[r] = rows->values[r * rows->stride + j];
      squares += h.tail[r] * h.tail[r];
    }
    if (squares < BSC_TINY_SQUARES) {
      continue;
    }
    double *const row = factor->values + (rows->first + j) * factor->width;
    const size_t rest = bsc_min_size(factor->width, length - j) - 1;
    memcpy(pivot + j + 1, row + 1, rest * sizeof *row);
    pivot[length] = factor->rhs[rows->first + j];
    const double diagonal = -copysign(sqrt(row[0] * row[0] + squares), row[0]);
    h.head = row[0] - diagonal;
    h.scale = 1 / (diagonal * h.head);
    reflect_columns(&h, j + 1, pivot, rows);
    row[0] = diagonal;
    memcpy(row + 1, pivot + j + 1, rest * sizeof *row);
    factor->rhs[rows->first + j] = pivot[length];
  }
  for (size_t r = 0; r < rows->count; r++) {
    const double residual = rows->values[r * rows->stride + length];
    *factor->rss += residual * residual;
  }
}

/* Row j of the band, less its products with the step's finished rows. */
INLINE void subtract_step(const bsc_wide_rows *rows, size_t j, double *row) {
  static const double ramp[2 * BSC_MAX_LANES] = {0, 0, 0, 0, 0, 0, 0, 0,
                                                 1, 1, 1, 1, 1, 1, 1, 1};
  const double *const panel = rows->values;
  const size_t stride = rows->stride;
  const size_t length = rows->length;
  vec multiples[BSC_FOLD_STEP];
  UNROLL_STEP
  for (size_t r = 0; r < BSC_FOLD_STEP; r++) {
    multiples[r] = splat(panel[r * stride + j]);
  }
  /* Vectors line up with the step's rows, so the first starts before the diagonal. */
  vec keep = -load(ramp + BSC_MAX_LANES - j % LANES);
  for (size_t c = j / LANES * LANES; c < length; c += LANES) {
    vec sum = multiples[0] * load(panel + c);
    UNROLL_STEP
    for (size_t r = 1; r < BSC_FOLD_STEP; r++) {
      sum = mul_add(multiples[r], load(panel + r * stride + c), sum);
    }
    store(row + c - j, mul_add(keep, sum, load(row + c - j)));
    keep = splat(-1);
  }
}

KERNEL void cholesky_step(bsc_factor *factor, const bsc_wide_rows *rows) {
  const size_t width = factor->width;
  const size_t length = rows->length;
  double *const band = factor->values + rows->first * width;
  double *const rhs = factor->rhs + rows->first;
  memset(rows->values, 0, BSC_FOLD_STEP * rows->stride * sizeof(double));
  for (size_t j = 0; j < bsc_min_size(BSC_FOLD_STEP, length); j++) {
    double *const row = rows->values + j * rows->stride;
    const size_t n = bsc_min_size(width, length - j);
    memcpy(row + j, band + j * width, n * sizeof *row);
    for (size_t r = 0; r < j; r++) {
      const double *const above = rows->values + r * rows->stride;
      add_multiple_inline(row, -above[j], above, bsc_padded(length));
    }
    memset(row, 0, j * sizeof *row);
    const double reciprocal = 1 / sqrt(row[j]);
    for (size_t c = 0; c < length; c += LANES) {
      store(row + c, splat(reciprocal) * load(row + c));
    }
    memcpy(band + j * width, row + j, n * sizeof *row);
    rhs[j] *= reciprocal;
    add_multiple(rhs + j + 1, -rhs[j], row + j + 1, n - 1);
  }
  for (size_t j = BSC_FOLD_STEP; j < length; j++) {
    subtract_step(rows, j, band + j * width);
  }
}

KERNEL double sum_of_products(const double *x, const double *y, size_t n) {
  vec sums = {0};
  double sum = 0;
  size_t i = 0;
  for (; i + LANES <= n; i += LANES) {
    sums = mul_add(load(x + i), load(y + i), sums);
  }
  for (; i < n; i++) {
    sum += x[i] * y[i];
  }
  return sum + sum_lanes(sums);
}

/* y += a x, and returns x'w. */
INLINE double add_and_multiply(double *y, double a, const double *x, const double *w,
                               size_t n) {
  vec sums = {0};
  double sum = 0;
  size_t i = n;
  /* From the end, so that successive calls store and load y in the same pieces. */
  for (; i >= LANES; i -= LANES) {
    const vec entries = load(x + i - LANES);
    store(y + i - LANES, mul_add(splat(a), entries, load(y + i - LANES)));
    sums = mul_add(entries, load(w + i - LANES), sums);
  }
  while (i-- > 0) {
    y[i] += a * x[i];
    sum += x[i] * w[i];
  }
  return sum + sum_lanes(sums);
}

/* Takahashi's recurrence: row i of R Z = R'^-1 is zero past its diagonal. */
KERNEL void invert_row(const bsc_factor *factor, size_t i, double *inverse) {
  const size_t width = factor->width;
  const size_t length = bsc_min_size(width, factor->n - i);
  const double *const row = factor->values + i * width;
  double *const out = inverse + i * width;
  memset(out, 0, width * sizeof *out);
  for (size_t k = 1; k < length; k++) {
    const double *const below = out + k * width;
    out[k] += row[k] * below[0] + add_and_multiply(out + k + 1, row[k], below + 1,
                                                   row + k + 1, length - k - 1);
  }
  const double reciprocal = 1 / row[0];
  double sum = 0;
  for (size_t k = 1; k < length; k++) {
    out[k] *= -reciprocal;
    sum += row[k] * out[k];
  }
  out[0] = (reciprocal - sum) * reciprocal;
}
