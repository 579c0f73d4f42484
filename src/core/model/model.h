/* Passes over a model's rows: one step of reweighted least squares by cross-products, or
 * an orthogonal reduction where those would lose too many digits. */
#ifndef BSC_MODEL_H
#define BSC_MODEL_H

#include "../band/band.h"
#include "design.h"
#include "family.h"

/* A factor that is kept out of Z, because its block of Z' W Z would be diagonal. There is
 * none if `levels` is NULL; they are counted from 1, up to `size`. */
typedef struct {
  const int *levels;
  size_t size;
  const double *values; /* for each level: an effect, or a row of means; or NULL */
} bsc_absorbed;

/* The linear predictor is offset + Z coef + the level's effect, or `start` where there
 * are no coefficients yet. Any of these may be NULL. */
typedef struct {
  const bsc_design *design;
  bsc_family family;
  const double *coef, *offset, *start;
  double *eta;
  bsc_absorbed absorbed;
} bsc_model_pass;

/* With r the working response less Z coef: rhs is Z' W r, and gram + gram' is Z' W Z.
 * Each side has bsc_design_room() entries. Without `rhs`, only the misfit is found.
 * `by_level` has bsc_level_stride() sums for each absorbed level: of W r, of W, and with
 * `gram` of W Z. `squares` is r' W r, and comes with `rhs`. */
typedef struct {
  bsc_misfit misfit;
  double *rhs, *gram, *by_level;
  double squares;
} bsc_model_sums;

static inline size_t bsc_level_stride(const bsc_design *design, bool with_gram) {
  return 2 + (with_gram ? design->size + BSC_RUN : 0);
}

bsc_status bsc_model_add_rows(const bsc_model_pass *pass, bsc_span span,
                              bsc_design_rows *rows, bsc_model_sums *sums);

/* The sums of `size` levels, with those of W Z as those of W Z T. */
void bsc_map_levels(const bsc_design *design, const bsc_column_map *map, size_t size,
                    const double *by_level, bool with_gram, double *out);

typedef struct {
  const bsc_design *design;
  bsc_column_map map;
  const double *y, *weights; /* the weights may be NULL */
  bsc_absorbed absorbed;     /* its means are taken from each row of [Z T, y] */
} bsc_model_reduction;

/* Reflects the rows of Z T into a full triangle. `dense` holds map.width + 1 columns of
 * BSC_DESIGN_BLOCK doubles. */
bsc_status bsc_model_reduce(const bsc_model_reduction *reduction, bsc_span span,
                            bsc_design_rows *rows, double *dense, bsc_factor *factor);

#endif
