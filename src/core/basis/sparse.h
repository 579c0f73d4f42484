/* A basis as a compressed sparse column matrix, in two passes: count, then fill.
 * A row stores all degree + 1 of its B-splines, zero or not; a missing row is full.
 * A periodic basis must have more than `degree` columns, so that none is met twice. */
#ifndef BSC_SPARSE_H
#define BSC_SPARSE_H

#include "basis.h"

typedef struct {
  bsc_basis basis;
  const int *slot; /* from bsc_sparse_find_slots() */
  const double *x;
  double missing;
  int *row;
  double *value;
} bsc_sparse;

/* The length of `slot`, which maps each B-spline to its result column, or to -1. */
size_t bsc_sparse_slots(const bsc_basis *basis);
void bsc_sparse_find_slots(const bsc_basis *basis, int *slot);

/* Adds the span's entries to each result column's count. `starts` is a workspace as
 * long as `slot`. */
bsc_status bsc_sparse_count(const bsc_sparse *sparse, bsc_span span, size_t *starts,
                            size_t *counts);

/* Writes the span's entries of each column from its cursor on. */
bsc_status bsc_sparse_fill(const bsc_sparse *sparse, bsc_span span, size_t *cursor);

#endif
