#include "dense.h"

#include <math.h>
#include <string.h>

#include "../kernels.h"

/* One block's part of each column. Dropped columns live here, not in the result. */
typedef struct {
  const bsc_dense *dense;
  size_t at, n;
  double dropped[BSC_MAX_DROPPED + 1][BSC_BLOCK]; /* the first is for column -1 */
} block;

static inline double *column_of(block *b, int column) {
  const int dropped = b->dense->basis.dropped;
  return column < dropped
             ? b->dropped[column + 1]
             : b->dense->out + (size_t)(column - dropped) * b->dense->n + b->at;
}

size_t bsc_dense_work(const bsc_basis *basis) {
  return (size_t)basis->knots.count + (size_t)basis->knots.degree + 1;
}

bsc_status bsc_dense_find_origin(const bsc_basis *basis, double *origin) {
  bsc_rows rows;
  const bsc_status status = bsc_basis_rows(basis, &basis->knots.lower, 0, 1, &rows);
  if (status != BSC_OK) {
    return status;
  }
  memset(origin, 0, (size_t)bsc_basis_width(basis) * sizeof *origin);
  for (int j = 0; j <= rows.start[0] + basis->knots.degree; j++) {
    const int r = j - rows.start[0];
    origin[bsc_basis_column(basis, j)] +=
        r < 0 ? 1 : rows.values[(size_t)r * rows.points.padded];
  }
  return BSC_OK;
}

static void clear_columns(block *b) {
  const bsc_basis *const basis = &b->dense->basis;
  for (int column = -1; column < bsc_basis_width(basis); column++) {
    double *const y = column_of(b, column);
    if (b->dense->is_zeroed && column >= basis->dropped) {
      /* A fresh page that is read before it is written would fault twice. */
      y[0] = y[b->n - 1] = 0;
    } else {
      memset(y, 0, b->n * sizeof *y);
    }
  }
}

static void scatter(block *b, const bsc_rows *rows, double **work) {
  const bsc_basis *const basis = &b->dense->basis;
  const int order = basis->knots.degree + 1;
  /* A table of targets keeps dropping and wrapping out of the inner loop. */
  double **const target = work + order;
  for (int j = -order; j < basis->knots.count; j++) {
    target[j] = column_of(b, bsc_basis_column(basis, j));
  }
  const size_t n = b->n;
  const size_t padded = rows->points.padded;
  const double *const values = rows->values;
  /* Only a narrow periodic basis wraps two values of a row into one column. */
  const bool overlaps = bsc_basis_width(basis) < order;
  if (!overlaps && memcmp(rows->start, rows->start + 1, (n - 1) * sizeof(int)) == 0) {
    /* Sorted points mostly share an interval. */
    for (int r = 0; r < order; r++) {
      memcpy(target[rows->start[0] + r], values + (size_t)r * padded, n * sizeof *values);
    }
    return;
  }
  if (!overlaps && order == 4) {
    for (size_t i = 0; i < n; i++) {
      double *const *const covering = target + rows->start[i];
      covering[0][i] = values[i];
      covering[1][i] = values[padded + i];
      covering[2][i] = values[2 * padded + i];
      covering[3][i] = values[3 * padded + i];
    }
    return;
  }
  for (int r = 0; r < order; r++) {
    for (size_t i = 0; i < n; i++) {
      target[rows->start[i] + r][i] += values[(size_t)r * padded + i];
    }
  }
}

/* Adds the B-splines that each point has wholly passed, and applies the scale. */
static void finish_areas(block *b, const bsc_rows *rows) {
  const bsc_dense *const dense = b->dense;
  const bsc_basis *const basis = &dense->basis;
  const bsc_kernels *const kernels = basis->knots.kernels;
  const int width = bsc_basis_width(basis);
  double start[BSC_BLOCK];
  for (size_t i = 0; i < b->n; i++) {
    start[i] = rows->start[i];
  }
  /* Backwards, so that the first copy of a periodic B-spline finishes its column. */
  for (int j = bsc_spline_count(&basis->knots); j-- > 0;) {
    const int column = bsc_basis_column(basis, j);
    double *const y = column_of(b, column);
    if (j >= width) {
      kernels->step_and_scale(y, start, j, 0, 1, b->n);
      continue;
    }
    kernels->step_and_scale(y, start, j, -dense->origin[column], dense->scale[column],
                            b->n);
    if (basis->beyond == BSC_PERIODIC) {
      kernels->add_multiple(y, dense->scale[column], rows->cycles, b->n);
    }
  }
}

static void scale_columns(block *b, const bsc_rows *rows, const double *scale) {
  const bsc_basis *const basis = &b->dense->basis;
  for (int column = 0; column < bsc_basis_width(basis); column++) {
    basis->knots.kernels->step_and_scale(column_of(b, column), rows->points.x, INFINITY,
                                         0, scale[column], b->n);
  }
}

static void sum_tails(block *b) {
  const bsc_basis *const basis = &b->dense->basis;
  for (int column = bsc_basis_width(basis) - 1; column > 0; column--) {
    basis->knots.kernels->add_multiple(column_of(b, column - 1), 1, column_of(b, column),
                                       b->n);
  }
}

static void reflect(block *b, const bsc_reflection *reflection) {
  const bsc_kernels *const kernels = b->dense->basis.knots.kernels;
  double overlap[BSC_BLOCK];
  memset(overlap, 0, b->n * sizeof *overlap);
  for (int i = 0; i < reflection->size; i++) {
    kernels->add_multiple(overlap, reflection->v[i], column_of(b, reflection->column[i]),
                          b->n);
  }
  for (int i = 0; i < reflection->size; i++) {
    kernels->add_multiple(column_of(b, reflection->column[i]), -reflection->v[i], overlap,
                          b->n);
  }
}

/* Solves X L U = B across the columns, and moves those of the values to the end. */
static void make_cardinal(block *b, const bsc_rows *rows) {
  const bsc_band *const lu = &b->dense->cardinal;
  const bsc_kernels *const kernels = b->dense->basis.knots.kernels;
  const int last = (int)lu->n - 1;
  for (int j = 0; j <= last; j++) {
    const double *const row = bsc_band_row(lu, (size_t)j);
    kernels->step_and_scale(column_of(b, j), rows->points.x, INFINITY, 0, 1 / row[j],
                            b->n);
    if (j < last) {
      kernels->add_multiple(column_of(b, j + 1), -row[j + 1], column_of(b, j), b->n);
    }
  }
  for (int j = last; j > 0; j--) {
    if (bsc_band_first(lu, (size_t)j) < (size_t)j) {
      kernels->add_multiple(column_of(b, j - 1), -bsc_band_row(lu, (size_t)j)[j - 1],
                            column_of(b, j), b->n);
    }
  }
  for (int k = last - 3; k >= 0; k--) {
    memcpy(column_of(b, k + 2), column_of(b, (int)bsc_cardinal_row(lu, (size_t)k)),
           b->n * sizeof(double));
  }
}

static bool finish_columns(block *b, const bsc_rows *rows) {
  const bsc_dense *const dense = b->dense;
  const bsc_basis *const basis = &dense->basis;
  if (dense->origin != NULL) {
    finish_areas(b, rows);
  } else if (dense->scale != NULL) {
    scale_columns(b, rows, dense->scale);
  }
  if (dense->tail_scale != NULL) {
    sum_tails(b);
    scale_columns(b, rows, dense->tail_scale);
  }
  for (int i = 0; i < 2 && dense->reflections[i].size > 0; i++) {
    reflect(b, dense->reflections + i);
  }
  if (dense->cardinal.n > 0) {
    make_cardinal(b, rows);
  }
  /* Inside the domain, unscaled values are at most 1 and areas at most their scale. */
  const bool bounded =
      !bsc_has_outside(&basis->knots, &rows->points) && dense->cardinal.n == 0 &&
      (dense->origin != NULL ? basis->beyond != BSC_PERIODIC
                             : dense->scale == NULL && *basis->derivs == 0);
  const bool reworked =
      dense->scale != NULL || dense->reflections[0].size > 0 || dense->cardinal.n > 0;
  for (int column = basis->dropped;
       reworked && !bounded && column < bsc_basis_width(basis); column++) {
    if (!bsc_all_finite(basis->knots.kernels, column_of(b, column), b->n)) {
      return false;
    }
  }
  return true;
}

bsc_status bsc_dense_fill(const bsc_dense *dense, bsc_span span, double **work) {
  const bsc_basis *const basis = &dense->basis;
  bsc_rows rows;
  block b;
  b.dense = dense;
  for (b.at = span.begin; b.at < span.end; b.at += b.n) {
    b.n = bsc_block_length(basis->knots.degree, span.end - b.at);
    const bsc_status status = bsc_basis_rows(basis, dense->x, b.at, b.n, &rows);
    if (status != BSC_OK) {
      return status;
    }
    clear_columns(&b);
    scatter(&b, &rows, work);
    if (!finish_columns(&b, &rows)) {
      return BSC_OVERFLOW;
    }
    for (int column = basis->dropped;
         rows.points.extent.has_missing && column < bsc_basis_width(basis); column++) {
      bsc_mark_missing(&basis->knots, &rows.points, dense->x + b.at, BSC_EXTRAPOLATE,
                       dense->missing, column_of(&b, column));
    }
  }
  return BSC_OK;
}
