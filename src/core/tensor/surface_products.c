#include "surface_products.h"

#include <math.h>
#include <string.h>

#include "../kernels.h"

void bsc_add_surface_products(const bsc_surface_problem *problem, bsc_span span,
                              int *slots, bsc_surface_products *products) {
  const bsc_patches *const patches = &problem->patches;
  const size_t entries = patches->entries;
  for (size_t patch = span.begin; patch < span.end; patch++) {
    size_t columns[BSC_MAX_PATCH];
    double rows[BSC_MAX_PATCH_ORDER * BSC_MAX_PATCH];
    double rhs[BSC_MAX_PATCH_ORDER];
    double penalties[2][BSC_MAX_PATCH] = {{0}};
    bsc_patch_columns(patches, patch, columns);
    const size_t count = bsc_strip_rows(patches, problem->strips, patch, rows, rhs);
    bsc_penalty_rows(problem, (const double[]){1, 0}, patch, penalties[0]);
    bsc_penalty_rows(problem, (const double[]){0, 1}, patch, penalties[1]);
    for (size_t e = 0; e < entries; e++) {
      for (size_t r = 0; r < count; r++) {
        products->rhs[columns[e]] += rows[r * entries + e] * rhs[r];
      }
      for (size_t f = 0; f < entries; f++) {
        if (columns[f] < columns[e]) {
          continue;
        }
        const size_t place = columns[e] * patches->width + (columns[f] - columns[e]);
        if (slots[place] == 0) {
          products->places[products->count++] = (int)place;
          slots[place] = (int)products->count;
        }
        double *const values = products->values + 3 * (size_t)(slots[place] - 1);
        double sum = 0;
        for (size_t r = 0; r < count; r++) {
          sum += rows[r * entries + e] * rows[r * entries + f];
        }
        values[0] += sum;
        values[1] += penalties[0][e] * penalties[0][f];
        values[2] += penalties[1][e] * penalties[1][f];
      }
    }
  }
}

/* The coefficients are not yet known, so their array keeps the diagonal. */
static void assemble(const bsc_surface_products *products, bsc_surface_trial *trial) {
  bsc_factor *const factor = &trial->factor;
  memset(factor->values, 0, (factor->n * factor->width + BSC_MAX_LANES) * sizeof(double));
  memcpy(factor->rhs, products->rhs, factor->n * sizeof(double));
  *factor->rss = 0;
  for (size_t k = 0; k < products->count; k++) {
    const double *const values = products->values + 3 * k;
    factor->values[products->places[k]] =
        values[0] + trial->lambda[0] * values[1] + trial->lambda[1] * values[2];
  }
  for (size_t c = 0; c < factor->n; c++) {
    trial->coef[c] = factor->values[c * factor->width];
  }
}

void bsc_factor_products(const bsc_surface_problem *problem,
                         const bsc_surface_products *products, bsc_span steps,
                         bsc_surface_trial *trial) {
  const double least_share = 1e-7; /* of a diagonal entry, left in its pivot's square */
  bsc_factor *const factor = &trial->factor;
  if (steps.begin == 0) {
    assemble(products, trial);
  }
  for (size_t step = steps.begin; step < steps.end && !isnan(*factor->rss); step++) {
    const bsc_wide_rows rows = bsc_step_rows(&problem->patches, step, trial);
    problem->patches.kernels->cholesky_step(factor, &rows);
    const size_t end = bsc_min_size(rows.first + BSC_FOLD_STEP, factor->n);
    for (size_t c = rows.first; c < end; c++) {
      const double pivot = factor->values[c * factor->width];
      if (!(pivot * pivot > least_share * trial->coef[c])) {
        *factor->rss = NAN;
      }
    }
  }
}

void bsc_measure_products(const bsc_surface_problem *problem,
                          const bsc_surface_trial *trial, double *measures) {
  const bsc_patches *const patches = &problem->patches;
  double penalty = 0;
  for (size_t patch = 0; patch < bsc_patch_count(patches); patch++) {
    size_t columns[BSC_MAX_PATCH];
    double rows[2 * BSC_MAX_PATCH];
    bsc_patch_columns(patches, patch, columns);
    const size_t count = bsc_penalty_rows(problem, trial->lambda, patch, rows);
    for (size_t r = 0; r < count; r++) {
      double sum = 0;
      for (size_t e = 0; e < patches->entries; e++) {
        sum += rows[r * patches->entries + e] * trial->coef[columns[e]];
      }
      penalty += sum * sum;
    }
  }
  bsc_measure_trial(problem, trial, measures);
  measures[BSC_PENALISED_RSS] += measures[BSC_RSS] + penalty;
}
