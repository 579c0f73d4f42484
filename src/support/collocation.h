#ifndef BSPLINEC_COLLOCATION_H
#define BSPLINEC_COLLOCATION_H

#include "../core/band/band.h"
#include "../core/basis/knots.h"
#include "errors.h"

/* Conditions at the ends other than values: `n_head` rows on the first degree + 1
 * coefficients, and `n_tail` rows on the last. They stand `inset` points from each end
 * of the system, which puts a non-zero pivot on the diagonal. */
typedef struct {
  const double *head, *tail;
  size_t n_head, n_tail, inset;
} end_rows;

/* The row of the system that holds point i. */
static inline size_t row_of_point(end_rows ends, size_t i, size_t n) {
  return i + (i >= ends.inset ? ends.n_head : 0) +
         (i >= n - ends.inset ? ends.n_tail : 0);
}

/* Builds and factors the matrix that interpolates at the n sorted points x. Returns
 * R_NilValue, or a failure with the position of the point at fault. */
SEXP factor_collocation(const bsc_knots *knots, const double *x, size_t n, end_rows ends,
                        bsc_band *band);

#endif
