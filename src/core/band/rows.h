/* The B-splines at some points as the rows of a band: the matrix of an interpolation
 * problem, a penalty or a constraint. */
#ifndef BSC_ROWS_H
#define BSC_ROWS_H

#include "../basis/points.h"
#include "band.h"

typedef struct {
  const bsc_knots *knots;
  const double *x;
  int deriv;
  bsc_side side;
  bsc_outside outside;
} bsc_row_request;

/* Writes the points x[span] as rows `row`, ... of a band of width degree + 1. */
bsc_status bsc_write_rows(const bsc_row_request *request, bsc_span span, size_t row,
                          bsc_band *band);

#endif
