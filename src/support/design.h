/* A model's design, from the list that R/design.R describes. */
#ifndef BSPLINEC_DESIGN_H
#define BSPLINEC_DESIGN_H

#include "../core/model/design.h"
#include "threads.h"

typedef struct {
  bsc_design raw;
  bsc_column_map map;
  size_t n;
} model_design;

model_design design_of(SEXP list);
/* A block of rows for each part, so many apart, since each part writes to its own. */
enum { ROWS_APART = 4 };
bsc_design_rows *rows_for_parts(const model_design *design, size_t parts);
/* Gives each part workspace for unfolded sums, aligned to the cache, if a slab has enough
 * rows to repay folding them. */
void add_unfolded_room(const model_design *design, slab_plan plan, bsc_design_rows *rows);
/* Raises the error, if a pass over the rows failed. */
void require_rows(bsc_status status);

/* A few large slabs. `cost` is a rough time for a row in nanoseconds, and `cells` the
 * size of a slab's sums. */
slab_plan plan_model_slabs(const model_design *design, double cost, size_t cells);

#endif
