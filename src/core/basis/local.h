/* The B-splines that cover each point, and their integrals, by the rules of HSL TG04. */
#ifndef BSC_LOCAL_H
#define BSC_LOCAL_H

#include "points.h"

/* N B-splines sum to 1; M B-splines integrate to 1 / (degree + 1). */
typedef enum { BSC_NORM_N, BSC_NORM_M } bsc_norm;

typedef struct {
  bsc_knots knots; /* over the whole sequence */
  int deriv;
  bsc_norm norm;
  const double *x;
  size_t n;
  double missing;
  int missing_interval;
  int *interval;              /* TG04's JINT, which counts from 1 */
  double *values, *integrals; /* n by degree + 1, column-major; either may be NULL */
  bsc_side side;
} bsc_local;

bsc_status bsc_local_fill(const bsc_local *local, bsc_span span);

#endif
