#include "sequence.h"

void bsc_clamp_sequence(double *t, size_t n_interior, int degree, const double ends[2]) {
  const size_t order = (size_t)degree + 1;
  for (size_t i = 0; i < order; i++) {
    t[i] = ends[0];
    t[order + n_interior + i] = ends[1];
  }
}

void bsc_wrap_sequence(double *t, size_t n_interior, int degree, const double ends[2]) {
  const size_t reach = (size_t)degree;
  const size_t size = n_interior + 1;
  const double period = ends[1] - ends[0];
  double *const cycle = t + reach;
  cycle[0] = ends[0];
  cycle[size] = ends[1];
  /* Offsets from the nearer end keep rounding from putting knots out of order. */
  for (size_t step = 1; step <= reach; step++) {
    const size_t periods_before = (step - 1) / size;
    const size_t periods_after = step / size;
    t[reach - step] = ends[0] - (ends[1] - cycle[size - 1 - (step - 1) % size]) -
                      (double)periods_before * period;
    cycle[size + step] =
        ends[1] + (cycle[step % size] - ends[0]) + (double)periods_after * period;
  }
}

bool bsc_shove_inside(double *knots, size_t count, const double ends[2]) {
  size_t left = 0;
  while (left + 1 < count && knots[left] == ends[0]) {
    left++;
  }
  for (size_t i = 0; i < left; i++) {
    knots[i] = ends[0] + (knots[left] - ends[0]) / 8;
  }
  size_t right = count - 1;
  while (right > 0 && knots[right] == ends[1]) {
    right--;
  }
  for (size_t i = right + 1; i < count; i++) {
    knots[i] = ends[1] + (knots[right] - ends[1]) / 8;
  }
  return left > 0 || right + 1 < count;
}
