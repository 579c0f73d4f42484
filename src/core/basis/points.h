/* A block of points on its way through the engine: load, locate, evaluate. */
#ifndef BSC_POINTS_H
#define BSC_POINTS_H

#include "knots.h"

/* The range of some values, NaN aside. With no value, least > greatest. */
typedef struct {
  double least, greatest;
  bool has_missing;
} bsc_extent;

typedef struct {
  double x[BSC_BLOCK]; /* a missing point is replaced by one in the domain */
  int interval[BSC_BLOCK];
  size_t n;
  size_t padded; /* n in whole vectors: the stride between rows of values */
  bsc_extent extent;
} bsc_points;

/* What becomes of a point outside the domain. */
typedef enum {
  BSC_REFUSE,
  BSC_EXTRAPOLATE,
  BSC_CLAMP, /* moved to the nearer end, for the consumer to overwrite */
  /* Moved by whole periods. The end of one period starts the next. */
  BSC_WRAP,
  /* Moved to the nearer end, for the consumer to continue its value or its tangent. */
  BSC_HOLD_VALUE,
  BSC_HOLD_SLOPE
} bsc_outside;

static inline bool bsc_holds(bsc_outside outside) {
  return outside == BSC_HOLD_VALUE || outside == BSC_HOLD_SLOPE;
}

typedef enum { BSC_RIGHT, BSC_LEFT } bsc_side;

static inline size_t bsc_padded(size_t n) {
  return (n + BSC_MAX_LANES - 1) / BSC_MAX_LANES * BSC_MAX_LANES;
}

/* How many of the remaining points make the next block at this degree. */
static inline size_t bsc_block_length(int degree, size_t remaining) {
  const size_t room = BSC_BLOCK_CELLS / ((size_t)degree + 1);
  return bsc_min_size(remaining,
                      bsc_min_size(BSC_BLOCK, room / BSC_MAX_LANES * BSC_MAX_LANES));
}

static inline bool bsc_is_inside(const bsc_knots *knots, double x) {
  return x >= knots->lower && x <= knots->upper;
}

static inline double bsc_end_slack(const bsc_knots *knots) {
  return bsc_rounding_tolerance(knots->upper > -knots->lower ? knots->upper
                                                             : -knots->lower);
}

/* Is x inside the domain, or past an end by no more than rounding? */
static inline bool bsc_is_near(const bsc_knots *knots, double x) {
  const double slack = bsc_end_slack(knots);
  return knots->lower - x <= slack && x - knots->upper <= slack;
}

/* -1 or 1 if x is past the lower or the upper end by more than that, and else 0, as it is
 * for a NaN. Points in no order would defeat a branch. */
static inline int bsc_tail_of(const bsc_knots *knots, double x) {
  const double slack = bsc_end_slack(knots);
  return (x - knots->upper > slack) - (knots->lower - x > slack);
}

static inline bool bsc_is_beyond(const bsc_knots *knots, double x) {
  return bsc_tail_of(knots, x) != 0;
}

/* Did the block, as it was given, have a point outside the domain? */
static inline bool bsc_has_outside(const bsc_knots *knots, const bsc_points *points) {
  return points->extent.least < knots->lower || points->extent.greatest > knots->upper;
}

/* x moved by whole periods into [lower, upper); `cycles` is their number. */
double bsc_wrap(double x, double lower, double upper, double *cycles);

/* Copies n points into a block and finds each one's interval i, with
 * t[i] <= x < t[i + 1]. The right end of the domain belongs to the last non-empty
 * interval, and a point beyond an end to the interval at that end. */
bsc_status bsc_locate(const bsc_knots *knots, const double *x, size_t n,
                      bsc_outside outside, bsc_points *points);

/* The same for curves and surfaces, which do not refuse a point that bsc_is_near(), but
 * take it as the end. */
bsc_status bsc_locate_near(const bsc_knots *knots, const double *x, size_t n,
                           bsc_outside outside, bsc_points *points);

/* Moves each point on a knot to the interval that ends there, if there is one. Left
 * of the seam of a wrapped domain lies its last interval. */
void bsc_take_left_limits(const bsc_knots *knots, bsc_outside outside,
                          bsc_points *points);

/* Fills the block's padding with copies of its first point. */
void bsc_pad(bsc_points *points);

/* Sets out[i] to `missing` where x[i] is NaN or, under BSC_CLAMP, not bsc_is_near(). */
void bsc_mark_missing(const bsc_knots *knots, const bsc_points *points, const double *x,
                      bsc_outside outside, double missing, double *out);

#endif
