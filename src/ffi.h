/* The .Call entries, which init.c registers. */
#ifndef BSPLINEC_FFI_H
#define BSPLINEC_FFI_H

#include "boundary.h"

SEXP ffi_dense_basis(SEXP x, SEXP layout);
SEXP ffi_natural_coef(SEXP layout, SEXP coef);
SEXP ffi_sparse_basis(SEXP x, SEXP layout);
SEXP ffi_curve_count(SEXP parts);
SEXP ffi_curve_evaluate(SEXP parts, SEXP x, SEXP derivs, SEXP side, SEXP outside);
SEXP ffi_curve_integrate(SEXP parts, SEXP lower, SEXP upper);
SEXP ffi_curve_refine(SEXP parts, SEXP new_knots);
SEXP ffi_fit_reduce(SEXP knots, SEXP degree, SEXP x, SEXP y, SEXP weights, SEXP outside);
SEXP ffi_basis_rows(SEXP knots, SEXP degree, SEXP x, SEXP deriv, SEXP side, SEXP outside);
SEXP ffi_band_reduce(SEXP first, SEXP values, SEXP rhs, SEXP columns);
SEXP ffi_band_solve(SEXP band, SEXP rhs);
SEXP ffi_band_leverage(SEXP band, SEXP first, SEXP values);
SEXP ffi_info(void);
SEXP ffi_zeros(SEXP rows, SEXP columns);
SEXP ffi_interp_knots(SEXP x, SEXP degree, SEXP skip);
SEXP ffi_interp_solve(SEXP knots, SEXP degree, SEXP x, SEXP y, SEXP ends);
SEXP ffi_monotone_slopes(SEXP x, SEXP y);
SEXP ffi_local_basis(SEXP x, SEXP knots, SEXP degree, SEXP deriv, SEXP norm);
SEXP ffi_as_double(SEXP x);
SEXP ffi_extent(SEXP x);
SEXP ffi_check_knots(SEXP knots, SEXP order);
SEXP ffi_quantiles(SEXP x, SEXP count, SEXP bounds);
SEXP ffi_plain_term(SEXP x, SEXP df, SEXP knots, SEXP degree, SEXP intercept,
                    SEXP boundary);
SEXP ffi_surface_interp(SEXP x_axis, SEXP y_axis, SEXP z);
SEXP ffi_surface_evaluate(SEXP x_axis, SEXP y_axis, SEXP coef, SEXP grid, SEXP outside);
SEXP ffi_allow_threads(void);

void register_api(void);

#endif
