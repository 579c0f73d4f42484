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

bsc_status bsc_collocate_around(const bsc_knots *knots, const double *x, size_t n,
                                bsc_end_rows ends, bsc_span span, bsc_band *band,
                                size_t *position) {
  const size_t cuts[] = {ends.inset, n - ends.inset, n};
  bsc_status status = BSC_OK;
  for (int i = 0; i < 3 && status == BSC_OK; i++) {
    const bsc_span run = {span.begin, bsc_min_size(span.end, cuts[i])};
    if (run.begin < run.end) {
      status = bsc_collocate(knots, x, run, bsc_row_of_point(ends, run.begin, n), band,
                             position);
      span.begin = run.end;
    }
  }
  return status;
}

static void copy_rows(bsc_band *band, size_t row, const double *rows, size_t count,
                      size_t first) {
  for (size_t i = 0; i < count; i++) {
    band->first[row + i] = (int)first;
    memcpy(band->values + (row + i) * band->width, rows + i * band->width,
           band->width * sizeof *rows);
  }
}

void bsc_place_end_rows(bsc_end_rows ends, bsc_band *band) {
  copy_rows(band, ends.inset, ends.head, ends.n_head, 0);
  copy_rows(band, band->n - ends.inset - ends.n_tail, ends.tail, ends.n_tail,
            band->n - band->width);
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

bsc_status bsc_interp_factor(const bsc_knots *knots, const double *x, bsc_end_rows ends,
                             bsc_band *band, double *work) {
  const size_t n = band->n - ends.n_head - ends.n_tail;
  size_t position = 0;
  bsc_status status =
      bsc_collocate_around(knots, x, n, ends, (bsc_span){0, n}, band, &position);
  if (status != BSC_OK) {
    return status;
  }
  bsc_place_end_rows(ends, band);
  bsc_pivot weakest = {0, 1};
  status = bsc_band_eliminate(band, (bsc_span){0, band->n}, &weakest);
  return status == BSC_OK && bsc_is_doubtful(weakest) &&
                 bsc_leaves_no_digit(knots->kernels, band, work)
             ? BSC_SINGULAR
             : status;
}

bsc_status bsc_interp_cubic(const bsc_kernels *kernels, const double *x, const double *y,
                            size_t n, const int derivs[2], const double values[2],
                            double *t, double *coef, void *work) {
  bsc_interp_knots(x, n, 3, 0, 0, t);
  const bsc_knots knots = bsc_spline_knots(kernels, t, (int)n + 6, 3);
  double rows[2][4];
  for (size_t e = 0; e < 2; e++) {
    int first = 0;
    const bsc_row_request end = {&knots, x + e * (n - 1), derivs[e], BSC_RIGHT,
                                 BSC_REFUSE};
    const bsc_status status =
        bsc_write_rows(&end, (bsc_span){0, 1}, 0, &(bsc_band){1, 4, &first, rows[e]});
    if (status != BSC_OK) {
      return status;
    }
  }
  const bsc_end_rows ends = {rows[0], rows[1], 1, 1, 1};
  double *const cells = work;
  bsc_band band = {n + 2, 4, (int *)(cells + 4 * (n + 2)), cells};
  const bsc_status status = bsc_interp_factor(&knots, x, ends, &band, coef);
  if (status != BSC_OK) {
    return status;
  }
  bsc_interp_solve(kernels, &band, ends, y, values, values + 1, coef);
  return bsc_all_finite(kernels, coef, band.n) ? BSC_OK : BSC_OVERFLOW;
}
