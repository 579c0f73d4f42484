/* Penalised least squares for a surface. A fit is made by reflections on the band, so
 * neither a stiff penalty nor a sparse patch squares the condition. The search for lambda
 * may take the shortcut of surface_products.h. */
#ifndef BSC_SURFACE_FIT_H
#define BSC_SURFACE_FIT_H

#include "../band/wide.h"
#include "strips.h"

/* Triangles on one axis's B-splines, each row as long as the order. Their squared
 * products with a curve's coefficients are the integrals of s''^2 and of s^2. */
typedef struct {
  const double *roughness, *gram;
} bsc_axis_penalty;

typedef struct {
  bsc_patches patches;
  const size_t *starts, *order; /* from bsc_sort_patches() */
  const double *strips;
  bsc_factor data; /* the strips as one triangle */
  bsc_axis_penalty fast, slow;
} bsc_surface_problem;

/* The problem at one pair of lambdas. */
typedef struct {
  double lambda[2]; /* fast, slow */
  bsc_factor factor;
  double *work;    /* bsc_fold_work() doubles */
  double *inverse; /* the upper band of (R'R)^-1, laid out as R is; or NULL */
  double *coef;
  bsc_sum of_data, of_penalty; /* the inverse's traces with their cross-products */
} bsc_surface_trial;

static inline size_t bsc_fold_steps(const bsc_patches *patches) {
  return (patches->n + BSC_FOLD_STEP - 1) / BSC_FOLD_STEP;
}

size_t bsc_fold_work(const bsc_patches *patches);

/* The trial's workspace, as the rows of one step. */
bsc_wide_rows bsc_step_rows(const bsc_patches *patches, size_t step,
                            const bsc_surface_trial *trial);

/* Writes the patch's row of each axis's penalty, if it has one, and counts them. */
size_t bsc_penalty_rows(const bsc_surface_problem *problem, const double lambda[2],
                        size_t patch, double *rows);

/* In these three, spans come in order, and 0 starts afresh. */

/* Makes problem->data, as the trial's factor. */
void bsc_fold_strips(const bsc_surface_problem *problem, bsc_span steps,
                     bsc_surface_trial *trial);
/* Makes the trial's factor, whose rss then includes the penalty. */
void bsc_fold_penalised(const bsc_surface_problem *problem, bsc_span steps,
                        bsc_surface_trial *trial);
/* Makes its coefficients, and any inverse with its traces. Columns count from the last.
 */
void bsc_surface_trial_solve(const bsc_surface_problem *problem, bsc_span columns,
                             bsc_surface_trial *trial);

/* Of a solved trial: log |R'R|, the residual sum of squares with and without the penalty,
 * and the trace of the hat matrix, which is written only if there is an inverse. */
enum { BSC_LOG_DETERMINANT, BSC_PENALISED_RSS, BSC_RSS, BSC_HAT_TRACE, BSC_MEASURES };
void bsc_measure_trial(const bsc_surface_problem *problem, const bsc_surface_trial *trial,
                       double *measures);

#endif
