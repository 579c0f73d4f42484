/* Reads the arguments that users give. A plain, good value is taken as it is; any other
 * goes to its R function in R/args-*.R, to be converted or refused. */
#ifndef BSPLINEC_ARGUMENTS_H
#define BSPLINEC_ARGUMENTS_H

#include "../core/basis/points.h"
#include "errors.h"

enum { MAX_BASIS_SIZE = 10000000 };

static inline bool is_plain_numeric(SEXP x) {
  return (TYPEOF(x) == REALSXP || TYPEOF(x) == INTSXP) && !Rf_isObject(x);
}

/* The value of one plain number, or else NaN. */
double plain_number(SEXP x);

bool flag_argument(SEXP x, const char *name);
int order_argument(SEXP x, const char *name);
int degree_argument(SEXP x);
/* A vector of orders of derivative, as long as x. */
const int *orders_argument(SEXP x, const char *name);
/* A double vector: x itself, with its attributes, if it is a plain one. */
SEXP numbers_argument(SEXP x, const char *name);

/* The extent of some numbers, which may hold NA but nothing infinite. */
bsc_extent finite_extent(SEXP numbers, const char *name);
void require_finite(SEXP numbers, const char *name);
void require_basis_size(double size);
void require_sparse_size(size_t rows, int degree);
/* That the last of some sorted knots less the first does not overflow. */
void require_span(const double *knots, size_t count, const char *name);
/* That two arguments are not dates or times in different units. */
void require_same_axis(SEXP x, SEXP other, const char *name, const char *other_name);

#endif
