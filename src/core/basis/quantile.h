/* Order statistics without sorting. A histogram finds the few bins that hold the
 * wanted ranks; only their values are copied out, and quickselect finishes there. */
#ifndef BSC_QUANTILE_H
#define BSC_QUANTILE_H

#include <stdint.h>

#include "knots.h"

typedef struct {
  double lower, upper; /* values outside these, and NaN, go to one extra bin */
  bsc_scale scale;
} bsc_histogram;

/* Fits a histogram to a sample of x. Any fit gives the right answer. */
bsc_histogram bsc_histogram_plan(const double *x, size_t n, double lower, double upper);

/* Adds the span's values to `counts`, which has an entry for each bin, the extra one too.
 */
void bsc_histogram_count(const bsc_kernels *kernels, const bsc_histogram *histogram,
                         const double *x, bsc_span span, uint32_t *counts);

/* Widens each bin's range, ranges[2 bin] to ranges[2 bin + 1], to the span's values. */
void bsc_histogram_ranges(const bsc_kernels *kernels, const bsc_histogram *histogram,
                          const double *x, bsc_span span, double *ranges);

/* Copies each value whose bin is wanted to pool[cursor[bin]++]. */
void bsc_histogram_extract(const bsc_kernels *kernels, const bsc_histogram *histogram,
                           const double *x, bsc_span span, const bool *wanted,
                           uint32_t *cursor, double *pool);

/* Permutes the span of x so that each of the increasing `positions`, all inside the
 * span, holds the value that sorting would put there. */
void bsc_select(double *x, bsc_span span, const size_t *positions, size_t count);

/* Quantile j of `count` evenly spaced ones among n sorted values lies `weight` of the
 * way from value `rank` to the next, rounded as R's quantile(type = 7) rounds it. */
typedef struct {
  size_t rank;
  double weight;
} bsc_quantile_place;

bsc_quantile_place bsc_place_quantile(size_t n, size_t j, size_t count);
double bsc_blend_quantile(double low, double high, double weight);

#endif
