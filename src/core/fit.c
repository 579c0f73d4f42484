#include "fit.h"

#include <math.h>
#include <string.h>

#include "kernels.h"

/* A slab's rows, grouped by knot interval. */
typedef struct {
  const double *x, *y, *weights;
} columns;

/* Reflects n rows, all in one interval, into the factor. */
static bool absorb(const bsc_fit *fit, columns data, size_t at, size_t n, int interval,
                   bsc_factor *factor) {
  const bsc_knots *const knots = &fit->knots;
  const size_t width = factor->width;
  bsc_points points;
  points.n = n;
  memcpy(points.x, data.x + at, n * sizeof *points.x);
  for (size_t i = 0; i < n; i++) {
    points.interval[i] = interval;
  }
  bsc_pad(&points);
  const size_t padded = points.padded;
  double block[BSC_BLOCK_CELLS + BSC_BLOCK];
  if (!knots->kernels->basis(knots, &points, knots->degree, 0, block)) {
    return false;
  }
  memcpy(block + width * padded, data.y + at, n * sizeof *block);
  for (size_t i = 0; data.weights != NULL && i < n; i++) {
    const double root = sqrt(data.weights[at + i]);
    for (size_t r = 0; r <= width; r++) {
      block[r * padded + i] *= root;
    }
  }
  for (size_t r = 0; r <= width; r++) {
    for (size_t i = n; i < padded; i++) {
      block[r * padded + i] = 0;
    }
  }
  knots->kernels->reflect_rows(factor, (size_t)(interval - knots->degree), block, padded);
  return true;
}

/* Finds each row's interval, and counts interval j's rows in ends[j + 1]. */
static bsc_status locate_slab(const bsc_fit *fit, bsc_span slab, const bsc_fit_work *work,
                              bool *in_order) {
  memset(work->ends, 0, (size_t)fit->knots.count * sizeof *work->ends);
  bsc_points points;
  int previous = 0;
  int descents = 0;
  for (size_t at = slab.begin; at < slab.end; at += points.n) {
    const size_t n = bsc_min_size(BSC_BLOCK, slab.end - at);
    const bsc_status status =
        bsc_locate(&fit->knots, fit->x + at, n, fit->outside, &points);
    if (status != BSC_OK) {
      return status;
    }
    descents += bsc_has_outside(&fit->knots, &points);
    memcpy(work->interval + (at - slab.begin), points.interval, n * sizeof(int));
    for (size_t i = 0; i < n; i++) {
      work->ends[points.interval[i] + 1]++;
      descents += points.interval[i] < previous;
      previous = points.interval[i];
    }
  }
  *in_order = descents == 0;
  return BSC_OK;
}

/* A counting sort. It moves ends[j] from the start of interval j's rows to their end. */
static columns sort_slab(const bsc_fit *fit, columns data, size_t n,
                         const bsc_fit_work *work) {
  double *const x = work->sorted;
  double *const y = x + n;
  double *const weights = data.weights == NULL ? NULL : y + n;
  for (size_t i = 0; i < n; i++) {
    const int place = work->ends[work->interval[i]]++;
    x[place] = data.x[i];
    y[place] = data.y[i];
    if (weights != NULL) {
      weights[place] = data.weights[i];
    }
  }
  for (size_t i = 0; fit->outside == BSC_WRAP && i < n; i++) {
    double cycles = 0;
    if (!bsc_is_inside(&fit->knots, x[i])) {
      x[i] = bsc_wrap(x[i], fit->knots.lower, fit->knots.upper, &cycles);
    }
  }
  return (columns){x, y, weights};
}

bsc_status bsc_fit_reduce(const bsc_fit *fit, bsc_span slab, const bsc_fit_work *work,
                          bsc_factor *factor) {
  const bsc_knots *const knots = &fit->knots;
  bool in_order = false;
  const bsc_status status = locate_slab(fit, slab, work, &in_order);
  if (status != BSC_OK) {
    return status;
  }
  for (int j = 1; j < knots->count; j++) {
    work->ends[j] += work->ends[j - 1];
  }
  columns data = {fit->x + slab.begin, fit->y + slab.begin,
                  fit->weights == NULL ? NULL : fit->weights + slab.begin};
  if (!in_order) {
    data = sort_slab(fit, data, slab.end - slab.begin, work);
  }
  const int *const ends = in_order ? work->ends + 1 : work->ends;
  size_t at = 0;
  for (int interval = knots->first; interval <= knots->last; interval++) {
    const size_t end = (size_t)ends[interval];
    for (size_t n = 0; at < end; at += n) {
      n = bsc_block_length(knots->degree, end - at);
      if (!absorb(fit, data, at, n, interval, factor)) {
        return BSC_OVERFLOW;
      }
    }
  }
  return BSC_OK;
}

void bsc_fit_merge(bsc_factor *factors, size_t count, bsc_factor *total) {
  for (size_t i = 0; i < total->n; i++) {
    for (size_t f = 0; f < count; f++) {
      bsc_factor_add_row(total, i, factors[f].values + i * total->width,
                         factors[f].rhs[i]);
    }
  }
  for (size_t f = 0; f < count; f++) {
    total->rss += factors[f].rss;
  }
}
