/* The covariance of a fit's coefficients, in time proportional to its size. */
#ifndef BSC_COVARIANCE_H
#define BSC_COVARIANCE_H

#include "band.h"

/* V = scale^2 ((R'R)^-1 - P P') is the covariance of the factor's unknowns. That of the
 * n coefficients is V[unknown[a], unknown[b]]: a periodic curve repeats some unknowns. */
typedef struct {
  bsc_factor factor;
  double scale;
  size_t n_pinned;
  const double *pinned; /* P, with n_pinned columns of factor.n */
  size_t n;
  const int *unknown;
} bsc_covariance;

/* Writes some columns of the n by n matrix `out`, from the diagonal down.
 * `work` holds factor.n doubles. */
bsc_status bsc_covariance_lower(const bsc_covariance *covariance, bsc_span columns,
                                double *work, double *out);

/* Fills some columns of an n by n matrix above the diagonal, from what is below it. */
void bsc_mirror_lower(size_t n, bsc_span columns, double *matrix);

#endif
