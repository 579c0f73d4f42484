#include "surface_fit.h"

#include <math.h>
#include <stdint.h>
#include <string.h>

#include "../kernels.h"

/* An odd number of cache lines, so that a column's entries fall in different sets. */
static size_t row_stride(const bsc_patches *patches) {
  return bsc_padded(patches->width + BSC_FOLD_STEP) | BSC_MAX_LANES;
}

size_t bsc_fold_work(const bsc_patches *patches) {
  return (BSC_WIDE_ROWS + 1) * row_stride(patches) + BSC_MAX_LANES;
}

bsc_wide_rows bsc_step_rows(const bsc_patches *patches, size_t step,
                            const bsc_surface_trial *trial) {
  const size_t first = step * BSC_FOLD_STEP;
  const size_t misaligned = (uintptr_t)trial->work / sizeof(double) % BSC_MAX_LANES;
  return (bsc_wide_rows){
      first, bsc_min_size(patches->width + BSC_FOLD_STEP - 1, patches->n - first),
      row_stride(patches), 0, trial->work + (BSC_MAX_LANES - misaligned)};
}

/* Gathers the rows that start in one step's columns, and reflects them into a factor. */
typedef struct {
  const bsc_patches *patches;
  bsc_factor *factor;
  bsc_wide_rows rows;
  size_t end; /* of the step's columns */
} folder;

static folder start_step(const bsc_patches *patches, size_t step, double rss,
                         bsc_surface_trial *trial) {
  bsc_factor *const factor = &trial->factor;
  const bsc_wide_rows rows = bsc_step_rows(patches, step, trial);
  const size_t first = rows.first;
  /* Rows are cleared as the window reaches them, while they are about to be used. */
  const size_t cleared =
      step == 0 ? 0 : bsc_min_size(first + patches->width - 1, patches->n);
  const size_t fresh = first + rows.length - cleared;
  memset(factor->values + cleared * factor->width, 0,
         fresh * factor->width * sizeof(double));
  memset(factor->rhs + cleared, 0, fresh * sizeof(double));
  if (step == 0) {
    *factor->rss = rss;
  }
  return (folder){patches, factor, rows, bsc_min_size(first + BSC_FOLD_STEP, patches->n)};
}

static void flush(folder *fold) {
  if (fold->rows.count > 0) {
    fold->patches->kernels->reflect_wide(fold->factor, &fold->rows);
  }
  fold->rows.count = 0;
}

static double *new_row(folder *fold, double rhs) {
  if (fold->rows.count == BSC_WIDE_ROWS) {
    flush(fold);
  }
  double *const row = fold->rows.values + fold->rows.count++ * fold->rows.stride;
  memset(row, 0, fold->rows.stride * sizeof *row);
  row[fold->rows.length] = rhs;
  return row;
}

static void add_patch_rows(folder *fold, size_t patch, const double *rows,
                           const double *rhs, size_t count) {
  size_t columns[BSC_MAX_PATCH] = {0};
  bsc_patch_columns(fold->patches, patch, columns);
  for (size_t r = 0; r < count; r++) {
    double *const row = new_row(fold, rhs == NULL ? 0 : rhs[r]);
    for (size_t e = 0; e < fold->patches->entries; e++) {
      row[columns[e] - fold->rows.first] += *rows++;
    }
  }
}

void bsc_fold_strips(const bsc_surface_problem *problem, bsc_span steps,
                     bsc_surface_trial *trial) {
  const bsc_patches *const patches = &problem->patches;
  const double rss = bsc_strips_rss(patches, problem->strips);
  for (size_t step = steps.begin; step < steps.end; step++) {
    folder fold = start_step(patches, step, rss, trial);
    for (size_t k = problem->starts[fold.rows.first]; k < problem->starts[fold.end];
         k++) {
      double rows[BSC_MAX_PATCH_ORDER * BSC_MAX_PATCH];
      double rhs[BSC_MAX_PATCH_ORDER];
      const size_t patch = problem->order[k];
      add_patch_rows(&fold, patch, rows, rhs,
                     bsc_strip_rows(patches, problem->strips, patch, rows, rhs));
    }
    flush(&fold);
  }
}

size_t bsc_penalty_rows(const bsc_surface_problem *problem, const double lambda[2],
                        size_t patch, double *rows) {
  const bsc_patches *const patches = &problem->patches;
  const size_t i = patch % patches->fast.splines * patches->fast.order;
  const size_t s = patch / patches->fast.splines * patches->slow.order;
  const double *const fast[] = {problem->fast.roughness + i, problem->fast.gram + i};
  const double *const slow[] = {problem->slow.gram + s, problem->slow.roughness + s};
  size_t count = 0;
  for (size_t axis = 0; axis < 2; axis++) {
    if (lambda[axis] > 0 && fast[axis][0] != 0 && slow[axis][0] != 0) {
      double weighted[BSC_MAX_PATCH_ORDER];
      const double root = sqrt(lambda[axis]);
      for (size_t a = 0; a < patches->fast.order; a++) {
        weighted[a] = root * fast[axis][a];
      }
      bsc_patch_product(patches, weighted, slow[axis], rows + count++ * patches->entries);
    }
  }
  return count;
}

void bsc_fold_penalised(const bsc_surface_problem *problem, bsc_span steps,
                        bsc_surface_trial *trial) {
  const bsc_factor *const data = &problem->data;
  for (size_t step = steps.begin; step < steps.end; step++) {
    folder fold = start_step(&problem->patches, step, *data->rss, trial);
    for (size_t k = problem->starts[fold.rows.first]; k < problem->starts[fold.end];
         k++) {
      double rows[2 * BSC_MAX_PATCH];
      const size_t patch = problem->order[k];
      add_patch_rows(&fold, patch, rows, NULL,
                     bsc_penalty_rows(problem, trial->lambda, patch, rows));
    }
    for (size_t c = fold.rows.first; c < fold.end; c++) {
      const double *const row = data->values + c * data->width;
      if (row[0] != 0) {
        memcpy(new_row(&fold, data->rhs[c]) + (c - fold.rows.first), row,
               bsc_min_size(data->width, data->n - c) * sizeof *row);
      }
    }
    flush(&fold);
  }
}

static void add_traces(const bsc_surface_problem *problem, size_t patch,
                       bsc_surface_trial *trial) {
  const bsc_patches *const patches = &problem->patches;
  double rows[(BSC_MAX_PATCH_ORDER + 2) * BSC_MAX_PATCH];
  double rhs[BSC_MAX_PATCH_ORDER];
  bsc_sum forms[BSC_MAX_PATCH_ORDER + 2] = {{0, 0}};
  const size_t of_data = bsc_strip_rows(patches, problem->strips, patch, rows, rhs);
  const size_t count = of_data + bsc_penalty_rows(problem, trial->lambda, patch,
                                                  rows + of_data * patches->entries);
  bsc_add_patch_forms(patches, trial->inverse, patch, rows, count, forms);
  for (size_t r = 0; r < count; r++) {
    bsc_sum *const total = r < of_data ? &trial->of_data : &trial->of_penalty;
    total->value += forms[r].value;
    total->magnitude += forms[r].magnitude;
  }
}

/* Row c of a triangle from past its diagonal, times the coefficients. */
static double product_past_diagonal(const bsc_kernels *kernels, const bsc_factor *factor,
                                    size_t c, const double *coef) {
  return kernels->sum_of_products(factor->values + c * factor->width + 1, coef + c + 1,
                                  bsc_min_size(factor->width, factor->n - c) - 1);
}

void bsc_surface_trial_solve(const bsc_surface_problem *problem, bsc_span columns,
                             bsc_surface_trial *trial) {
  const bsc_factor *const factor = &trial->factor;
  if (columns.begin == 0) {
    trial->of_data = trial->of_penalty = (bsc_sum){0, 0};
  }
  for (size_t c = factor->n - columns.begin; c-- > factor->n - columns.end;) {
    trial->coef[c] = (factor->rhs[c] - product_past_diagonal(problem->patches.kernels,
                                                             factor, c, trial->coef)) /
                     factor->values[c * factor->width];
    if (trial->inverse == NULL) {
      continue;
    }
    problem->patches.kernels->invert_row(factor, c, trial->inverse);
    for (size_t k = problem->starts[c]; k < problem->starts[c + 1]; k++) {
      add_traces(problem, problem->order[k], trial);
    }
  }
}

void bsc_measure_trial(const bsc_surface_problem *problem, const bsc_surface_trial *trial,
                       double *measures) {
  const bsc_factor *const data = &problem->data;
  double logs = 0;
  double rss = *data->rss;
  for (size_t c = 0; c < data->n; c++) {
    const double residual =
        data->values[c * data->width] * trial->coef[c] +
        product_past_diagonal(problem->patches.kernels, data, c, trial->coef) -
        data->rhs[c];
    rss += residual * residual;
    logs += log(fabs(trial->factor.values[c * data->width]));
  }
  measures[BSC_LOG_DETERMINANT] = 2 * logs;
  measures[BSC_PENALISED_RSS] = *trial->factor.rss;
  measures[BSC_RSS] = rss;
  /* The traces add up to the number of unknowns, so the more accurate one gives both. */
  if (trial->inverse != NULL) {
    measures[BSC_HAT_TRACE] = trial->of_data.magnitude < trial->of_penalty.magnitude
                                  ? trial->of_data.value
                                  : (double)data->n - trial->of_penalty.value;
  }
}
