#include "knots.h"

#include <math.h>

enum { FEW_INTERVALS = 12, BUCKETS_PER_INTERVAL = 64, MAX_BUCKETS = 1 << 20 };

static inline int last_before(const double *t, int from, int to, double x,
                              bool inclusive) {
  for (int length = to - from + 1; length > 1;) {
    const int half = length / 2;
    const double knot = t[from + half];
    from += (inclusive ? knot <= x : knot < x) ? half : 0;
    length -= half;
  }
  return from;
}

int bsc_last_at_or_below(const double *t, int from, int to, double x) {
  return last_before(t, from, to, x, true);
}

int bsc_last_below(const double *t, int from, int to, double x) {
  return last_before(t, from, to, x, false);
}

bsc_knots bsc_knots_over(const bsc_kernels *kernels, const double *t, int count,
                         int degree, int from, int to) {
  const int first = bsc_last_at_or_below(t, from, to - 1, t[from]);
  const int last = bsc_last_below(t, first, to - 1, t[to]);
  return (bsc_knots){.kernels = kernels,
                     .t = t,
                     .count = count,
                     .degree = degree,
                     .lower = t[from],
                     .upper = t[to],
                     .first = first,
                     .last = last,
                     .runs_out = first < degree || last + degree + 1 >= count};
}

bsc_knots bsc_spline_knots(const bsc_kernels *kernels, const double *t, int count,
                           int degree) {
  return bsc_knots_over(kernels, t, count, degree, degree, count - degree - 1);
}

int bsc_buckets_wanted(const bsc_knots *knots, size_t n_points) {
  const size_t intervals = (size_t)(knots->last - knots->first) + 1;
  if (intervals <= FEW_INTERVALS || n_points < intervals || n_points < BSC_BLOCK) {
    return 0;
  }
  const size_t affordable = bsc_min_size(n_points / 8, MAX_BUCKETS);
  return (int)bsc_min_size(intervals * BUCKETS_PER_INTERVAL, affordable);
}

void bsc_knots_add_buckets(bsc_knots *knots, int *table, int count) {
  if (count < 1) {
    return;
  }
  const double quartile = knots->t[knots->first + (knots->last - knots->first + 1) / 4];
  const bsc_scale scale =
      bsc_fit_scale(knots->lower, quartile, knots->upper, (size_t)count);
  count = scale.bins;
  /* A knot's bucket is rounded exactly as a point's is, so the table never lies. */
  int next = knots->first + 1;
  int width = 1;
  for (int bucket = 0; bucket < count; bucket++) {
    table[bucket] = next - 1;
    while (next <= knots->last && bsc_bin_of(&scale, knots->t[next]) <= bucket) {
      next++;
    }
    width = next - table[bucket] > width ? next - table[bucket] : width;
  }
  for (int bucket = 0; bucket < count; bucket++) {
    table[bucket] = bsc_clamp_int(table[bucket], knots->first, knots->last - width + 1);
  }
  knots->buckets = (bsc_buckets){table, width, scale};
}

bsc_status bsc_knots_check(const double *t, size_t count, size_t order,
                           size_t *position) {
  /* Distinct finite points, the usual case, need one pass. */
  size_t rising = 1;
  while (rising < count && t[rising - 1] < t[rising]) {
    rising++;
  }
  if (rising == count && isfinite(t[0]) && isfinite(t[count - 1])) {
    return BSC_OK;
  }
  for (size_t i = 0; i < count; i++) {
    if (!isfinite(t[i]) || (i > 0 && t[i] < t[i - 1])) {
      *position = i;
      return isfinite(t[i]) ? BSC_KNOTS_ORDER : BSC_NONFINITE;
    }
  }
  for (size_t i = 0; i + order < count; i++) {
    if (t[i] == t[i + order]) {
      *position = i;
      return BSC_KNOTS_MULTIPLICITY;
    }
  }
  return BSC_OK;
}
