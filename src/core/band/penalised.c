#include "penalised.h"

#include <math.h>
#include <string.h>

double bsc_centre(const bsc_factor *data, double *centred) {
  double product = 0;
  double squares = 0;
  for (size_t i = 0; i < data->n; i++) {
    double one = 0;
    for (size_t r = 0; r < data->width; r++) {
      one += data->values[i * data->width + r];
    }
    centred[i] = one;
    product += one * data->rhs[i];
    squares += one * one;
  }
  const double mean = squares > 0 ? product / squares : 0;
  for (size_t i = 0; i < data->n; i++) {
    centred[i] = data->rhs[i] - mean * centred[i];
  }
  return mean;
}

void bsc_penalised_stack(const bsc_penalised *problem, double lambda, bsc_span rows,
                         double *work, const bsc_factor *total) {
  const size_t width = total->width;
  const double root = sqrt(lambda);
  for (size_t i = rows.begin; i < rows.end; i++) {
    for (size_t r = 0; r < width; r++) {
      work[r] = root * problem->penalty[i * width + r];
    }
    memset(work + width, 0, total->curves * sizeof *work);
    bsc_factor_add_row(total, i, work, work + width);
    bsc_factor_take_row(total, bsc_factor_rows(&problem->data), problem->data.rhs, i,
                        work);
  }
}
