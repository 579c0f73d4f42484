#include "../curve/interp.h"
#include "../kernels.h"
#include "grid.h"

/* The workspace holds a tile of lines and each axis's band, and then, as ints, each
 * axis's first columns and places. A curve needs no tile. */
static size_t tile_lines(size_t n_axes) { return n_axes == 1 ? 0 : BSC_TILE; }

static size_t width_of(const bsc_grid_axis *axis) {
  return (size_t)axis->knots.degree + 1;
}

double bsc_grid_interp_bytes(const bsc_grid_axis *axes, size_t n_axes) {
  double bytes = (double)axes[0].n * (double)(tile_lines(n_axes) * sizeof(double));
  for (size_t k = 0; k < n_axes; k++) {
    bytes += (double)axes[k].n *
             (double)(width_of(axes + k) * sizeof(double) + 2 * sizeof(int));
  }
  return bytes;
}

static void lay_out(const bsc_grid_axis *axes, double *work, bsc_grid_system *system) {
  double *cells = work + tile_lines(system->n_axes) * axes[0].n;
  for (size_t k = 0; k < system->n_axes; k++) {
    system->axis[k].band = (bsc_band){axes[k].n, width_of(axes + k), NULL, cells};
    cells += axes[k].n * width_of(axes + k);
  }
  int *ints = (int *)cells;
  for (size_t k = 0; k < system->n_axes; k++) {
    const size_t n = axes[k].n;
    for (size_t i = 0; i < n; i++) {
      ints[i] = (int)i + 1;
    }
    system->axis[k].place = ints;
    system->axis[k].n_lines = n;
    system->axis[k].band.first = ints + n;
    ints += 2 * n;
  }
}

bsc_status bsc_grid_interp(const bsc_grid_axis *axes, size_t n_axes, const double *values,
                           double *coef, void *work) {
  const bsc_kernels *const kernels = axes[0].knots.kernels;
  const bsc_end_rows no_ends = {0};
  bsc_grid_system system = {
      .kernels = kernels, .n_axes = n_axes, .real = values, .coef = coef};
  lay_out(axes, work, &system);
  for (size_t k = 0; k < n_axes; k++) {
    const bsc_status status = bsc_interp_factor(&axes[k].knots, axes[k].at, no_ends,
                                                &system.axis[k].band, coef);
    if (status != BSC_OK) {
      return status;
    }
  }
  if (n_axes == 1) {
    bsc_interp_solve(kernels, &system.axis[0].band, no_ends, values, NULL, NULL, coef);
    return bsc_all_finite(kernels, coef, axes[0].n) ? BSC_OK : BSC_OVERFLOW;
  }
  for (size_t k = 0; k < n_axes; k++) {
    const bsc_span lines = {0, bsc_grid_lines(&system, k)};
    if (bsc_grid_solve(&system, k, lines, work) != BSC_OK) {
      return BSC_OVERFLOW;
    }
  }
  return BSC_OK;
}
