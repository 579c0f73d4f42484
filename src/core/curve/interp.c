#include "interp.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include "../band/rows.h"
#include "../kernels.h"

bool bsc_are_apart(const double *x, size_t n) {
  if (n == 0 || !isfinite(x[n - 1] - x[0])) {
    return false;
  }
  const double tolerance = bsc_rounding_tolerance(fmax(fabs(x[0]), fabs(x[n - 1])));
  size_t i = 1;
  while (i < n && x[i] - x[i - 1] > tolerance) {
    i++;
  }
  return i == n;
}

/* A constant that the n values share and can lose exactly, or 0. Solving for the rest
 * keeps its rounding out of the curve's shape. */
static double common_level(const double *y, size_t n) {
  /* Doubles within a factor of 2 subtract exactly (Sterbenz). */
  const double reach = fabs(y[0]) / 2;
  for (size_t i = 1; i < n; i++) {
    if (!(fabs(y[i] - y[0]) < reach)) {
      return 0;
    }
  }
  return y[0];
}

size_t bsc_interp_knot_count(size_t n, int degree, size_t skip_left, size_t skip_right) {
  const size_t candidates = degree % 2 == 1 ? n - 2 : n - 1;
  return candidates - skip_left - skip_right + 2 * ((size_t)degree + 1);
}

void bsc_interp_knots(const double *x, size_t n, int degree, size_t skip_left,
                      size_t skip_right, double *t) {
  const size_t order = (size_t)degree + 1;
  const size_t count = bsc_interp_knot_count(n, degree, skip_left, skip_right);
  for (size_t i = 0; i < order; i++) {
    t[i] = x[0];
    t[count - 1 - i] = x[n - 1];
  }
  const double *const from = x + skip_left;
  if (degree % 2 == 1) {
    memcpy(t + order, from + 1, (count - 2 * order) * sizeof *t);
    return;
  }
  for (size_t i = 0; i + 2 * order < count; i++) {
    t[order + i] = from[i] / 2 + from[i + 1] / 2;
  }
}

/* Row i needs an interval from i to i + degree, so the search can be confined to those
 * and one more on each side, where a point that needs another still fails the check. */
static bsc_knots knots_near_rows(const bsc_knots *knots, size_t begin, size_t end) {
  const double *const t = knots->t;
  bsc_knots near = *knots;
  near.buckets.start = NULL;
  near.first = bsc_clamp_int((int)begin - 1, knots->first, knots->last);
  near.last = bsc_clamp_int((int)end + knots->degree, near.first, knots->last);
  while (near.first > knots->first && t[near.first] == t[near.first + 1]) {
    near.first--;
  }
  while (near.last < knots->last && t[near.last] == t[near.last + 1]) {
    near.last++;
  }
  return near;
}

bsc_status bsc_collocate(const bsc_knots *knots, const double *x, bsc_span span,
                         size_t row, bsc_band *band, size_t *position) {
  bsc_status status = BSC_OK;
  /* Block by block, so that the rows are still in cache for the check. */
  for (size_t at = span.begin; status == BSC_OK && at < span.end;) {
    const size_t end = bsc_min_size(at + BSC_BLOCK, span.end);
    const bsc_knots near = knots_near_rows(knots, row, row + (end - at));
    const bsc_row_request request = {&near, x, 0, BSC_RIGHT, BSC_REFUSE};
    status = bsc_write_rows(&request, (bsc_span){at, end}, row, band);
    for (; status == BSC_OK && at < end; at++, row++) {
      /* A row that starts right of the diagonal wraps round to a huge offset. */
      const size_t diagonal = row - (size_t)band->first[row];
      if (diagonal >= band->width || band->values[row * band->width + diagonal] == 0) {
        *position = at;
        return BSC_UNINTERLACED;
      }
    }
  }
  return status;
}

static void add_constant(double *x, size_t n, double constant) {
  for (size_t i = 0; constant != 0 && i < n; i++) {
    x[i] += constant;
  }
}

void bsc_interp_solve(const bsc_kernels *kernels, const bsc_band *lu, bsc_end_rows ends,
                      const double *y, const double *left, const double *right,
                      double *coef) {
  const size_t n = lu->n - ends.n_head - ends.n_tail;
  const double level = common_level(y, n);
  const double end_level = ends.inset == 0 ? level : 0;
  add_constant(memcpy(coef + ends.n_head, y, n * sizeof *y), n, -level);
  coef[bsc_row_of_point(ends, 0, n)] = y[0] - level;
  coef[bsc_row_of_point(ends, n - 1, n)] = y[n - 1] - level;
  for (size_t i = 0; i < ends.n_head; i++) {
    coef[ends.inset + i] = (left == NULL ? 0 : left[i]) - end_level;
  }
  for (size_t i = 0; i < ends.n_tail; i++) {
    coef[lu->n - 1 - ends.inset - i] = (right == NULL ? 0 : right[i]) - end_level;
  }
  kernels->substitute(lu, coef, 1, 1);
  add_constant(coef, lu->n, level);
}

/* The inverse of a totally positive matrix alternates in sign, so one solve with
 * alternating signs gives its norm. Rows sum to 1, so that is the condition number. */
bool bsc_leaves_no_digit(const bsc_kernels *kernels, const bsc_band *lu, double *work) {
  const double most_error = 0.25;
  for (size_t i = 0; i < lu->n; i++) {
    work[i] = i % 2 == 0 ? 1 : -1;
  }
  kernels->substitute(lu, work, 1, 1);
  const bsc_extent extent = kernels->extent(work, lu->n);
  return extent.has_missing ||
         (extent.greatest - extent.least) * DBL_EPSILON > most_error;
}
