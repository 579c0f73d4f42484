/* Passes over a model's rows: one step of reweighted least squares by cross-products, or
 * an orthogonal reduction where those would lose too many digits. */
#ifndef BSC_MODEL_H
#define BSC_MODEL_H

#include "../band/band.h"
#include "design.h"
#include "family.h"

/* The linear predictor is offset + Z coef, or `start` where there are no coefficients
 * yet. Any of these may be NULL. */
typedef struct {
  const bsc_design *design;
  bsc_family family;
  const double *coef, *offset, *start;
  double *eta;
} bsc_model_pass;

/* With r the working response less Z coef: rhs is Z' W r, and gram + gram' is Z' W Z.
 * Each side has bsc_design_room() entries. Without `rhs`, only the misfit is found. */
typedef struct {
  bsc_misfit misfit;
  double *rhs, *gram;
} bsc_model_sums;

bsc_status bsc_model_add_rows(const bsc_model_pass *pass, bsc_span span,
                              bsc_design_rows *rows, bsc_model_sums *sums);

typedef struct {
  const bsc_design *design;
  bsc_column_map map;
  const double *y, *weights; /* the weights may be NULL */
} bsc_model_reduction;

/* Reflects the rows of Z T into a full triangle. `dense` holds map.width + 1 columns of
 * BSC_DESIGN_BLOCK doubles. */
bsc_status bsc_model_reduce(const bsc_model_reduction *reduction, bsc_span span,
                            bsc_design_rows *rows, double *dense, bsc_factor *factor);

#endif
