#include "core/model/blocks.h"
#include "problem.h"

/* For G = A'A, the rows of [A; sqrt(ridge)] K' have orthonormal columns, but for those
 * that are left out. */
void fuzz_blocks(problem *p) {
  const size_t side = 1 + (size_t)byte(p) % 6;
  const size_t rows = (size_t)byte(p) % 9;
  const double *const x = numbers(p, rows * side, false);
  double *const gram = doubles(p, side * side);
  double *const ridge = doubles(p, side);
  for (size_t j = 0; j < side; j++) {
    for (size_t k = 0; k < side; k++) {
      for (size_t i = 0; i < rows; i++) {
        gram[k + j * side] += x[i + k * rows] * x[i + j * rows];
      }
    }
    ridge[j] = j == 0 && byte(p) % 2 == 0 ? 0 : 1 + gram[j + j * side] / (1 + byte(p));
  }
  double *const root = doubles(p, side * side);
  const double log_det = bsc_block_root(side, gram, ridge, root);
  require(!p->tame || log_det >= -1e-12, "a ridge bounds its pivot");
  double *const image = doubles(p, rows * side);
  bsc_times_block(rows, side, x, root, true, image);
  for (size_t j = 0; p->tame && j < side; j++) {
    double square = 0;
    for (size_t i = 0; i < rows; i++) {
      square += image[i + j * rows] * image[i + j * rows];
    }
    for (size_t k = 0; k < side; k++) {
      square += ridge[k] * root[j + k * side] * root[j + k * side];
    }
    require(fabs(square - (root[j + j * side] != 0)) <= 1e-9, "K whitens its block");
  }
  bsc_times_block(rows, side, x, root, false, image);
}
