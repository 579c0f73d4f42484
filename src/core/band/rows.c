#include "rows.h"

#include "../kernels.h"

bsc_status bsc_write_rows(const bsc_row_request *request, bsc_span span, size_t row,
                          bsc_band *band) {
  const bsc_knots *const knots = request->knots;
  bsc_points points;
  double values[BSC_BLOCK_CELLS];
  for (size_t at = span.begin; at < span.end; at += points.n) {
    const size_t n = bsc_block_length(knots->degree, span.end - at);
    const bsc_status status =
        bsc_locate(knots, request->x + at, n, request->outside, &points);
    if (status != BSC_OK) {
      return status;
    }
    if (request->side == BSC_LEFT) {
      bsc_take_left_limits(knots, request->outside, &points);
    }
    if (!knots->kernels->basis(knots, &points, knots->degree, request->deriv, values)) {
      return BSC_OVERFLOW;
    }
    for (size_t i = 0; i < n; i++, row++) {
      band->first[row] = points.interval[i] - knots->degree;
      for (size_t r = 0; r < band->width; r++) {
        band->values[row * band->width + r] = values[r * points.padded + i];
      }
    }
  }
  return BSC_OK;
}
