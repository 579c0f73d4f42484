/* Passes over a model's rows: one step of reweighted least squares by cross-products, or
 * an orthogonal reduction where those would lose too many digits. */
#ifndef BSC_MODEL_H
#define BSC_MODEL_H

#include "../band/band.h"
#include "design.h"
#include "family.h"

/* A factor that is kept out of Z, because its part of Z' W Z would be block diagonal.
 * There is none if `levels` is NULL; they are counted from 1, up to `size`. Each level
 * has `side` slots, for the `columns` U on its own rows. */
typedef struct {
  const int *levels;
  size_t size;
  const double *values; /* for each slot: an effect, or a row of means; or NULL */
  size_t side;
  const double *columns; /* `stride` apart; NULL is one column of ones */
  size_t stride;
} bsc_absorbed;

/* The linear predictor is offset + Z coef + U times the level's effects, or `start` where
 * there are no coefficients yet. Any of these may be NULL. */
typedef struct {
  const bsc_design *design;
  bsc_family family;
  const double *coef, *offset, *start;
  double *eta;
  bsc_absorbed absorbed;
} bsc_model_pass;

/* With r the working response less Z coef: rhs is Z' W r, and gram + gram' is Z' W Z.
 * Each side has bsc_design_room() entries. Without `rhs`, only the misfit is found.
 * `by_level` has bsc_slot_stride() sums for each slot's column u: u' W r, u' W 1, and
 * with `gram` u' W Z and u' W U. `squares` is r' W r, and comes with `rhs`. */
typedef struct {
  bsc_misfit misfit;
  double *rhs, *gram, *by_level;
  double squares;
} bsc_model_sums;

static inline size_t bsc_slot_stride(const bsc_design *design,
                                     const bsc_absorbed *absorbed, bool with_gram) {
  const size_t side = absorbed->columns == NULL ? 0 : absorbed->side;
  return 2 + (with_gram ? design->size + BSC_RUN + side : 0);
}

bsc_status bsc_model_add_rows(const bsc_model_pass *pass, bsc_span span,
                              bsc_design_rows *rows, bsc_model_sums *sums);

/* Each slot's u' W r, u' W U and u' W Z T. The last two are NULL without the gram. */
typedef struct {
  double *rhs, *blocks, *totals;
} bsc_slot_sums;

void bsc_map_levels(const bsc_design *design, const bsc_column_map *map,
                    const bsc_absorbed *absorbed, const double *by_level,
                    bsc_slot_sums out);

typedef struct {
  const bsc_design *design;
  bsc_column_map map;
  const double *y, *weights; /* the weights may be NULL */
  bsc_absorbed absorbed;     /* U times its means is taken from [Z T, y] */
} bsc_model_reduction;

/* Reflects the rows of Z T into a full triangle. `dense` holds map.width + 1 columns of
 * BSC_DESIGN_BLOCK doubles. */
bsc_status bsc_model_reduce(const bsc_model_reduction *reduction, bsc_span span,
                            bsc_design_rows *rows, double *dense, bsc_factor *factor);

#endif
