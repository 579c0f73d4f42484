#include "blocks.h"

#include <math.h>
#include <string.h>

/* Row k of K is what the earlier rows leave of the k-th unit vector, at length 1, in the
 * inner product of G + diag(ridge). */
double bsc_block_root(size_t side, const double *gram, const double *ridge,
                      double *root) {
  const double least_pivot = 1e-11; /* what is left below this share may be rounding */
  double log_det = 0;
  memset(root, 0, side * side * sizeof *root);
  for (size_t k = 0; k < side; k++) {
    const double *const column = gram + k * side;
    double left = column[k];
    for (size_t i = 0; i < k; i++) {
      double along = 0;
      for (size_t j = 0; j <= i; j++) {
        along += root[i + j * side] * column[j];
      }
      for (size_t j = 0; j <= i; j++) {
        root[k + j * side] -= along * root[i + j * side];
      }
      left -= along * along;
    }
    const bool is_kept = ridge[k] > 0 || left > least_pivot * column[k];
    const double pivot = fmax(left, 0) + ridge[k];
    const double scale = is_kept ? 1 / sqrt(pivot) : 0;
    root[k + k * side] = 1;
    for (size_t j = 0; j <= k; j++) {
      root[k + j * side] *= scale;
    }
    if (is_kept && (ridge[k] > 0 || k > 0)) {
      log_det += log(pivot / (ridge[k] > 0 ? ridge[k] : column[k]));
    }
  }
  return log_det;
}

void bsc_times_block(size_t rows, size_t side, const double *x, const double *block,
                     bool is_transposed, double *out) {
  for (size_t j = 0; j < side; j++) {
    double *const sum = out + j * rows;
    for (size_t i = 0; i < rows; i++) {
      sum[i] = 0;
    }
    for (size_t k = 0; k < side; k++) {
      const double factor = is_transposed ? block[j + k * side] : block[k + j * side];
      const double *const column = x + k * rows;
      for (size_t i = 0; factor != 0 && i < rows; i++) {
        sum[i] += factor * column[i];
      }
    }
  }
}
