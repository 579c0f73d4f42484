#include "core/band/covariance.h"
#include "problem.h"

/* The largest entry of R'R V - I. */
static double inverse_error(problem *p, const bsc_factor *factor, const double *inverse) {
  const size_t n = factor->n;
  double *const product = doubles(p, n);
  double largest = 0;
  for (size_t j = 0; j < n; j++) {
    memset(product, 0, n * sizeof *product);
    for (size_t i = 0; i < n; i++) {
      const double *const row = factor->values + i * factor->width;
      const size_t length = bsc_min_size(factor->width, n - i);
      double sum = 0;
      for (size_t r = 0; r < length; r++) {
        sum += row[r] * inverse[j * n + i + r];
      }
      for (size_t r = 0; r < length; r++) {
        product[i + r] += row[r] * sum;
      }
      largest = fmax(largest, fabs(product[i] - (i == j)));
    }
  }
  return largest;
}

void fuzz_covariance(problem *p) {
  const size_t size = p->splines;
  if (size == 0) {
    return;
  }
  const bsc_factor factor = {
      .n = size, .width = p->order, .values = numbers(p, size * p->order, false)};
  /* A dominant diagonal keeps the inverse well-conditioned. */
  for (size_t i = 0; p->tame && i < size; i++) {
    factor.values[i * p->order] += 64 * (double)p->order;
  }
  const bool is_inverse = byte(p) % 2 == 0;
  const size_t n = is_inverse ? size : size + (size_t)byte(p) % 4;
  const size_t n_pinned = is_inverse ? 0 : (size_t)byte(p) % 3;
  int *const unknown = buffer(p, n, sizeof *unknown);
  for (size_t a = 0; a < n; a++) {
    unknown[a] = (int)(is_inverse ? a : (size_t)byte(p) % size);
  }
  const bsc_covariance covariance = {
      factor, 1, n_pinned, numbers(p, n_pinned * size, false), n, unknown};
  double *const work = doubles(p, size);
  double *const out = doubles(p, n * n);
  const size_t split = (size_t)byte(p) % size;
  const bsc_span spans[] = {{split, n}, {0, split}};
  for (int i = 0; i < 2; i++) {
    const bsc_status status = bsc_covariance_lower(&covariance, spans[i], work, out);
    require(!p->tame || status == BSC_OK, "a tame covariance is finite");
  }
  for (int i = 0; i < 2; i++) {
    bsc_mirror_lower(n, spans[i], out);
  }
  require(!p->tame || !is_inverse || inverse_error(p, &factor, out) <= 1e-12,
          "the covariance inverts R'R");
}
