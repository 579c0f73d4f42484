#include <math.h>

#include "kernels.h"
#include "surface.h"

/* Rows are transposed in strips, so that the part of the tile in use stays in cache. */
enum { STRIP = 64 };

static void load_strip(const bsc_surface_system *system, bsc_span rows, size_t column,
                       double *lane) {
  const bsc_grid z = system->z;
  const size_t offset = (size_t)(z.column[column] - 1) * system->x.n;
  for (size_t i = rows.begin; z.real != NULL && i < rows.end; i++) {
    lane[i * BSC_TILE] = z.real[offset + (size_t)(z.row[i] - 1)];
  }
  for (size_t i = rows.begin; z.real == NULL && i < rows.end; i++) {
    const int value = z.integer[offset + (size_t)(z.row[i] - 1)];
    lane[i * BSC_TILE] = value == z.missing_integer ? (double)NAN : (double)value;
  }
}

bsc_status bsc_surface_solve_x(const bsc_surface_system *system, bsc_span columns,
                               double *tile) {
  const size_t n = system->x.n;
  for (size_t at = columns.begin; at < columns.end; at += BSC_TILE) {
    const size_t count = bsc_min_size(BSC_TILE, columns.end - at);
    for (size_t top = 0; top < n; top += STRIP) {
      const bsc_span rows = {top, bsc_min_size(top + STRIP, n)};
      for (size_t c = 0; c < count; c++) {
        load_strip(system, rows, at + c, tile + c);
      }
    }
    system->kernels->substitute(&system->x, tile, BSC_TILE, count);
    for (size_t top = 0; top < n; top += STRIP) {
      const size_t bottom = bsc_min_size(top + STRIP, n);
      for (size_t c = 0; c < count; c++) {
        double *const out = system->coef + (at + c) * n;
        for (size_t i = top; i < bottom; i++) {
          out[i] = tile[i * BSC_TILE + c];
        }
      }
    }
  }
  return BSC_OK;
}

bsc_status bsc_surface_solve_y(const bsc_surface_system *system, bsc_span rows) {
  const size_t count = rows.end - rows.begin;
  double *const strip = system->coef + rows.begin;
  system->kernels->substitute(&system->y, strip, system->x.n, count);
  /* A missing or infinite cell of z leaves its own coefficient non-finite. */
  for (size_t j = 0; j < system->y.n; j++) {
    if (!bsc_all_finite(system->kernels, strip + j * system->x.n, count)) {
      return BSC_NONFINITE;
    }
  }
  return BSC_OK;
}
