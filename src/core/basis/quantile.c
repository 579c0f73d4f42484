#include "quantile.h"

#include <math.h>

#include "../kernels.h"

enum { SAMPLE = 256, MAX_BINS = 8192, VALUES_PER_BIN = 8, SHORT_SPAN = 6 };

/* A fixed generator: it defeats patterns in the data and leaves R's seed alone. */
static inline size_t draw(uint64_t *state, size_t n) {
  *state = *state * 6364136223846793005U + 1442695040888963407U;
  return (size_t)(((*state >> 32) * (uint64_t)n) >> 32);
}

bsc_histogram bsc_histogram_plan(const double *x, size_t n, double lower, double upper) {
  bsc_histogram h = {lower, upper, bsc_one_bin()};
  const size_t draws = bsc_min_size(SAMPLE, n / 16);
  if (draws < SAMPLE / 16) {
    return h;
  }
  double sample[SAMPLE];
  size_t taken = 0;
  uint64_t state = n;
  for (size_t i = 0; i < draws; i++) {
    sample[taken] = x[draw(&state, n)];
    taken += sample[taken] >= lower && sample[taken] <= upper;
  }
  if (taken < 8) {
    return h;
  }
  const size_t positions[] = {0, taken / 4, taken - 1};
  bsc_select(sample, (bsc_span){0, taken}, positions, 3);
  h.scale = bsc_fit_scale(sample[0], sample[taken / 4], sample[taken - 1],
                          bsc_min_size(MAX_BINS, n / VALUES_PER_BIN));
  return h;
}

void bsc_histogram_count(const bsc_kernels *kernels, const bsc_histogram *histogram,
                         const double *x, bsc_span span, uint32_t *counts) {
  int bin[BSC_BLOCK];
  for (size_t at = span.begin; at < span.end; at += BSC_BLOCK) {
    const size_t n = bsc_min_size(BSC_BLOCK, span.end - at);
    kernels->bin(histogram, x + at, n, bin);
    for (size_t i = 0; i < n; i++) {
      counts[bin[i]]++;
    }
  }
}

void bsc_histogram_ranges(const bsc_kernels *kernels, const bsc_histogram *histogram,
                          const double *x, bsc_span span, double *ranges) {
  int bin[BSC_BLOCK];
  for (size_t at = span.begin; at < span.end; at += BSC_BLOCK) {
    const size_t n = bsc_min_size(BSC_BLOCK, span.end - at);
    kernels->bin(histogram, x + at, n, bin);
    for (size_t i = 0; i < n; i++) {
      double *const range = ranges + 2 * (size_t)bin[i];
      const double value = x[at + i];
      if (value < range[0] || value > range[1]) {
        range[0] = fmin(range[0], value);
        range[1] = fmax(range[1], value);
      }
    }
  }
}

void bsc_histogram_extract(const bsc_kernels *kernels, const bsc_histogram *histogram,
                           const double *x, bsc_span span, const bool *wanted,
                           uint32_t *cursor, double *pool) {
  int bin[BSC_BLOCK];
  size_t hit[BSC_BLOCK] = {0};
  for (size_t at = span.begin; at < span.end; at += BSC_BLOCK) {
    const size_t n = bsc_min_size(BSC_BLOCK, span.end - at);
    kernels->bin(histogram, x + at, n, bin);
    size_t hits = 0;
    for (size_t i = 0; i < n; i++) {
      hit[hits] = i;
      hits += wanted[bin[i]];
    }
    for (size_t j = 0; j < hits; j++) {
      pool[cursor[bin[hit[j]]]++] = x[at + hit[j]];
    }
  }
}

/* Moves the values below (or at) the pivot to the front, without a branch. */
static inline size_t partition(double *x, bsc_span span, double pivot, bool inclusive) {
  size_t split = span.begin;
  for (size_t i = span.begin; i < span.end; i++) {
    const double value = x[i];
    x[i] = x[split];
    x[split] = value;
    split += inclusive ? value <= pivot : value < pivot;
  }
  return split;
}

static void insertion_sort(double *x, bsc_span span) {
  for (size_t i = span.begin + 1; i < span.end; i++) {
    double value = x[i];
    for (size_t j = span.begin; j < i; j++) {
      const double other = x[j];
      x[j] = other < value ? other : value;
      value = other > value ? other : value;
    }
    x[i] = value;
  }
}

static double choose_pivot(const double *x, bsc_span span, uint64_t *state) {
  const size_t n = span.end - span.begin;
  const double a = x[span.begin + draw(state, n)];
  const double b = x[span.begin + draw(state, n)];
  const double c = x[span.begin + draw(state, n)];
  return bsc_clamp(c, a < b ? a : b, a > b ? a : b);
}

/* Recursion takes the shorter side, so its depth is logarithmic. */
/* NOLINTNEXTLINE(misc-no-recursion) */
void bsc_select(double *x, bsc_span span, const size_t *positions, size_t count) {
  uint64_t state = span.end;
  while (count > 0 && span.end - span.begin > SHORT_SPAN) {
    const double pivot = choose_pivot(x, span, &state);
    size_t split = partition(x, span, pivot, false);
    /* If nothing is below the pivot, its ties come off the front, already in place. */
    const bool ties = split == span.begin;
    if (ties) {
      split = partition(x, span, pivot, true);
    }
    size_t below = 0;
    while (below < count && positions[below] < split) {
      below++;
    }
    if (ties || split - span.begin < span.end - split) {
      bsc_select(x, (bsc_span){span.begin, split}, positions, ties ? 0 : below);
      span.begin = split;
      positions += below;
      count -= below;
    } else {
      bsc_select(x, (bsc_span){split, span.end}, positions + below, count - below);
      span.end = split;
      count = below;
    }
  }
  if (count > 0) {
    insertion_sort(x, span);
  }
}

/* `volatile` rounds each product by itself, as R does, where a compiler would fuse. */
bsc_quantile_place bsc_place_quantile(size_t n, size_t j, size_t count) {
  const volatile double probability = (double)(j + 1) * (1 / (double)(count + 1));
  const volatile double offset = (double)(n - 1) * probability;
  const double index = 1 + offset;
  const size_t whole = (size_t)index;
  return (bsc_quantile_place){whole - 1, index - (double)whole};
}

double bsc_blend_quantile(double low, double high, double weight) {
  if (weight == 0 || low == high) {
    return low;
  }
  const volatile double from_low = (1 - weight) * low;
  const volatile double from_high = weight * high;
  return from_low + from_high;
}
