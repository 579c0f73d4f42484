/* A basis as a dense, column-major matrix. Each block of rows is cleared, filled and
 * finished while it is in cache. */
#ifndef BSC_DENSE_H
#define BSC_DENSE_H

#include "cardinal.h"
#include "ends.h"

enum { BSC_MAX_DROPPED = 3 };

/* The arrays have an entry for each column, the dropped ones included, or are NULL. */
typedef struct {
  bsc_basis basis;
  const double *origin;          /* for areas: their value at the left boundary */
  const double *scale;           /* multiplies each column; areas need it */
  const double *tail_scale;      /* then each column is this times the sum from it on */
  bsc_reflection reflections[2]; /* for natural splines; else empty */
  bsc_band cardinal; /* or, if it has rows, the factors that give values at knots */
  const double *x;
  size_t n;
  double missing; /* fills the row of a NaN */
  double *out;
  bool is_zeroed; /* `out` holds zeros already */
} bsc_dense;

/* Fills `origin` for a basis of areas. */
bsc_status bsc_dense_find_origin(const bsc_basis *basis, double *origin);

/* The number of pointers that bsc_dense_fill() needs as its workspace. */
size_t bsc_dense_work(const bsc_basis *basis);

bsc_status bsc_dense_fill(const bsc_dense *dense, bsc_span span, double **work);

#endif
