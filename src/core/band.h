/* Banded matrices: elimination for interpolation, rotations for least squares.
 * Both end in the one substitution kernel. */
#ifndef BSC_BAND_H
#define BSC_BAND_H

#include "core.h"

/* n rows of `width` entries. Row i starts at column first[i], which never decreases;
 * without `first` it starts on the diagonal. */
typedef struct {
  size_t n, width;
  int *first;
  double *values;
} bsc_band;

static inline size_t bsc_band_first(const bsc_band *band, size_t i) {
  return band->first == NULL ? i : (size_t)band->first[i];
}

/* Row i, to be indexed by column. */
static inline double *bsc_band_row(const bsc_band *band, size_t i) {
  return band->values + (i * band->width - bsc_band_first(band, i));
}

/* A least-squares problem reduced to |R c - rhs|^2 + rss, with R upper triangular.
 * values[i * width + r] is R[i, i + r]. */
typedef struct {
  size_t n, width;
  double *values, *rhs;
  double rss;
} bsc_factor;

/* A pivot's row, and the share of its first value that elimination left. */
typedef struct {
  size_t row;
  double share;
} bsc_pivot;

/* Overwrites a square band, each row of which covers the diagonal, with its LU factors,
 * a span of rows at a time and in order. It does not pivot: collocation matrices are
 * totally positive. `weakest` starts at a share of 1. */
bsc_status bsc_band_eliminate(bsc_band *band, bsc_span rows, bsc_pivot *weakest);

/* Rotates a row that starts at column `first` into the factor, and spoils the row.
 * Rows must arrive in order of `first`; then nothing fills in outside the band. */
void bsc_factor_add_row(bsc_factor *factor, size_t first, double *row, double rhs);

/* out[i] = r' (R'R)^-1 r for each row r of `rows`, in time linear in both.
 * `work` holds width^2 doubles. */
void bsc_factor_leverage(const bsc_factor *factor, const bsc_band *rows, double *work,
                         double *out);

#endif
