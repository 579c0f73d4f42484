/* The thread policy, and the one loop that runs core work and answers Ctrl-C. */
#ifndef BSPLINEC_THREADS_H
#define BSPLINEC_THREADS_H

#include "errors.h"

enum { MAX_THREADS = 256 };

/* n items, split into `parts` contiguous runs, one a thread. */
typedef struct {
  size_t n, round; /* each part does `round` items between checks for an interrupt */
  size_t parts;
} job_plan;

/* Does some items of one part, in order. It must not call R. */
typedef bsc_status (*job_step)(const void *context, size_t part, bsc_span span);

/* `cost` is a rough time for one item, in nanoseconds. */
job_plan plan_job(size_t n, double cost);
bsc_status run_job(job_plan plan, job_step step, const void *context);

/* A sum over n rows, cut into slabs. Their size depends on the problem alone, and their
 * sums are added in order, so threads do not change a bit. */
typedef struct {
  job_plan slabs;
  size_t n, slab_rows;
  size_t turn_rows; /* each slab advances by so many between checks for an interrupt */
} slab_plan;

/* Does some rows of one slab, on the workspace of one part. Only in a plan of one part,
 * which stays on R's thread, may it run jobs of its own. */
typedef bsc_status (*slab_step)(const void *context, size_t part, size_t slab,
                                bsc_span rows);

/* Slabs that are each done in one step. `cost` is a rough time for a row. */
slab_plan plan_slabs(size_t n, size_t slab_rows, double cost);
bsc_status run_slabs(slab_plan plan, slab_step step, const void *context);

/* A rough time for the B-splines at one point, in nanoseconds. */
static inline double recurrence_cost(int degree) { return 2 + 0.3 * degree * degree; }

/* The distance between the parts' arrays of n items, so that none shares a cache line. */
static inline size_t part_stride(job_plan plan, size_t n) {
  return plan.parts == 1 ? n : n + 32;
}

void note_loading_process(void);
int threads_in_use(void);

#endif
