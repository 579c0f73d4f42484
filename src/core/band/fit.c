#include "fit.h"

#include <math.h>
#include <string.h>

#include "../kernels.h"

/* Some rows of the slab that begins at row `origin`: those at places `at` to `at + n - 1`
 * of `order`, or of the slab itself if that is NULL. */
typedef struct {
  size_t origin, at, n;
  const int *order;
} some_rows;

static inline void fetch(some_rows rows, const double *slab, double *out) {
  if (rows.order == NULL) {
    memcpy(out, slab + rows.at, rows.n * sizeof *out);
    return;
  }
  for (size_t i = 0; i < rows.n; i++) {
    out[i] = slab[rows.order[rows.at + i]];
  }
}

/* Reflects rows that are all in one interval into the factor. */
static bool absorb(const bsc_fit *fit, const bsc_fit_work *work, some_rows rows,
                   int interval, const bsc_factor *factor) {
  const bsc_knots *const knots = &fit->knots;
  const size_t n = rows.n;
  bsc_points points;
  points.n = n;
  fetch(rows, work->x, points.x);
  for (size_t i = 0; i < n; i++) {
    points.interval[i] = interval;
  }
  bsc_pad(&points);
  const size_t padded = points.padded;
  if (!knots->kernels->basis(knots, &points, knots->degree, 0, work->block)) {
    return false;
  }
  double roots[BSC_BLOCK];
  if (fit->weights != NULL) {
    fetch(rows, fit->weights + rows.origin, roots);
    for (size_t i = 0; i < n; i++) {
      roots[i] = sqrt(roots[i]);
    }
  }
  for (size_t c = 0; c < factor->width + factor->curves; c++) {
    double *const column = work->block + c * padded;
    if (c >= factor->width) {
      fetch(rows, fit->y + (c - factor->width) * fit->n + rows.origin, column);
    }
    for (size_t i = 0; fit->weights != NULL && i < n; i++) {
      column[i] *= roots[i];
    }
    for (size_t i = n; i < padded; i++) {
      column[i] = 0;
    }
  }
  knots->kernels->reflect_rows(factor, (size_t)(interval - knots->degree), work->block,
                               padded);
  return true;
}

/* Finds each row's point in the domain and its interval, and counts interval j's rows in
 * ends[j + 1]. */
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
    memcpy(work->x + (at - slab.begin), points.x, n * sizeof(double));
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

bsc_status bsc_fit_reduce(const bsc_fit *fit, bsc_span slab, const bsc_fit_work *work,
                          const bsc_factor *factor) {
  const bsc_knots *const knots = &fit->knots;
  bool in_order = false;
  const bsc_status status = locate_slab(fit, slab, work, &in_order);
  if (status != BSC_OK) {
    return status;
  }
  for (int j = 1; j < knots->count; j++) {
    work->ends[j] += work->ends[j - 1];
  }
  /* A counting sort. It moves ends[j] from the start of interval j's rows to their end.
   */
  for (size_t i = 0; !in_order && i < slab.end - slab.begin; i++) {
    work->order[work->ends[work->interval[i]]++] = (int)i;
  }
  const int *const ends = in_order ? work->ends + 1 : work->ends;
  some_rows rows = {.origin = slab.begin, .order = in_order ? NULL : work->order};
  for (int interval = knots->first; interval <= knots->last; interval++) {
    for (const size_t end = (size_t)ends[interval]; rows.at < end; rows.at += rows.n) {
      rows.n = bsc_block_length(knots->degree, end - rows.at);
      if (!absorb(fit, work, rows, interval, factor)) {
        return BSC_OVERFLOW;
      }
    }
  }
  return BSC_OK;
}
