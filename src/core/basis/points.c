#include "points.h"

#include <math.h>
#include <string.h>

#include "../kernels.h"

double bsc_wrap(double x, double lower, double upper, double *cycles) {
  if (x >= lower && x < upper) {
    *cycles = 0;
    return x;
  }
  const double period = upper - lower;
  const double offset = x - lower;
  *cycles = floor(offset / period);
  /* fmod() is slow, and is needed only where the product would lose the remainder. */
  const double rest =
      fabs(*cycles) < 0x1p20 ? offset - *cycles * period : fmod(offset, period);
  const double wrapped = lower + (rest < 0 ? rest + period : rest);
  *cycles = floor((offset - (wrapped - lower)) / period + 0.5);
  return bsc_clamp(wrapped, lower, upper);
}

void bsc_pad(bsc_points *points) {
  points->padded = bsc_padded(points->n);
  for (size_t i = points->n; i < points->padded; i++) {
    points->x[i] = points->x[0];
    points->interval[i] = points->interval[0];
  }
}

static void bring_inside(const bsc_knots *knots, bsc_outside outside,
                         bsc_points *points) {
  for (size_t i = 0; i < points->n; i++) {
    const double x = points->x[i];
    double cycles = 0;
    if (isnan(x)) {
      points->x[i] = knots->lower;
    } else if (outside == BSC_CLAMP || bsc_holds(outside)) {
      points->x[i] = bsc_clamp(x, knots->lower, knots->upper);
    } else if (outside == BSC_WRAP) {
      points->x[i] = bsc_wrap(x, knots->lower, knots->upper, &cycles);
    }
  }
}

bsc_status bsc_locate(const bsc_knots *knots, const double *x, size_t n,
                      bsc_outside outside, bsc_points *points) {
  points->n = n;
  points->extent = knots->kernels->extent(x, n);
  bsc_extent reach = points->extent;
  const bool has_outside = bsc_has_outside(knots, points);
  if (has_outside && outside != BSC_CLAMP && outside != BSC_HOLD_VALUE) {
    if (isinf(reach.least) || isinf(reach.greatest)) {
      return BSC_NONFINITE;
    }
    if (outside == BSC_REFUSE) {
      return BSC_OUTSIDE;
    }
  }
  memcpy(points->x, x, n * sizeof *x);
  const bool on_seam = outside == BSC_WRAP && reach.greatest == knots->upper;
  if (reach.has_missing || on_seam || (has_outside && outside != BSC_EXTRAPOLATE)) {
    bring_inside(knots, outside, points);
    reach = knots->kernels->extent(points->x, n);
  }
  points->interval[0] = knots->first;
  bsc_pad(points);
  knots->kernels->locate(knots, reach, points);
  return BSC_OK;
}

bsc_status bsc_locate_near(const bsc_knots *knots, const double *x, size_t n,
                           bsc_outside outside, bsc_points *points) {
  const bsc_status status = bsc_locate(knots, x, n, outside, points);
  const bool only_rounding = status == BSC_OUTSIDE &&
                             bsc_is_near(knots, points->extent.least) &&
                             bsc_is_near(knots, points->extent.greatest);
  return only_rounding ? bsc_locate(knots, x, n, BSC_CLAMP, points) : status;
}

void bsc_take_left_limits(const bsc_knots *knots, bsc_outside outside,
                          bsc_points *points) {
  for (size_t i = 0; i < points->padded; i++) {
    const double x = points->x[i];
    if (outside == BSC_WRAP && x == knots->lower) {
      points->x[i] = knots->upper;
      points->interval[i] = knots->last;
    } else if (x == knots->t[points->interval[i]]) {
      points->interval[i] =
          bsc_last_below(knots->t, knots->first, points->interval[i], x);
    }
  }
}

void bsc_mark_missing(const bsc_knots *knots, const bsc_points *points, const double *x,
                      bsc_outside outside, double missing, double *out) {
  const bool drop_outside = outside == BSC_CLAMP && bsc_has_outside(knots, points);
  if (!drop_outside && !points->extent.has_missing) {
    return;
  }
  for (size_t i = 0; i < points->n; i++) {
    if (isnan(x[i]) || (drop_outside && !bsc_is_near(knots, x[i]))) {
      out[i] = missing;
    }
  }
}
