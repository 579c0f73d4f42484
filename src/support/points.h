/* Passes over a whole numeric vector. */
#ifndef BSPLINEC_POINTS_H
#define BSPLINEC_POINTS_H

#include "../core/basis/points.h"
#include "errors.h"

/* The numbers in x as a new, bare double vector. */
SEXP as_double(SEXP x);
bsc_extent extent_of(SEXP x);

#endif
