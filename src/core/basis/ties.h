/* Values that differ only by rounding. */
#ifndef BSC_TIES_H
#define BSC_TIES_H

#include "../core.h"

/* Replaces each of the sorted values by the first of its group. A group is no wider than
 * `tolerance`, so a long run of close values does not become one. */
static inline void bsc_snap_ties(const double *x, size_t n, double tolerance,
                                 double *out) {
  for (size_t i = 0; i < n; i++) {
    out[i] = i > 0 && x[i] - out[i - 1] <= tolerance ? out[i - 1] : x[i];
  }
}

/* The same in place for knots, which first move to an end that is as near. */
static inline void bsc_snap_knots(double *knots, size_t n, const double ends[2],
                                  double tolerance) {
  for (size_t j = 0; j < n; j++) {
    knots[j] = knots[j] - ends[0] <= tolerance   ? ends[0]
               : ends[1] - knots[j] <= tolerance ? ends[1]
                                                 : knots[j];
  }
  bsc_snap_ties(knots, n, tolerance, knots);
}

#endif
