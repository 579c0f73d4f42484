/* Arithmetic on the small square blocks that the levels of a factor have, one each. All
 * matrices are column-major. */
#ifndef BSC_BLOCKS_H
#define BSC_BLOCKS_H

#include "../core.h"

/* The lower triangle K with K'K = (G + diag(ridge))^-1, for a `gram` G of this `side`. A
 * column with no ridge that earlier ones explain is left out: its row and column of K are
 * 0. Returns the sum of the logarithms of the squared pivots, each over its ridge or else
 * over its diagonal. */
double bsc_block_root(size_t side, const double *gram, const double *ridge, double *root);

/* out = x B, or x B' if it `is_transposed`, for an x of so many `rows`. */
void bsc_times_block(size_t rows, size_t side, const double *x, const double *block,
                     bool is_transposed, double *out);

#endif
