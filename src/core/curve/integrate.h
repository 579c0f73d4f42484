/* Exact definite integrals of curves in either form. */
#ifndef BSC_INTEGRATE_H
#define BSC_INTEGRATE_H

#include "curve.h"

/* Whole pieces are summed through a binary tree, not as a difference of running
 * totals, so a small integral keeps its digits beside large ones. A tree has
 * 2 * leaves entries, of which the second half are the pieces' integrals. */
static inline size_t bsc_tree_leaves(const bsc_knots *knots) {
  return (size_t)(knots->last - knots->first) + 1;
}

/* Fills the first half of a tree from the second. */
void bsc_sum_tree(double *tree, size_t leaves);

typedef struct {
  bsc_curve curve;
  const double *trees; /* one for each curve; NULL if no range holds a whole piece */
  const double *lower, *upper; /* beyond the domain, the outer pieces go on */
  double missing;
  double *out; /* a column for each curve */
  size_t stride;
} bsc_integration;

bsc_status bsc_integrate(const bsc_integration *job, bsc_span span);

#endif
