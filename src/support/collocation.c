#include "collocation.h"

#include <string.h>

#include "memory.h"
#include "threads.h"

typedef struct {
  const bsc_knots *knots;
  const double *x;
  size_t n;
  bsc_end_rows ends;
  bsc_band *band;
  size_t *position; /* for each part */
} collocation;

static bsc_status collocate_step(const void *context, size_t part, bsc_span span) {
  const collocation *const c = context;
  const size_t cuts[] = {c->ends.inset, c->n - c->ends.inset, c->n};
  bsc_status status = BSC_OK;
  for (int i = 0; i < 3 && status == BSC_OK; i++) {
    const bsc_span run = {span.begin, bsc_min_size(span.end, cuts[i])};
    if (run.begin < run.end) {
      status =
          bsc_collocate(c->knots, c->x, run, bsc_row_of_point(c->ends, run.begin, c->n),
                        c->band, c->position + part);
      span.begin = run.end;
    }
  }
  return status;
}

static void copy_rows(bsc_band *band, size_t row, const double *rows, size_t count,
                      size_t first) {
  for (size_t i = 0; i < count; i++) {
    band->first[row + i] = (int)first;
    memcpy(band->values + (row + i) * band->width, rows + i * band->width,
           band->width * sizeof *rows);
  }
}

/* Elimination answers Ctrl-C between spans of rows, but they must come in order. */
typedef struct {
  bsc_band *band;
  bsc_pivot *weakest;
} elimination;

static bsc_status eliminate_step(const void *context, size_t part, bsc_span span) {
  (void)part;
  const elimination *const e = context;
  return bsc_band_eliminate(e->band, span, e->weakest);
}

SEXP factor_collocation(const bsc_knots *knots, const double *x, size_t n,
                        bsc_end_rows ends, bsc_band *band) {
  const size_t size = (size_t)bsc_spline_count(knots);
  const size_t width = (size_t)knots->degree + 1;
  require_intact(n + ends.n_head + ends.n_tail == size && n >= 2 * ends.inset &&
                 ends.inset + ends.n_head <= width && ends.inset + ends.n_tail <= width);
  *band = (bsc_band){size, width, scratch(size, sizeof(int)),
                     scratch(size * width, sizeof(double))};
  job_plan plan = plan_job(n, 2 * recurrence_cost(knots->degree));
  const collocation c = {knots, x, n, ends, band, scratch(plan.parts, sizeof(size_t))};
  memset(c.position, 0xff, plan.parts * sizeof *c.position);
  bsc_status status = run_job(plan, collocate_step, &c);
  size_t position = n - 1;
  for (size_t part = 0; part < plan.parts; part++) {
    position = bsc_min_size(position, c.position[part]);
  }
  if (status != BSC_OK) {
    return failure(status, position);
  }
  copy_rows(band, ends.inset, ends.head, ends.n_head, 0);
  copy_rows(band, size - ends.inset - ends.n_tail, ends.tail, ends.n_tail, size - width);
  plan.n = size;
  plan.parts = 1;
  const double doubtful_share = 1e-4;
  bsc_pivot weakest = {0, 1};
  status = run_job(plan, eliminate_step, &(elimination){band, &weakest});
  if (status == BSC_OK && weakest.share < doubtful_share &&
      bsc_leaves_no_digit(knots->kernels, band, scratch(size, sizeof(double)))) {
    status = BSC_SINGULAR;
  }
  position = weakest.row - bsc_min_size(weakest.row, ends.n_head);
  return status == BSC_OK ? R_NilValue : failure(status, bsc_min_size(position, n - 1));
}
