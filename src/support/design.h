/* A model's design, from the list that R/model-design.R describes. */
#ifndef BSPLINEC_DESIGN_H
#define BSPLINEC_DESIGN_H

#include "../core/model/design.h"
#include "errors.h"

typedef struct {
  bsc_design raw;
  bsc_column_map map;
  size_t n;
} model_design;

model_design design_of(SEXP list);
bsc_design_rows new_design_rows(const bsc_design *design);

/* Does some rows of one slab, on the workspace of one part. It must not call R. */
typedef bsc_status (*slab_step)(const void *context, size_t part, size_t slab,
                                bsc_span rows);

/* The rows are cut into slabs that depend on the model alone, and their sums are added
 * in order, so that threads do not change a bit. */
typedef struct {
  size_t n, slabs, parts;
  size_t slab_rows, turn_rows;
} slab_plan;

/* `cost` is a rough time for a row in nanoseconds, and `cells` the size of a slab's sums.
 */
slab_plan plan_slabs(const model_design *design, double cost, size_t cells);
bsc_status run_slabs(slab_plan plan, slab_step step, const void *context);

#endif
