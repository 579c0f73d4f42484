/* The natural cubic splines that are 1 at one knot and 0 at the others.
 *
 * They are B A^-1, where the tridiagonal A takes B-spline coefficients to: the value at
 * the left end, the curvature there, the values at the interior knots, the curvature at
 * the right end, and the value there. */
#ifndef BSC_CARDINAL_H
#define BSC_CARDINAL_H

#include "../band/band.h"
#include "knots.h"

enum { BSC_CARDINAL_WIDTH = 4 };

/* Writes the LU factors of A, for clamped cubic knots that are simple inside. `lu` has
 * a row of BSC_CARDINAL_WIDTH for each B-spline. */
bsc_status bsc_cardinal_factor(const bsc_knots *knots, bsc_band *lu);

/* The row of A that holds the value at distinct knot k, counted from 0. */
static inline size_t bsc_cardinal_row(const bsc_band *lu, size_t k) {
  return k == 0 ? 0 : k + 3 == lu->n ? k + 2 : k + 1;
}

#endif
