/* Cuts a range into bins. A value's bin is the leading bits of (value - least + knee),
 * so bins are even up to `knee` above `least` and then grow geometrically. That suits
 * skewed values too, and a greater value never has a lesser bin. */
#ifndef BSC_SCALE_H
#define BSC_SCALE_H

#include <stdint.h>
#include <string.h>

#include "../core.h"

typedef struct {
  double least, greatest; /* values beyond these share the end bins */
  double knee;
  uint64_t base;
  int shift, bins;
} bsc_scale;

static inline uint64_t bsc_bits(double x) {
  uint64_t bits = 0;
  memcpy(&bits, &x, sizeof bits);
  return bits;
}

static inline bsc_scale bsc_one_bin(void) {
  return (bsc_scale){.knee = 1, .base = bsc_bits(1), .bins = 1};
}

/* At most `bins` bins, for values of which a quarter lie below `quartile`. */
static inline bsc_scale bsc_fit_scale(double least, double quartile, double greatest,
                                      size_t bins) {
  const double range = greatest - least;
  if (!(range > 0x1p-900 && range < 0x1p900)) {
    return bsc_one_bin();
  }
  const double low = quartile - least;
  const double knee = low < range / 16 ? bsc_clamp(low, range * 0x1p-40, range) : range;
  bsc_scale scale = {least, greatest, knee, bsc_bits(knee), 0, 0};
  const uint64_t keys = bsc_bits(range + knee) - scale.base;
  while (keys >> scale.shift >= bins) {
    scale.shift++;
  }
  scale.bins = (int)(keys >> scale.shift) + 1;
  return scale;
}

/* The kernels' bins_of() rounds alike. NaN goes to the first bin. */
static inline int bsc_bin_of(const bsc_scale *scale, double x) {
  const double held =
      x > scale->least ? bsc_clamp(x, scale->least, scale->greatest) : scale->least;
  return (int)((bsc_bits((held - scale->least) + scale->knee) - scale->base) >>
               scale->shift);
}

#endif
