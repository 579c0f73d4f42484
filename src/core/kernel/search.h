/* Kernels that place values: their range, their knot intervals, their histogram bins. */

/* Up to so many knots, comparing a vector with each beats searching point by point. */
enum { COUNTABLE_KNOTS = LANES == 2 ? 4 : 3 * LANES };

typedef struct {
  vec least, greatest, missing;
} running_extent;

INLINE void widen(running_extent *running, vec x) {
  running->least = lesser(x, running->least);
  running->greatest = greater(x, running->greatest);
  running->missing = if_equal(x, x, running->missing, splat(1));
}

KERNEL bsc_extent extent(const double *x, size_t n) {
  /* Two chains hide the latency of min and max. */
  running_extent even = {splat(INFINITY), splat(-INFINITY), splat(0)};
  running_extent odd = even;
  size_t i = 0;
  for (; i + 2 * LANES <= n; i += 2 * LANES) {
    widen(&even, load(x + i));
    widen(&odd, load(x + i + LANES));
  }
  for (; i < n; i += LANES) {
    widen(&even, load_rest(x + i, n - i));
  }
  const vec least = lesser(even.least, odd.least);
  const vec greatest = greater(even.greatest, odd.greatest);
  bsc_extent result = {INFINITY, -INFINITY, sum_lanes(even.missing + odd.missing) > 0};
  for (int lane = 0; lane < LANES; lane++) {
    result.least = least[lane] < result.least ? least[lane] : result.least;
    result.greatest = greatest[lane] > result.greatest ? greatest[lane] : result.greatest;
  }
  return result;
}

/* Or-ing a small integer into 2^52 converts it, on any instruction set. */
INLINE vec as_double(vec_bits small) {
  return (vec)(small | (vec_bits)splat(0x1p52)) - 0x1p52;
}

INLINE void count_knots_passed(const double *t, int first, int last, bsc_points *points) {
  enum { GROUP = BSC_MAX_LANES / LANES };
  const size_t padded = points->padded;
  for (size_t i = 0; i < padded; i += BSC_MAX_LANES) {
    vec_bits interval[GROUP];
    UNROLL
    for (size_t g = 0; g < GROUP; g++) {
      interval[g] = (vec_bits){0} + (uint64_t)first;
    }
    for (int j = first + 1; j <= last; j++) {
      UNROLL
      for (size_t g = 0; g < GROUP; g++) {
        /* A true comparison is -1. */
        interval[g] -= (vec_bits)(splat(t[j]) <= load(points->x + i + g * LANES));
      }
    }
    UNROLL
    for (size_t g = 0; g < GROUP; g++) {
      store_truncated(points->interval + i + g * LANES, as_double(interval[g]));
    }
  }
}

INLINE vec bins_of(const bsc_scale *scale, vec x) {
  const vec held = lesser(greater(x, splat(scale->least)), splat(scale->greatest));
  return as_double(((vec_bits)((held - scale->least) + scale->knee) - scale->base) >>
                   scale->shift);
}

INLINE void start_from_buckets(const bsc_knots *knots, bsc_points *points) {
  const bsc_buckets buckets = knots->buckets;
  const size_t padded = points->padded;
  for (size_t i = 0; i < padded; i += LANES) {
    store_truncated(points->interval + i, bins_of(&buckets.scale, load(points->x + i)));
  }
  for (size_t i = 0; i < padded; i++) {
    points->interval[i] = buckets.start[points->interval[i]];
  }
}

/* All the block's binary searches advance together, so their loads overlap. */
INLINE void bisect(const double *t, int length, bsc_points *points) {
  const size_t padded = points->padded;
  while (length > 1) {
    const int half = length / 2;
    for (size_t i = 0; i < padded; i++) {
      const int at = points->interval[i];
      points->interval[i] = at + (half & -(int)(t[at + half] <= points->x[i]));
    }
    length -= half;
  }
}

KERNEL bool is_sorted(const double *x, size_t n) {
  size_t i = 1;
  while (i + BSC_BLOCK / 4 <= n) {
    vec falls = splat(0);
    for (const size_t end = i + BSC_BLOCK / 4; i < end; i += LANES) {
      falls = if_at_most(load(x + i - 1), load(x + i), falls, splat(1));
    }
    if (sum_lanes(falls) > 0) {
      return false;
    }
  }
  while (i < n && x[i - 1] <= x[i]) {
    i++;
  }
  return i >= n;
}

INLINE void walk(const double *t, int first, int last, bsc_points *points) {
  for (size_t i = 0; i < points->n; i++) {
    while (first < last && t[first + 1] <= points->x[i]) {
      first++;
    }
    points->interval[i] = first;
  }
  bsc_pad(points);
}

KERNEL void locate(const bsc_knots *knots, bsc_extent reach, bsc_points *points) {
  /* A block of sorted or clustered points spans few intervals. */
  const int first =
      bsc_last_at_or_below(knots->t, knots->first, knots->last, reach.least);
  const int last =
      reach.least == reach.greatest
          ? first
          : bsc_last_at_or_below(knots->t, first, knots->last, reach.greatest);
  if (last - first <= COUNTABLE_KNOTS) {
    count_knots_passed(knots->t, first, last, points);
  } else if ((size_t)(last - first) <= 2 * points->n && is_sorted(points->x, points->n)) {
    walk(knots->t, first, last, points);
  } else if (knots->buckets.start != NULL && knots->buckets.width <= last - first) {
    start_from_buckets(knots, points);
    bisect(knots->t, knots->buckets.width, points);
  } else {
    count_knots_passed(knots->t, first, first, points);
    bisect(knots->t, last - first + 1, points);
  }
}

KERNEL void bin(const bsc_histogram *histogram, const double *x, size_t n, int *bin) {
  const bsc_histogram h = *histogram;
  const vec ignored = splat(h.scale.bins);
  for (size_t i = 0; i < n; i += LANES) {
    const vec v = i + LANES <= n ? load(x + i) : load_rest(x + i, n - i);
    const vec unless_above = if_at_most(v, splat(h.upper), bins_of(&h.scale, v), ignored);
    store_truncated(bin + i, if_at_most(splat(h.lower), v, unless_above, ignored));
  }
}
