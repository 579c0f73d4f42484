#include "covariance.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* Covariances decay away from the diagonal, and would linger as slow subnormals. */
static inline double flush(double value) { return fabs(value) < DBL_MIN ? 0 : value; }

/* Solves R' z = scale e_j, into zeros. Returns the row from which z stays zero. */
static size_t solve_forward(const bsc_factor *factor, size_t j, double scale, double *z) {
  const size_t width = factor->width;
  size_t end = j;
  for (size_t i = j; i < bsc_min_size(end + width, factor->n); i++) {
    double sum = i == j ? scale : 0;
    for (size_t r = bsc_min_size(width - 1, i - j); r > 0; r--) {
      sum -= factor->values[(i - r) * width + r] * z[i - r];
    }
    z[i] = flush(sum / factor->values[i * width]);
    if (z[i] != 0) {
      end = i + 1;
    }
  }
  return end;
}

/* Overwrites some rows of z, which is zero after them, with those of scale R^-1 z. */
static void solve_backward(const bsc_factor *factor, bsc_span rows, double scale,
                           double *z) {
  for (size_t i = rows.end; i-- > rows.begin;) {
    const double *const row = factor->values + i * factor->width;
    double sum = scale * z[i];
    for (size_t r = bsc_min_size(factor->width, rows.end - i) - 1; r > 0; r--) {
      sum -= row[r] * z[i + r];
    }
    z[i] = flush(sum / row[0]);
  }
}

/* Column j of V, from row `first` on. Two solves a column are backward stable, which
 * the shorter recurrence between the columns of the inverse is not. */
static void unknown_column(const bsc_covariance *covariance, size_t j, size_t first,
                           double *column) {
  const bsc_factor *const factor = &covariance->factor;
  const double scale = covariance->scale;
  memset(column, 0, factor->n * sizeof *column);
  const size_t end = solve_forward(factor, j, scale, column);
  solve_backward(factor, (bsc_span){first, end}, scale, column);
  for (size_t c = 0; c < covariance->n_pinned; c++) {
    const double *const pinned = covariance->pinned + c * factor->n;
    const double multiple = scale * pinned[j] * scale;
    for (size_t i = first; i < factor->n; i++) {
      column[i] -= multiple * pinned[i];
    }
  }
  if (column[j] < 0 && isfinite(column[j])) {
    column[j] = 0;
  }
}

bsc_status bsc_covariance_lower(const bsc_covariance *covariance, bsc_span columns,
                                double *work, double *out) {
  const size_t n = covariance->n;
  const int *const unknown = covariance->unknown;
  bool finite = true;
  for (size_t b = columns.begin; b < columns.end && finite; b++) {
    size_t first = (size_t)unknown[b];
    for (size_t a = b; a < n; a++) {
      first = bsc_min_size(first, (size_t)unknown[a]);
    }
    unknown_column(covariance, (size_t)unknown[b], first, work);
    for (size_t a = b; a < n; a++) {
      const double value = work[unknown[a]];
      out[b * n + a] = value;
      finite &= fabs(value) <= DBL_MAX;
    }
  }
  return finite ? BSC_OK : BSC_OVERFLOW;
}

void bsc_mirror_lower(size_t n, bsc_span columns, double *matrix) {
  /* A few columns at a time use the whole of each cache line that they read. */
  enum { STRIP = 8 };
  for (size_t begin = columns.begin; begin < columns.end; begin += STRIP) {
    const size_t end = bsc_min_size(begin + STRIP, columns.end);
    for (size_t a = 0; a < end; a++) {
      for (size_t b = a < begin ? begin : a + 1; b < end; b++) {
        matrix[b * n + a] = matrix[a * n + b];
      }
    }
  }
}
