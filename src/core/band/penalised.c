#include "penalised.h"

#include <math.h>
#include <string.h>

#include "../kernels.h"

/* mean = u'rhs / u'u, where u = R 1. */
static double centre(const bsc_factor *data, const double *rhs, double *centred) {
  double product = 0;
  double squares = 0;
  for (size_t i = 0; i < data->n; i++) {
    double one = 0;
    for (size_t r = 0; r < data->width; r++) {
      one += data->values[i * data->width + r];
    }
    centred[i] = one;
    product += one * rhs[i];
    squares += one * one;
  }
  const double mean = squares > 0 ? product / squares : 0;
  for (size_t i = 0; i < data->n; i++) {
    centred[i] = rhs[i] - mean * centred[i];
  }
  return mean;
}

bsc_penalised bsc_centred_problem(const bsc_factor *data, const double *penalty,
                                  double *cells) {
  double *const means = cells + data->n * data->curves;
  for (size_t k = 0; k < data->curves; k++) {
    means[k] = centre(data, data->rhs + k * data->n, cells + k * data->n);
  }
  bsc_penalised problem = {*data, penalty, means};
  problem.data.rhs = cells;
  return problem;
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

void bsc_penalised_solve(const bsc_kernels *kernels, const bsc_penalised *problem,
                         const bsc_factor *total, double *work, double *coef, double *rss,
                         double *tss) {
  const bsc_band data = bsc_factor_rows(&problem->data);
  const bsc_band triangle = bsc_factor_rows(total);
  const size_t n = total->n;
  for (size_t k = 0; k < total->curves; k++, coef += n) {
    const double *const rhs = problem->data.rhs + k * n;
    kernels->substitute(&triangle, memcpy(coef, total->rhs + k * n, n * sizeof *coef), 1,
                        1);
    rss[k] = problem->data.rss[k];
    tss[k] = rss[k] + bsc_sum_of_squares(rhs, n);
    if (problem->penalty != NULL) {
      bsc_band_multiply(&data, coef, n, work);
      for (size_t i = 0; i < n; i++) {
        work[i] -= rhs[i];
        coef[i] += problem->means[k];
      }
      rss[k] += bsc_sum_of_squares(work, n);
    }
  }
}
