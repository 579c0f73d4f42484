#include "core/band/fit.h"
#include "core/band/lambda.h"
#include "core/band/roughness.h"
#include "core/basis/ties.h"
#include "problem.h"

static bsc_factor zero_factor(problem *p, size_t curves) {
  return (bsc_factor){p->splines,
                      p->order,
                      curves,
                      doubles(p, p->splines * p->order),
                      doubles(p, p->splines * curves),
                      doubles(p, curves)};
}

static double *leverages(problem *p, const bsc_factor *factor, const bsc_factor *of) {
  const bsc_band rows = bsc_factor_rows(of);
  double *const work = doubles(p, p->order * p->order);
  double *const out = doubles(p, rows.n);
  bsc_factor_leverage(factor, &rows, (bsc_span){rows.n / 2, rows.n}, work, out);
  bsc_factor_leverage(factor, &rows, (bsc_span){0, rows.n / 2}, work, out);
  return out;
}

static void fuzz_rows(problem *p, const bsc_factor *factor) {
  const size_t n = factor->n;
  const bsc_band rows = bsc_factor_rows(factor);
  double *const squares = doubles(p, n);
  bsc_band_column_squares(&rows, n, squares);
  require(bsc_weakest_column(factor, squares, leverages(p, factor, factor)) < n,
          "the weakest column is one");
  bsc_band_multiply(&rows, squares, n, doubles(p, n));
  int *const target = buffer(p, n, sizeof(int));
  for (size_t c = 0; c < n; c++) {
    target[c] = (int)((size_t)byte(p) % n);
  }
  bsc_band folded = {n, 2 * p->order, buffer(p, n, sizeof(int)),
                     doubles(p, 2 * p->order * n)};
  bsc_band_fold(&rows, target, n, &folded);
  bsc_snap_ties(p->x, p->n, 0.01, doubles(p, p->n));
  bsc_snap_knots(numbers(p, n, true), n, numbers(p, 2, true), 0.01);
}

static void fuzz_search(problem *p) {
  const double least = byte(p) / 32.0;
  bsc_lambda_search search;
  bsc_lambda_search_start((bsc_lambda_range){-1 - byte(p), 9 + byte(p)}, &search);
  double lambda[BSC_TRIALS];
  while (bsc_lambda_search_propose(&search, lambda)) {
    for (int i = 0; i < BSC_TRIALS; i++) {
      lambda[i] = cosh(log10(lambda[i]) - least);
    }
    bsc_lambda_search_record(&search, lambda);
  }
  require(fabs(log10(bsc_lambda_search_result(&search)) - least) < 1e-5,
          "the search ends least");
}

static void fuzz_penalty(problem *p, const bsc_factor *data) {
  const size_t n = data->n;
  bsc_factor penalty = zero_factor(p, 1);
  bsc_roughness_add(&p->knots, (bsc_span){0, n}, doubles(p, p->order * p->order),
                    &penalty);
  bsc_roughness_finish(&p->knots, &penalty);
  for (size_t i = 0; p->tame && i < n; i++) {
    double sum = 0;
    double size = 0;
    for (size_t r = 0; r < p->order; r++) {
      sum += penalty.values[i * p->order + r];
      size += fabs(penalty.values[i * p->order + r]);
    }
    require(fabs(sum) <= 1e-12 * size, "a constant is not rough");
  }
  const bsc_penalised penalised =
      bsc_centred_problem(data, penalty.values, doubles(p, (n + 1) * data->curves));
  const bsc_factor total = zero_factor(p, data->curves);
  bsc_penalised_stack(&penalised, 1, (bsc_span){0, n},
                      doubles(p, p->order + data->curves), &total);
  leverages(p, &total, data);
  double *const rss = doubles(p, data->curves);
  bsc_penalised_solve(p->knots.kernels, &penalised, &total, doubles(p, n),
                      doubles(p, n * data->curves), rss, doubles(p, data->curves));
  require(!(rss[0] < data->rss[0]), "a penalty does not lessen the residuals");
  bsc_roughness_range(&penalised, 1, 1, doubles(p, n));
  bsc_trials trials = {.lambda = {1},
                       .unit = 1,
                       .work = doubles(p, bsc_trial_cells(p->order, data->curves))};
  p->knots.kernels->try_lambdas(&penalised, (bsc_span){0, n / 2}, &trials);
  p->knots.kernels->try_lambdas(&penalised, (bsc_span){n / 2, n}, &trials);
  const bsc_criterion criterion = {(bsc_criterion_kind)(byte(p) % 3),
                                   (double)p->n,
                                   bsc_rounding_noise(data),
                                   (double)n - 2,
                                   2,
                                   3};
  bsc_trial_score(&criterion, &trials, 0);
  fuzz_search(p);
}

void fuzz_fit(problem *p) {
  const size_t curves = 1 + (size_t)byte(p) % 3;
  double *const y = doubles(p, curves * p->n);
  for (size_t i = 0; i < curves * p->n; i++) {
    y[i] = p->x[i / curves];
  }
  const bsc_factor factors[2] = {zero_factor(p, curves), zero_factor(p, curves)};
  const bsc_fit fit = {p->knots, BSC_WRAP, p->x, y, numbers(p, p->n, false), p->n};
  const bsc_fit_work work = {buffer(p, p->n, sizeof(int)), buffer(p, p->n, sizeof(int)),
                             buffer(p, (size_t)p->knots.count, sizeof(int)),
                             doubles(p, p->n),
                             doubles(p, bsc_fit_block_cells(&fit, curves))};
  bsc_fit_reduce(&fit, (bsc_span){0, p->n}, &work, factors);
  bsc_factor_merge(factors, 1, doubles(p, p->order + curves), factors + 1);
  double before = 0;
  double after = factors[1].rss[curves - 1];
  for (size_t i = 0; i < p->n; i++) {
    before += fit.weights[i] * pow(y[(curves - 1) * p->n + i], 2);
  }
  after += bsc_sum_of_squares(factors[1].rhs + (curves - 1) * p->splines, p->splines);
  require(!p->tame || fabs(after - before) <= 1e-11 * before, "reduction keeps lengths");
  fuzz_rows(p, factors + 1);
  if (p->knots.degree >= 2) {
    fuzz_penalty(p, factors + 1);
  }
}
