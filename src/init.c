#include "ffi.h"

#include <R_ext/Rdynload.h>
#include <R_ext/Visibility.h>

#define ENTRY(name, arguments)                                                           \
  { #name, (DL_FUNC)(void (*)(void))(name), arguments }

static const R_CallMethodDef entries[] = {
    ENTRY(ffi_dense_basis, 2),
    ENTRY(ffi_natural_coef, 2),
    ENTRY(ffi_sparse_basis, 2),
    ENTRY(ffi_curve_count, 1),
    ENTRY(ffi_curve_evaluate, 5),
    ENTRY(ffi_curve_integrate, 3),
    ENTRY(ffi_curve_refine, 2),
    ENTRY(ffi_fit_reduce, 6),
    ENTRY(ffi_basis_rows, 6),
    ENTRY(ffi_band_reduce, 4),
    ENTRY(ffi_band_solve, 2),
    ENTRY(ffi_band_leverage, 3),
    ENTRY(ffi_info, 0),
    ENTRY(ffi_zeros, 2),
    ENTRY(ffi_interp_knots, 3),
    ENTRY(ffi_interp_solve, 5),
    ENTRY(ffi_monotone_slopes, 2),
    ENTRY(ffi_local_basis, 5),
    ENTRY(ffi_as_double, 1),
    ENTRY(ffi_extent, 1),
    ENTRY(ffi_check_knots, 2),
    ENTRY(ffi_quantiles, 3),
    ENTRY(ffi_plain_term, 6),
    ENTRY(ffi_surface_interp, 3),
    ENTRY(ffi_surface_evaluate, 5),
    ENTRY(ffi_allow_threads, 0),
    {NULL, NULL, 0},
};

attribute_visible void R_init_bsplinec(DllInfo *dll) {
  R_registerRoutines(dll, NULL, entries, NULL, NULL);
  R_useDynamicSymbols(dll, FALSE);
  R_forceSymbols(dll, TRUE);
  register_api();
}
