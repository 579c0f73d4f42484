#include "leverage.h"

#include <string.h>

#include "../kernels.h"

static double squared_length(const bsc_row_image *image, const bsc_design_rows *rows,
                             size_t i, double *work) {
  memcpy(work, image->origin, image->count * sizeof *work);
  for (size_t s = 0; s < rows->runs; s++) {
    const size_t run = i * rows->runs + s;
    const double *const *const images = image->images + rows->starts[run];
    for (int r = 0; r < rows->lengths[s]; r++) {
      if (images[r] != NULL) {
        image->design->kernels->add_multiple(
            work, rows->values[run * BSC_RUN + (size_t)r], images[r], image->count);
      }
    }
  }
  double sums[BSC_RUN] = {0};
  for (size_t j = 0; j < image->count; j += BSC_RUN) {
    for (size_t r = 0; r < BSC_RUN; r++) {
      sums[r] += work[j + r] * work[j + r];
    }
  }
  return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

bsc_status bsc_squared_lengths(const bsc_row_image *image, bsc_span span,
                               bsc_design_rows *rows, double *work, double *out) {
  const bsc_design *const design = image->design;
  for (size_t at = span.begin; at < span.end; at += design->block) {
    const size_t n = bsc_min_size(design->block, span.end - at);
    const bsc_status status = bsc_design_fill(design, at, n, rows);
    if (status != BSC_OK) {
      return status;
    }
    for (size_t i = 0; i < n; i++) {
      out[at + i] = squared_length(image, rows, i, work);
    }
  }
  return BSC_OK;
}
