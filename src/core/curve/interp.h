/* Interpolation: knots, the collocation matrix, and Hermite cubics. */
#ifndef BSC_INTERP_H
#define BSC_INTERP_H

#include "../band/band.h"
#include "../basis/points.h"
#include "hermite.h"

/* Do the n points span a finite range, and rise by more than rounding at each step? */
bool bsc_are_apart(const double *x, size_t n);

/* A constant that the n values share and can lose exactly, or 0. Solving for the rest
 * keeps its rounding out of the curve's shape. */
double bsc_common_level(const double *y, size_t n);

/* Clamped knots for n sorted points: the points themselves at odd degrees and their
 * midpoints at even ones, less `skip_left` and `skip_right` at the ends. */
size_t bsc_interp_knot_count(size_t n, int degree, size_t skip_left, size_t skip_right);
void bsc_interp_knots(const double *x, size_t n, int degree, size_t skip_left,
                      size_t skip_right, double *t);

/* Writes the B-splines at the points x[span] as rows `row`, ... of the band. Each must
 * have a non-zero on the diagonal (the Schoenberg-Whitney condition); on failure
 * `position` is the point that has none. */
bsc_status bsc_collocate(const bsc_knots *knots, const double *x, bsc_span span,
                         size_t row, bsc_band *band, size_t *position);

#endif
