#include "core/tensor/grid.h"
#include "problem.h"

/* Beside the problem's own axis the others are short, which keeps the array small. */
static bsc_knots short_knots(problem *p) {
  const int degree = byte(p) % 4;
  const int count = 2 * degree + 2 + byte(p) % 2;
  return bsc_spline_knots(p->knots.kernels, numbers(p, (size_t)count, p->sorted), count,
                          degree);
}

void fuzz_grid(problem *p) {
  const size_t n_axes = 1 + (size_t)byte(p) % BSC_MAX_AXES;
  const size_t own = (size_t)byte(p) % n_axes;
  const size_t n = n_axes > 3 ? bsc_min_size(p->n, 9) : p->n;
  bsc_grid_evaluation e = {.n_axes = n_axes, .missing = NAN};
  size_t size = 1;
  bool sums_to_one = p->tame;
  for (size_t k = 0; k < n_axes; k++) {
    const bsc_knots knots = k == own ? p->knots : short_knots(p);
    if (bsc_knots_are_flat(&knots)) {
      return;
    }
    const bsc_outside outside = (bsc_outside)(byte(p) % (BSC_HOLD_SLOPE + 1));
    e.axis[k] =
        (bsc_grid_axis){knots, byte(p) % 4 == 0 ? byte(p) % 3 : 0, outside, p->x, n};
    size *= (size_t)bsc_spline_count(&knots);
    sums_to_one &=
        e.axis[k].deriv == 0 && outside != BSC_EXTRAPOLATE && outside != BSC_HOLD_SLOPE;
  }
  double *const coef = numbers(p, size, false);
  for (size_t i = 0; sums_to_one && i < size; i++) {
    coef[i] = 1;
  }
  e.coef = coef;
  e.out = doubles(p, n);
  sums_to_one &= bsc_grid_at_points(&e, (bsc_span){0, n}) == BSC_OK;
  for (size_t i = 0; sums_to_one && i < n; i++) {
    require(!(fabs(e.out[i] - 1) > 1e-12), "a grid of ones is 1");
  }
  size_t lines = 1;
  for (size_t k = 1; k < n_axes; k++) {
    e.axis[k].n = bsc_min_size(n, 2);
    lines *= e.axis[k].n;
  }
  if (n_axes > 1) {
    e.out = doubles(p, n * lines);
    bsc_grid_on_mesh(&e, (bsc_span){0, lines});
  }
}
