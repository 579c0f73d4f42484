#include "core/curve/interp.h"
#include "core/tensor/grid.h"
#include "problem.h"

static const int *places_up_to(problem *p, size_t count, int least, size_t greatest) {
  int *const places = buffer(p, count, sizeof *places);
  for (size_t i = 0; i < count; i++) {
    places[i] = bsc_clamp_int(byte(p), least, (int)greatest);
  }
  return places;
}

/* Every axis has this factored band. */
static void solve_grid(problem *p, bsc_band band) {
  const size_t most = band.n <= 4 ? BSC_MAX_AXES : band.n <= 24 ? 3 : 2;
  bsc_grid_system system = {.kernels = p->knots.kernels,
                            .n_axes = 1 + (size_t)byte(p) % most};
  size_t cells = 1;
  size_t size = 1;
  for (size_t k = 0; k < system.n_axes; k++) {
    const size_t lines = 1 + (size_t)byte(p) % band.n;
    const size_t picked = (size_t)byte(p) % 3;
    bsc_line_map *const map = buffer(p, 1, sizeof *map);
    *map = (bsc_line_map){picked, places_up_to(p, picked, 1, band.n),
                          numbers(p, band.n * picked, false)};
    system.axis[k] =
        (bsc_axis_system){band, places_up_to(p, band.n, 0, lines), lines, map, 1};
    cells *= lines;
    size *= band.n;
  }
  if (byte(p) % 2 == 0) {
    system.real = numbers(p, cells, false);
  } else {
    system.integer = places_up_to(p, cells, 0, 255);
  }
  system.coef = doubles(p, size);
  for (size_t k = 0; k < system.n_axes; k++) {
    const size_t lines = bsc_grid_lines(&system, k);
    const size_t cut = (size_t)byte(p) % (lines + 1);
    double *const work = doubles(p, bsc_grid_workspace(&system, k));
    bsc_grid_solve(&system, k, (bsc_span){0, cut}, work);
    bsc_grid_solve(&system, k, (bsc_span){cut, lines}, work);
  }
}

void fuzz_interpolation(problem *p) {
  const size_t n = p->splines;
  double *const sites = numbers(p, n, true);
  bsc_are_apart(sites, n);
  if (n >= 2) {
    bsc_monotone_slopes(sites, p->coef, n, doubles(p, n));
  }
  bsc_knots knots = p->knots;
  const size_t skip = (size_t)knots.degree / 2;
  if (n >= 2 && byte(p) % 2 == 0) {
    double *const t = doubles(p, bsc_interp_knot_count(n, knots.degree, skip, skip));
    bsc_interp_knots(sites, n, knots.degree, skip, skip, t);
    knots = bsc_spline_knots(knots.kernels, t, knots.count, knots.degree);
  }
  bsc_band band = {n, p->order, buffer(p, n, sizeof(int)), doubles(p, n * p->order)};
  size_t position = 0;
  if (!p->sorted ||
      bsc_collocate(&knots, sites, (bsc_span){0, n}, 0, &band, &position) != BSC_OK ||
      bsc_band_eliminate(&band, (bsc_span){0, n}, &(bsc_pivot){0, 1}) != BSC_OK) {
    return;
  }
  bsc_leaves_no_digit(knots.kernels, &band, doubles(p, n));
  if (n >= 4) {
    const bsc_end_rows ends = {NULL, NULL, (size_t)byte(p) % 2, (size_t)byte(p) % 2,
                               (size_t)byte(p) % 2};
    bsc_interp_solve(knots.kernels, &band, ends,
                     numbers(p, n - ends.n_head - ends.n_tail, false),
                     numbers(p, ends.n_head, false), NULL, doubles(p, n));
  }
  solve_grid(p, band);
}

/* A curve or a grid in a workspace of the exact size. Every axis has the same sites. */
void fuzz_whole_interpolation(problem *p) {
  const size_t n = p->splines;
  double *const sites = numbers(p, n, true);
  for (size_t i = 0; p->tame && i < n; i++) {
    sites[i] += (double)i;
  }
  if (n < 2 || !bsc_are_apart(sites, n)) {
    return;
  }
  const bsc_kernels *const kernels = p->knots.kernels;
  const int derivs[] = {1 + byte(p) % 2, 1 + byte(p) % 2};
  const bsc_status status = bsc_interp_cubic(
      kernels, sites, p->coef, n, derivs, numbers(p, 2, false), doubles(p, n + 6),
      doubles(p, n + 2), buffer(p, n + 2, BSC_CUBIC_ROW_BYTES));
  require(!p->tame || status == BSC_OK, "a cubic interpolates sites that are apart");

  bsc_knots knots = p->knots;
  if (!p->sorted || byte(p) % 4 > 0) {
    const size_t skip = (size_t)knots.degree / 2;
    double *const t = doubles(p, (size_t)knots.count);
    bsc_interp_knots(sites, n, knots.degree, skip, skip, t);
    knots = bsc_spline_knots(kernels, t, knots.count, knots.degree);
  }
  const size_t n_axes = 1 + (size_t)byte(p) % (n <= 4 ? BSC_MAX_AXES : n <= 24 ? 3 : 2);
  bsc_grid_axis axes[BSC_MAX_AXES];
  size_t cells = 1;
  for (size_t k = 0; k < n_axes; k++) {
    axes[k] = (bsc_grid_axis){.knots = knots, .at = sites, .n = n};
    cells *= n;
  }
  bsc_grid_interp(axes, n_axes, numbers(p, cells, false), doubles(p, cells),
                  buffer(p, (size_t)bsc_grid_interp_bytes(axes, n_axes), 1));
}
