#include "knots.h"

#include <limits.h>

#include "../core/basis/sequence.h"
#include "kernels.h"
#include "memory.h"
#include "unpack.h"

void sort_knots(double *knots, size_t count) {
  for (size_t i = 1; i < count; i++) {
    if (knots[i] < knots[i - 1]) {
      R_qsort(knots, 1, count);
      return;
    }
  }
}

void fill_sequence(SEXP interior, const double ends[2], int degree, bool periodic,
                   double *t) {
  const size_t n = length_of(interior);
  const double *const given = doubles_of(interior);
  double *const inner = t + degree + 1;
  for (size_t i = 0; i < n; i++) {
    inner[i] = given[i];
  }
  if (periodic) {
    sort_knots(inner, n);
    bsc_wrap_sequence(t, n, degree, ends);
  } else {
    bsc_clamp_sequence(t, n, degree, ends);
    sort_knots(t, bsc_sequence_length(n, degree));
  }
}

SEXP knot_sequence(SEXP interior, const double ends[2], int degree, bool periodic) {
  SEXP knots =
      PROTECT(new_vector(REALSXP, bsc_sequence_length(length_of(interior), degree)));
  fill_sequence(interior, ends, degree, periodic, REAL(knots));
  UNPROTECT(1);
  return knots;
}

int knot_count(SEXP knots, int least) {
  require_intact(length_of(knots) >= (size_t)least && length_of(knots) < INT_MAX / 2);
  return (int)length_of(knots);
}

void prepare_search(bsc_knots *knots, size_t n_points) {
  const int buckets = bsc_buckets_wanted(knots, n_points);
  if (buckets > 0) {
    bsc_knots_add_buckets(knots, scratch((size_t)buckets, sizeof(int)), buckets);
  }
}

bsc_knots spline_knots_of(SEXP knots, int degree, size_t n_points) {
  const int count = knot_count(knots, 2 * degree + 2);
  bsc_knots result = bsc_spline_knots(kernels_in_use(), doubles_of(knots), count, degree);
  require_intact(!bsc_knots_are_flat(&result) && result.upper - result.lower <= DBL_MAX);
  prepare_search(&result, n_points);
  return result;
}
