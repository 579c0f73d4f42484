#include "interp.h"

#include <math.h>
#include <string.h>

#include "../band/rows.h"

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

double bsc_common_level(const double *y, size_t n) {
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
