/* A model's design, from the list that R/model-design.R describes. */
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
bsc_design_rows new_design_rows(const bsc_design *design);

/* A few large slabs. `cost` is a rough time for a row in nanoseconds, and `cells` the
 * size of a slab's sums. */
slab_plan plan_model_slabs(const model_design *design, double cost, size_t cells);

#endif
