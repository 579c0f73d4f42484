/* Reduces the rows of a weighted least-squares problem to a banded factor. */
#ifndef BSC_FIT_H
#define BSC_FIT_H

#include "band.h"
#include "points.h"

typedef struct {
  bsc_knots knots;
  bsc_outside outside;
  const double *x, *y, *weights; /* finite; `weights` may be NULL */
} bsc_fit;

/* For a slab of up to `rows` rows: `interval` holds `rows` ints, `ends` an int for each
 * knot, and `sorted` 3 * rows doubles. */
typedef struct {
  int *interval, *ends;
  double *sorted;
} bsc_fit_work;

/* Reduces one slab of rows into `factor`, which must be zero. */
bsc_status bsc_fit_reduce(const bsc_fit *fit, bsc_span slab, const bsc_fit_work *work,
                          bsc_factor *factor);

/* Merges factors into `total`, which must be zero, and spoils them. */
void bsc_fit_merge(bsc_factor *factors, size_t count, bsc_factor *total);

#endif
