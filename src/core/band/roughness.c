#include "roughness.h"

#include <math.h>

#include "../curve/gauss.h"
#include "rows.h"

bsc_status bsc_roughness_add(const bsc_knots *knots, bsc_span span, double *work,
                             bsc_factor *root) {
  const size_t degree = (size_t)knots->degree;
  const size_t order = degree - 1; /* of the second derivative */
  double nodes[BSC_MAX_ORDER];
  double weights[BSC_MAX_ORDER];
  bsc_gauss_legendre(order, nodes, weights);
  for (size_t first = span.begin; first < span.end && first + degree < root->n; first++) {
    /* Measured from the interval's start, since nodes far from 0 would be rounded. */
    double near[2 * BSC_MAX_ORDER];
    for (size_t j = 0; j < 2 * order; j++) {
      near[j] = knots->t[first + 2 + j] - knots->t[first + degree];
    }
    const double length = knots->t[first + degree + 1] - knots->t[first + degree];
    if (!(length > 0)) {
      continue;
    }
    double x[BSC_MAX_ORDER];
    for (size_t q = 0; q < order; q++) {
      x[q] = length * nodes[q];
    }
    const bsc_knots local =
        bsc_spline_knots(knots->kernels, near, 2 * (int)order, (int)order - 1);
    const bsc_row_request request = {&local, x, 0, BSC_RIGHT, BSC_EXTRAPOLATE};
    int starts[BSC_MAX_ORDER];
    bsc_band splines = {order, order, starts, work};
    const bsc_status status = bsc_write_rows(&request, (bsc_span){0, order}, 0, &splines);
    if (status != BSC_OK) {
      return status;
    }
    for (size_t q = 0; q < order; q++) {
      const double scale = sqrt(length * weights[q]);
      double row[BSC_MAX_ORDER];
      for (size_t r = 0; r < root->width; r++) {
        row[r] = r < order ? scale * work[q * order + r] : 0;
      }
      bsc_factor_add_row(root, first, row, &(double){0});
    }
  }
  return BSC_OK;
}

/* A row on the coefficients of derivative `deriv`, as one on those of the one before. */
static void undo_derivative(const bsc_knots *knots, size_t deriv, size_t first,
                            size_t length, double *row) {
  const size_t order = (size_t)knots->degree + 1;
  double previous = 0;
  for (size_t r = 0; r < length; r++) {
    const double *const t = knots->t + first + r;
    const double term =
        row[r] == 0 ? 0 : row[r] * (double)(order - deriv) / (t[order] - t[deriv]);
    row[r] = previous - term;
    previous = term;
  }
}

void bsc_roughness_finish(const bsc_knots *knots, bsc_factor *root) {
  for (size_t i = 0; i < root->n; i++) {
    const size_t length = bsc_min_size(root->width, root->n - i);
    undo_derivative(knots, 2, i, length, root->values + i * root->width);
    undo_derivative(knots, 1, i, length, root->values + i * root->width);
  }
}
