#ifndef BSPLINEC_COLLOCATION_H
#define BSPLINEC_COLLOCATION_H

#include "../core/curve/interp.h"
#include "errors.h"

/* Builds and factors the matrix that interpolates at the n sorted points x. Returns
 * R_NilValue, or a failure with the position of the point at fault. */
SEXP factor_collocation(const bsc_knots *knots, const double *x, size_t n,
                        bsc_end_rows ends, bsc_band *band);

#endif
