#include "band.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* Subtracts the multiple of row c that clears column c, and leaves the multiple in its
 * place. Returns the new entry in column c + 1. */
static inline double clear_column(const bsc_band *lu, double *row, size_t c,
                                  double pivot) {
  const double *const above = bsc_band_row(lu, c);
  const size_t end = bsc_band_first(lu, c) + lu->width;
  const double multiple = row[c] / pivot;
  const double next = c + 1 < end ? row[c + 1] - multiple * above[c + 1] : row[c + 1];
  row[c] = multiple;
  row[c + 1] = next;
  for (size_t j = c + 2; j < end; j++) {
    row[j] -= multiple * above[j];
  }
  return next;
}

bsc_status bsc_band_eliminate(bsc_band *band, bsc_span rows, bsc_pivot *weakest) {
  const bsc_band lu = *band;
  /* Each pivot waits for the last, so they pass through registers and not the band. */
  double latest = rows.begin > 0 ? bsc_band_row(&lu, rows.begin - 1)[rows.begin - 1] : 0;
  for (size_t i = rows.begin; i < rows.end; i++) {
    double *const row = bsc_band_row(&lu, i);
    const double original = fabs(row[i]);
    const size_t first = bsc_band_first(&lu, i);
    for (size_t c = first; c + 1 < i; c++) {
      clear_column(&lu, row, c, bsc_band_row(&lu, c)[c]);
    }
    latest = first < i ? clear_column(&lu, row, i - 1, latest) : row[i];
    const double pivot = fabs(latest);
    if (!(pivot >= DBL_MIN)) {
      *weakest = (bsc_pivot){i, 0};
      return BSC_SINGULAR;
    }
    if (pivot < weakest->share * original) {
      *weakest = (bsc_pivot){i, pivot / original};
    }
  }
  return BSC_OK;
}

typedef struct {
  double cos, sin;
} rotation;

/* The Givens rotation that moves all of *from into *into. */
static inline rotation merge_entries(double *into, double *from) {
  const double squares = *into * *into + *from * *from;
  const double length = squares > BSC_TINY_SQUARES && squares < 1 / BSC_TINY_SQUARES
                            ? sqrt(squares)
                            : hypot(*into, *from);
  const rotation g = {*into / length, *from / length};
  *into = length;
  *from = 0;
  return g;
}

static inline void rotate(rotation g, double *into, double *from) {
  const double merged = g.cos * *into + g.sin * *from;
  *from = g.cos * *from - g.sin * *into;
  *into = merged;
}

static inline __attribute__((always_inline)) void
add_row(bsc_factor factor, size_t curves, size_t first, double *row, double *rhs) {
  const size_t length = bsc_min_size(factor.width, factor.n - first);
  for (size_t j = 0; j < length; j++) {
    if (row[j] == 0) {
      continue;
    }
    double *const target = factor.values + (first + j) * factor.width;
    const rotation g = merge_entries(target, row + j);
    for (size_t c = j + 1; c < length; c++) {
      rotate(g, target + (c - j), row + c);
    }
    for (size_t k = 0; k < curves; k++) {
      rotate(g, factor.rhs + k * factor.n + first + j, rhs + k);
    }
  }
  for (size_t k = 0; k < curves; k++) {
    factor.rss[k] += rhs[k] * rhs[k];
  }
}

/* One curve is the common case, and is compiled without the loops over curves. */
void bsc_factor_add_row(const bsc_factor *factor, size_t first, double *row,
                        double *rhs) {
  if (factor->curves == 1) {
    add_row(*factor, 1, first, row, rhs);
  } else {
    add_row(*factor, factor->curves, first, row, rhs);
  }
}

void bsc_factor_take_row(const bsc_factor *factor, bsc_band rows, const double *rhs,
                         size_t i, double *work) {
  memcpy(work, rows.values + i * rows.width, rows.width * sizeof *work);
  for (size_t k = 0; k < factor->curves; k++) {
    work[rows.width + k] = rhs[k * rows.n + i];
  }
  bsc_factor_add_row(factor, bsc_band_first(&rows, i), work, work + rows.width);
}

void bsc_factor_merge(const bsc_factor *factors, size_t count, double *work,
                      const bsc_factor *total) {
  for (size_t i = 0; i < total->n; i++) {
    for (size_t f = 0; f < count; f++) {
      bsc_factor_take_row(total, bsc_factor_rows(factors + f), factors[f].rhs, i, work);
    }
  }
  for (size_t f = 0; f < count; f++) {
    for (size_t k = 0; k < total->curves; k++) {
      total->rss[k] += factors[f].rss[k];
    }
  }
}

void bsc_factor_square(const bsc_factor *factor, double *out) {
  const size_t n = factor->n;
  memset(out, 0, (n + 1) * (n + 1) * sizeof *out);
  for (size_t i = 0; i < n; i++) {
    for (size_t j = i; j <= n; j++) {
      out[j * (n + 1) + i] = j < n ? factor->values[i * n + j - i] : factor->rhs[i];
    }
  }
  out[n * (n + 1) + n] = sqrt(*factor->rss);
}

/* `root` is upper triangular, and its rows have the inner products of rows i + 1, ...,
 * i + width of R^-1. This moves it up to rows i, ..., i + width - 1. Working on a
 * square root, not on the band of (R'R)^-1, keeps ill-conditioned variances accurate. */
static void step_up(const double *factor_row, size_t width, double *root) {
  const size_t last = width - 1;
  for (size_t r = last; r-- > 0;) {
    double *const row = root + r * width;
    if (row[last] != 0) {
      const rotation g = merge_entries(row + r, row + last);
      for (size_t above = 0; above < r; above++) {
        rotate(g, root + above * width + r, root + above * width + last);
      }
    }
  }
  for (size_t r = last; r-- > 0;) {
    memcpy(root + (r + 1) * width + 1, root + r * width, last * sizeof *root);
  }
  root[0] = 1 / factor_row[0];
  for (size_t c = 1; c < width; c++) {
    double sum = 0;
    for (size_t r = 1; r <= c; r++) {
      sum += factor_row[r] * root[r * width + c];
    }
    root[c] = -sum / factor_row[0];
  }
}

void bsc_factor_leverage(const bsc_factor *factor, const bsc_band *rows, bsc_span span,
                         double *work, double *out) {
  const size_t width = factor->width;
  if (span.end == rows->n) {
    memset(work, 0, width * width * sizeof *work);
  }
  size_t at = span.end == rows->n ? factor->n : bsc_band_first(rows, span.end);
  for (size_t i = span.end; i-- > span.begin;) {
    while (at > bsc_band_first(rows, i)) {
      at--;
      step_up(factor->values + at * width, width, work);
    }
    const double *const row = rows->values + i * rows->width;
    out[i] = 0;
    for (size_t c = 0; c < width; c++) {
      double sum = 0;
      for (size_t r = 0; r <= c && r < rows->width; r++) {
        sum += row[r] * work[r * width + c];
      }
      out[i] += sum * sum;
    }
  }
}

size_t bsc_weakest_column(const bsc_factor *factor, const double *squares,
                          const double *inflation) {
  const double lost_share = 1e-24; /* of a column's squares, left in its pivot's */
  size_t weakest = 0;
  size_t lost = factor->n;
  for (size_t i = 0; i < factor->n; i++) {
    const double pivot = factor->values[i * factor->width];
    if (pivot == 0 && squares[i] == 0) {
      return i;
    }
    if (lost == factor->n && pivot * pivot < lost_share * squares[i]) {
      lost = i;
    }
    if (isnan(inflation[i]) || inflation[i] > inflation[weakest]) {
      weakest = i;
    }
  }
  return lost < factor->n ? lost : weakest;
}

static size_t end_of_row(const bsc_band *rows, size_t i, size_t columns) {
  return bsc_min_size(bsc_band_first(rows, i) + rows->width, columns);
}

void bsc_band_multiply(const bsc_band *rows, const double *vector, size_t columns,
                       double *out) {
  for (size_t i = 0; i < rows->n; i++) {
    const double *entry = rows->values + i * rows->width;
    double sum = 0;
    for (size_t c = bsc_band_first(rows, i); c < end_of_row(rows, i, columns); c++) {
      sum += *entry++ * vector[c];
    }
    out[i] = sum;
  }
}

void bsc_band_column_squares(const bsc_band *rows, size_t columns, double *out) {
  memset(out, 0, columns * sizeof *out);
  for (size_t i = 0; i < rows->n; i++) {
    const double *entry = rows->values + i * rows->width;
    for (size_t c = bsc_band_first(rows, i); c < end_of_row(rows, i, columns); c++) {
      out[c] += *entry * *entry;
      entry++;
    }
  }
}

bool bsc_band_fold(const bsc_band *rows, const int *target, size_t columns,
                   bsc_band *folded) {
  for (size_t i = 0; i < rows->n; i++) {
    const size_t begin = bsc_band_first(rows, i);
    const size_t end = end_of_row(rows, i, columns);
    int first = target[begin];
    for (size_t c = begin; c < end; c++) {
      first = target[c] < first ? target[c] : first;
    }
    folded->first[i] = first;
    for (size_t c = begin; c < end; c++) {
      const size_t offset = (size_t)(target[c] - first);
      if (offset >= folded->width) {
        return false;
      }
      folded->values[i * folded->width + offset] +=
          rows->values[i * rows->width + c - begin];
    }
  }
  return true;
}
