#include "integrate.h"

#include <math.h>
#include <string.h>

#include "../kernels.h"

/* The B-splines' means over [a, b]: the mean of their Bezier coefficients there, which
 * are the blossoms at (a, ..., a, b, ..., b). No quadrature node is rounded, and
 * nothing cancels, however short the range or high the degree. */
static void mean_values(const bsc_knots *knots, const bsc_points *from, const double *to,
                        double *means) {
  const size_t degree = (size_t)knots->degree;
  const size_t padded = from->padded;
  double arguments[2 * BSC_BLOCK_CELLS];
  double values[BSC_BLOCK_CELLS];
  for (size_t m = 0; m < degree; m++) {
    double *const right = arguments + (degree + m) * padded;
    memcpy(arguments + m * padded, from->x, padded * sizeof *arguments);
    memcpy(right, to, from->n * sizeof *arguments);
    for (size_t i = from->n; i < padded; i++) {
      right[i] = to[0];
    }
  }
  const size_t cells = (degree + 1) * padded;
  memset(means, 0, cells * sizeof *means);
  for (size_t m = 0; m <= degree; m++) {
    knots->kernels->blossoms(knots, from, arguments + m * padded, padded, values);
    knots->kernels->add_multiple(means, 1 / (double)(degree + 1), values, cells);
  }
}

/* A piece's mean over [a, a + h]: the sum of f^(r)(a) h^r / (r + 1)!, into zeros. */
static void mean_taylor(const bsc_curve *curve, const double *coef,
                        const bsc_points *from, const double *to, double *mean) {
  double derivative[BSC_BLOCK];
  for (int r = curve->order; r-- > 0;) {
    curve->knots.kernels->horner(&curve->knots, from, coef, curve->order, r, derivative);
    for (size_t i = 0; i < from->n; i++) {
      mean[i] = derivative[i] + mean[i] * (to[i] - from->x[i]) / (r + 2);
    }
  }
}

void bsc_sum_tree(double *tree, size_t leaves) {
  tree[0] = 0;
  for (size_t node = leaves; node-- > 1;) {
    tree[node] = tree[2 * node] + tree[2 * node + 1];
  }
}

static double sum_leaves(const double *tree, size_t leaves, size_t begin, size_t end) {
  double sum = 0;
  for (begin += leaves, end += leaves; begin < end; begin = (begin + 1) / 2, end /= 2) {
    /* Node 0 holds 0, so that no branch depends on the range. */
    sum += tree[begin * (begin % 2)];
    sum += tree[(end - 1) * (end % 2)];
  }
  return sum;
}

/* A block of ranges, each within one piece. */
typedef struct {
  bsc_points from;
  double to[BSC_BLOCK];
  double means[BSC_BLOCK_CELLS];
} partial_pieces;

/* Splits each range into the part in its first piece and the part in its last. */
static bsc_status split_ranges(const bsc_integration *job, size_t at, size_t n,
                               partial_pieces *first, partial_pieces *last) {
  const bsc_knots *const knots = &job->curve.knots;
  for (size_t i = 0; i < n; i++) {
    const double a = job->lower[at + i];
    const double b = job->upper[at + i];
    const bool missing = isnan(a) || isnan(b);
    first->to[i] = missing ? knots->lower : a < b ? a : b;
    last->to[i] = missing ? knots->lower : a < b ? b : a;
  }
  bsc_status status = bsc_locate(knots, first->to, n, BSC_EXTRAPOLATE, &first->from);
  if (status == BSC_OK) {
    status = bsc_locate(knots, last->to, n, BSC_EXTRAPOLATE, &last->from);
  }
  if (status != BSC_OK) {
    return status;
  }
  for (size_t i = 0; i < n; i++) {
    const bool one_piece = first->from.interval[i] == last->from.interval[i];
    first->to[i] = one_piece ? last->to[i] : knots->t[first->from.interval[i] + 1];
    last->from.x[i] = one_piece ? last->to[i] : knots->t[last->from.interval[i]];
  }
  if (job->curve.form == BSC_B_FORM) {
    mean_values(knots, &first->from, first->to, first->means);
    mean_values(knots, &last->from, last->to, last->means);
  }
  return BSC_OK;
}

static void add_parts(const bsc_curve *curve, const double *coef,
                      const partial_pieces *parts, double *sums) {
  double mean[BSC_BLOCK] = {0};
  if (curve->form == BSC_B_FORM) {
    curve->knots.kernels->dot(&curve->knots, &parts->from, coef, 0, parts->means, mean);
  } else {
    mean_taylor(curve, coef, &parts->from, parts->to, mean);
  }
  for (size_t i = 0; i < parts->from.n; i++) {
    sums[i] += mean[i] * (parts->to[i] - parts->from.x[i]);
  }
}

/* The integrals of curve c over a block of split ranges, which starts at range `at`. */
static bool integrate_curve(const bsc_integration *job, size_t c, size_t at,
                            const partial_pieces *first, const partial_pieces *last) {
  const bsc_curve *const curve = &job->curve;
  const size_t leaves = bsc_tree_leaves(&curve->knots);
  const size_t n = first->from.n;
  double *const out = job->out + c * job->stride + at;
  for (size_t i = 0; i < n; i++) {
    const size_t begin = (size_t)(first->from.interval[i] - curve->knots.first) + 1;
    const size_t end = (size_t)(last->from.interval[i] - curve->knots.first);
    out[i] = job->trees == NULL
                 ? 0
                 : sum_leaves(job->trees + 2 * leaves * c, leaves, begin, end);
  }
  add_parts(curve, curve->coef + c * curve->n_coef, first, out);
  add_parts(curve, curve->coef + c * curve->n_coef, last, out);
  const bool finite = bsc_all_finite(curve->knots.kernels, out, n);
  for (size_t i = 0; i < n; i++) {
    const double a = job->lower[at + i];
    const double b = job->upper[at + i];
    out[i] = a <= b ? out[i] : a > b ? -out[i] : job->missing;
  }
  return finite;
}

bsc_status bsc_integrate(const bsc_integration *job, bsc_span span) {
  const bsc_curve *const curve = &job->curve;
  partial_pieces first = {0};
  partial_pieces last = {0};
  for (size_t at = span.begin, n = 0; at < span.end; at += n) {
    n = bsc_block_length(curve->knots.degree, span.end - at);
    const bsc_status status = split_ranges(job, at, n, &first, &last);
    if (status != BSC_OK) {
      return status;
    }
    for (size_t c = 0; c < curve->n_curves; c++) {
      if (!integrate_curve(job, c, at, &first, &last)) {
        return BSC_OVERFLOW;
      }
    }
  }
  return BSC_OK;
}
