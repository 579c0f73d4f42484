/* Full knot sequences, from the interior knots and the two boundary knots. */
#ifndef BSC_SEQUENCE_H
#define BSC_SEQUENCE_H

#include "../core.h"

static inline size_t bsc_sequence_length(size_t n_interior, int degree) {
  return n_interior + 2 * ((size_t)degree + 1);
}

/* These take t with its interior knots in place, from t[degree + 1] on, and fill in the
 * ends: each boundary knot degree + 1 times, or the knots of one period continued. */
void bsc_clamp_sequence(double *t, size_t n_interior, int degree, const double ends[2]);
void bsc_wrap_sequence(double *t, size_t n_interior, int degree, const double ends[2]);

/* Moves sorted knots that fell on a boundary an eighth of the way to the next knot, and
 * says whether there were any. They must not all lie on one boundary. */
bool bsc_shove_inside(double *knots, size_t count, const double ends[2]);

#endif
