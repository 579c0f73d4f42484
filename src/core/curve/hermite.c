#include "hermite.h"

#include <math.h>
#include <stdint.h>
#include <string.h>

/* Division is most of the work, and every processor does two at the price of one. */
typedef double pair __attribute__((vector_size(2 * sizeof(double))));
typedef int64_t pair_mask __attribute__((vector_size(2 * sizeof(double))));

static pair load_pair(const double *from) {
  pair value;
  memcpy(&value, from, sizeof value);
  return value;
}

static void store_pair(double *to, pair value) { memcpy(to, &value, sizeof value); }

static pair pair_abs(pair value) { return (pair)((pair_mask)value & INT64_MAX); }

static pair pair_if(pair_mask condition, pair yes, pair no) {
  return (pair)((condition & (pair_mask)yes) | (~condition & (pair_mask)no));
}

void bsc_hermite_knots(const double *x, size_t n, bsc_span span, double *t) {
  for (size_t i = span.begin; i < span.end; i++) {
    t[2 * i + 2] = t[2 * i + 3] = x[i];
  }
  if (span.begin == 0) {
    t[0] = t[1] = x[0];
  }
  if (span.end == n) {
    t[2 * n + 2] = t[2 * n + 3] = x[n - 1];
  }
}

static double secant_of(const bsc_hermite *h, size_t piece) {
  return (h->y[piece + 1] - h->y[piece]) / (h->x[piece + 1] - h->x[piece]);
}

/* Around point i of a block lie the pieces i, ..., i + 3. Pairs may read one more. */
typedef struct {
  double widths[BSC_BLOCK + 4], secants[BSC_BLOCK + 4];
} pieces;

/* Beyond the ends, pieces have no width, and their secants go on in arithmetic
 * progression, as Akima has them. */
static void measure_pieces(const bsc_hermite *h, size_t at, size_t n, pieces *out) {
  const size_t begin = at < 2 ? 2 - at : 0;
  const size_t end = bsc_min_size(n + 3, h->n + 1 - at);
  for (size_t i = begin; i + 1 < end; i += 2) {
    const size_t piece = at + i - 2;
    const pair width = load_pair(h->x + piece + 1) - load_pair(h->x + piece);
    store_pair(out->widths + i, width);
    store_pair(out->secants + i,
               (load_pair(h->y + piece + 1) - load_pair(h->y + piece)) / width);
  }
  out->widths[end - 1] = h->x[at + end - 2] - h->x[at + end - 3];
  out->secants[end - 1] = secant_of(h, at + end - 3);
  for (size_t i = 0; i < begin; i++) {
    const double first = secant_of(h, 0);
    out->widths[i] = 0;
    out->secants[i] =
        first + (double)(begin - i) * (first - secant_of(h, h->n > 2 ? 1 : 0));
  }
  for (size_t i = end; i < n + 3; i++) {
    const double last = secant_of(h, h->n - 2);
    out->widths[i] = 0;
    out->secants[i] =
        last + (double)(i + 1 - end) * (last - secant_of(h, h->n > 2 ? h->n - 3 : 0));
  }
}

/* The end slope of the parabola through three points, kept within 0 and 3 secants. */
static double pchip_end_slope(const bsc_hermite *h, size_t outer, size_t inner) {
  const double width = h->x[outer + 1] - h->x[outer];
  const double share = width / (width + (h->x[inner + 1] - h->x[inner]));
  const double secant = secant_of(h, outer);
  const double slope = secant + share * (secant - secant_of(h, inner));
  return bsc_clamp(slope, fmin(3 * secant, 0), fmax(3 * secant, 0));
}

/* Fritsch and Butland's weighted harmonic mean of the secants m[1] and m[2], or 0 unless
 * they share a sign. */
static pair pchip_slopes(const double *widths, const double *m) {
  const pair zero = {0, 0};
  const pair before = load_pair(m + 1);
  const pair after = load_pair(m + 2);
  const pair share =
      load_pair(widths + 2) / (load_pair(widths + 1) + load_pair(widths + 2));
  const pair mean = before * (after / ((1 + share) * after + (2 - share) * before)) * 3;
  return pair_if((pair_mask)(before > zero),
                 pair_if((pair_mask)(after > zero), mean, zero),
                 pair_if((pair_mask)(before < zero),
                         pair_if((pair_mask)(after < zero), mean, zero), zero));
}

/* The mean of the secants m[1] and m[2], each weighted by how much the two on the other
 * side differ. The modified rule adds their size, so that a flat stretch stays flat. */
static pair akima_slopes(const double *m, bool modified) {
  const pair before = load_pair(m + 1);
  const pair after = load_pair(m + 2);
  pair left = pair_abs(before / 4 - load_pair(m) / 4);
  pair right = pair_abs(after / 4 - load_pair(m + 3) / 4);
  if (modified) {
    left += pair_abs(before / 8 + load_pair(m) / 8);
    right += pair_abs(after / 8 + load_pair(m + 3) / 8);
  }
  const pair total = left + right;
  /* Where two straight lines meet, the weights are only rounding. */
  const pair noise = 1e-9 * pair_abs(after / 4 - before / 4);
  return pair_if((pair_mask)(total <= noise), before / 2 + after / 2,
                 right / total * before + left / total * after);
}

static void choose_slopes(const bsc_hermite *h, size_t at, size_t n, const pieces *near,
                          double *slopes) {
  if (h->rule == BSC_GIVEN_SLOPES) {
    memcpy(slopes, h->slopes + at, n * sizeof *slopes);
    return;
  }
  for (size_t i = 0; i < n; i += 2) {
    const double *const m = near->secants + i;
    store_pair(slopes + i, h->rule == BSC_PCHIP ? pchip_slopes(near->widths + i, m)
                                                : akima_slopes(m, h->rule == BSC_MAKIMA));
  }
  if (h->rule == BSC_PCHIP && at == 0) {
    slopes[0] = pchip_end_slope(h, 0, h->n > 2 ? 1 : 0);
  }
  if (h->rule == BSC_PCHIP && at + n == h->n) {
    slopes[n - 1] = pchip_end_slope(h, h->n - 2, h->n > 2 ? h->n - 3 : 0);
  }
}

bsc_status bsc_hermite_coef(const bsc_hermite *curve, bsc_span span) {
  const pair thirds = {-3, 3};
  pieces near = {{0}, {0}};
  double slopes[BSC_BLOCK] = {0};
  pair_mask overflows = {0, 0};
  for (size_t at = span.begin; at < span.end; at += BSC_BLOCK) {
    const size_t n = bsc_min_size(BSC_BLOCK, span.end - at);
    measure_pieces(curve, at, n, &near);
    choose_slopes(curve, at, n, &near, slopes);
    for (size_t i = 0; i < n; i++) {
      const pair coef =
          curve->y[at + i] + load_pair(near.widths + i + 1) / thirds * slopes[i];
      store_pair(curve->coef + 2 * (at + i), coef);
      /* This leaves no bit set, unless coef is infinite or NaN. */
      overflows |= (pair_mask)pair_abs(coef * 0);
    }
  }
  return (overflows[0] | overflows[1]) == 0 ? BSC_OK : BSC_OVERFLOW;
}

static bool share_sign(double a, double b) {
  return (a > 0 && b > 0) || (a < 0 && b < 0);
}

/* Is the cubic monotone whose end slopes are these multiples of its secant's? */
static bool is_monotone(double alpha, double beta) {
  const double sum = alpha + beta;
  /* The margin keeps a pair that was just pulled to the circle from being pulled again.
   */
  return hypot(alpha, beta) <= 3 + 1e-14 || sum * sum - alpha * beta - 6 * sum + 9 <= 0;
}

void bsc_monotone_slopes(const double *x, const double *y, size_t n, double *slopes) {
  double before = (y[1] - y[0]) / (x[1] - x[0]);
  for (size_t i = 0; i < n; i++) {
    const double after = i + 1 < n ? (y[i + 1] - y[i]) / (x[i + 1] - x[i]) : before;
    slopes[i] = share_sign(before, after) ? before / 2 + after / 2 : 0;
    before = after;
  }
  /* Flattening a slope can spoil the piece before it, so the walk steps back. A pair
   * inside the circle of radius 3 stays safe, so each piece is mended once at most. */
  size_t mends = 0;
  for (size_t i = 0; i + 1 < n && mends <= n;) {
    const double secant = (y[i + 1] - y[i]) / (x[i + 1] - x[i]);
    if (secant == 0 || is_monotone(slopes[i] / secant, slopes[i + 1] / secant)) {
      i++;
      continue;
    }
    const double length = hypot(slopes[i], slopes[i + 1]);
    slopes[i] = slopes[i] / length * 3 * fabs(secant);
    slopes[i + 1] = slopes[i + 1] / length * 3 * fabs(secant);
    mends++;
    i -= i > 0;
  }
}
