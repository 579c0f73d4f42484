/* R's banded factors. One is list(band, rhs, rss), where column i of the matrix `band` is
 * row i of the triangle, from its diagonal on. */
#ifndef BSPLINEC_BAND_H
#define BSPLINEC_BAND_H

#include "../core/band/band.h"
#include "errors.h"

/* A zero factor, as R sees it and as the core does. */
SEXP new_factor(size_t n, size_t width, size_t curves, bsc_factor *factor);
/* R's factor, or a failure if it overflowed. */
SEXP finish_factor(SEXP result, const bsc_factor *factor);
/* Zero factors that R does not see, for threads to fill. */
bsc_factor *scratch_factors(size_t count, size_t n, size_t width, size_t curves);
/* A vector for one curve, and else a matrix with a column for each. */
SEXP new_columns(size_t n, size_t curves);
/* How many curves such values are for. */
size_t curves_of(SEXP columns);
/* Without a right-hand side. */
bsc_factor triangle_of(SEXP band);
/* R's indices among so many columns, counted from 0. */
int *columns_of(SEXP indices, size_t columns);

/* Scratch for vectors, which load at half the speed if they straddle cache lines. */
double *aligned_cells(size_t count);

/* The rows from `begin` on that can be rotated before it is time to look for Ctrl-C.
 * It looks first, unless they are the first. */
bsc_span next_rows(size_t begin, size_t n, size_t width);
/* bsc_factor_leverage() of all the rows. */
void find_leverages(const bsc_factor *factor, const bsc_band *rows, double *out);

#endif
