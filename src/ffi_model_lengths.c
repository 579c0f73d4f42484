/* The squared lengths from which a model's leverages and standard errors come. */
#include "core/model/leverage.h"
#include "ffi.h"
#include "support/design.h"

/* The columns of A T', where A has `given` rows. They are padded to `count`. */
static const double *const *raw_images(const model_design *design, const double *matrix,
                                       size_t given, size_t count) {
  const bsc_column_map *const map = &design->map;
  const double **const images = scratch(design->raw.size, sizeof *images);
  double *const memory = zeroed_scratch(design->raw.size * count, sizeof *memory);
  for (size_t i = 0; i < design->raw.size; i++) {
    double *const image = memory + i * count;
    images[i] = map->pointers[i] < map->pointers[i + 1] ? image : NULL;
    for (int e = map->pointers[i]; e < map->pointers[i + 1]; e++) {
      design->raw.kernels->add_multiple(image, map->values[e],
                                        matrix + (size_t)map->columns[e] * given, given);
    }
  }
  return images;
}

typedef struct {
  bsc_design_rows rows;
  double *work;
  char apart[64]; /* each part writes to its own `rows` */
} workspace;

typedef struct {
  bsc_row_image image;
  workspace *parts;
  double *out;
} length_job;

static bsc_status length_step(const void *context, size_t part, size_t slab,
                              bsc_span span) {
  (void)slab;
  const length_job *const job = context;
  workspace *const own = job->parts + part;
  return bsc_squared_lengths(&job->image, span, &own->rows, own->work, job->out);
}

/* |origin + matrix x|^2 for each centred row x of the design. */
SEXP ffi_model_lengths(SEXP list, SEXP matrix, SEXP origin) {
  const model_design design = design_of(list);
  const size_t given = length_of(origin);
  const size_t count = bsc_padded(given);
  require_intact(given > 0 && count % BSC_RUN == 0);
  double *const padded = zeroed_scratch(count, sizeof *padded);
  memcpy(padded, doubles_of(origin), given * sizeof *padded);
  const double *const columns = doubles_of_length(matrix, given * design.map.width);
  const slab_plan plan =
      plan_model_slabs(&design, 10 + (double)design.raw.runs * (20 + (double)count), 0);
  SEXP result = PROTECT(new_vector(REALSXP, design.n));
  const length_job job = {
      {&design.raw, raw_images(&design, columns, given, count), padded, count},
      scratch(plan.slabs.parts, sizeof *job.parts),
      REAL(result)};
  for (size_t part = 0; part < plan.slabs.parts; part++) {
    job.parts[part].rows = new_design_rows(&design.raw);
    job.parts[part].work = scratch(count + 32, sizeof(double));
  }
  const bsc_status status = run_slabs(plan, length_step, &job);
  require_intact(status != BSC_NONFINITE);
  require_no_overflow(status);
  UNPROTECT(1);
  return result;
}
