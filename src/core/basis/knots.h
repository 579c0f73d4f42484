/* A knot sequence, prepared for finding the interval of a point. */
#ifndef BSC_KNOTS_H
#define BSC_KNOTS_H

#include "scale.h"

typedef struct bsc_kernels bsc_kernels;

/* Buckets over the domain. A point of bucket b lies in one of the
 * `width` intervals from start[b] on. */
typedef struct {
  const int *start; /* NULL when there is no table */
  int width;
  bsc_scale scale;
} bsc_buckets;

typedef struct {
  const bsc_kernels *kernels;
  const double *t;
  int count, degree;
  double lower, upper; /* the domain */
  int first, last;     /* its first and last non-empty intervals */
  bool runs_out;       /* some B-splines over the domain lack knots at an end */
  bsc_buckets buckets;
} bsc_knots;

/* The knots t with domain [t[from], t[to]], in O(log count) time. Intervals stay
 * within from, ..., to - 1 even if t is not sorted, so bad knots cannot crash. */
bsc_knots bsc_knots_over(const bsc_kernels *kernels, const double *t, int count,
                         int degree, int from, int to);

/* The knots with a spline's usual domain, [t[degree], t[count - degree - 1]]. */
bsc_knots bsc_spline_knots(const bsc_kernels *kernels, const double *t, int count,
                           int degree);

/* Is the domain a single point? */
static inline bool bsc_knots_are_flat(const bsc_knots *knots) {
  return !(knots->lower < knots->upper);
}

static inline int bsc_spline_count(const bsc_knots *knots) {
  return knots->count - knots->degree - 1;
}

/* The last i in from, ..., to with t[i] <= x (or t[i] < x); `from` if none. */
int bsc_last_at_or_below(const double *t, int from, int to, double x);
int bsc_last_below(const double *t, int from, int to, double x);

/* How many buckets pay off for so many points; 0 if a table would not. */
int bsc_buckets_wanted(const bsc_knots *knots, size_t n_points);
/* Builds up to `count` buckets in `table`; none if that is 0. */
void bsc_knots_add_buckets(bsc_knots *knots, int *table, int count);

/* Checks that t is finite, sorted, and repeats no knot more than `order` times.
 * On failure `position` is the first knot at fault. */
bsc_status bsc_knots_check(const double *t, size_t count, size_t order, size_t *position);

#endif
