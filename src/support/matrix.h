/* A basis at some points, as a dense matrix or a dgCMatrix without names. */
#ifndef BSPLINEC_MATRIX_H
#define BSPLINEC_MATRIX_H

#include "../core/basis/dense.h"
#include "errors.h"

SEXP dense_matrix(bsc_dense dense, SEXP x);
SEXP sparse_matrix(const bsc_basis *basis, SEXP x);

#endif
