/* Reduces scattered points to a few rows a patch.
 *
 * The points of one knot interval of the slow axis make a strip. With the slow axis's
 * B-splines numbered first, its problem has a band only as wide as a patch. So a point
 * costs the same whatever the basis, and the strips are independent. */
#ifndef BSC_STRIPS_H
#define BSC_STRIPS_H

#include "patches.h"

typedef struct {
  bsc_knots knots;
  bsc_outside outside;
  const double *at;
} bsc_scatter_axis;

/* The response is (z - centre) * z_scale, and a weight is multiplied by weight_scale. */
typedef struct {
  bsc_scatter_axis fast, slow;
  const double *z, *weights; /* finite; `weights` may be NULL */
  double centre, z_scale, weight_scale;
} bsc_scatter;

/* A slab of points, the first of which is point `offset`. Once they are sorted, those of
 * patch p are order[starts[p]], ..., order[starts[p + 1] - 1]. */
typedef struct {
  size_t offset, n;
  int *patch, *order; /* n each */
  int *starts;        /* two more than there are patches */
} bsc_slab;

static inline size_t bsc_strip_count(const bsc_patches *patches) {
  return patches->slow.splines - patches->slow.order + 1;
}

/* The doubles in one strip, and in the workspace of bsc_strip_absorb(). */
size_t bsc_strip_length(const bsc_patches *patches);
size_t bsc_strip_work(const bsc_patches *patches);

bsc_status bsc_slab_locate(const bsc_patches *patches, const bsc_scatter *data,
                           bsc_span span, const bsc_slab *slab);
void bsc_slab_sort(const bsc_patches *patches, const bsc_slab *slab);

/* Adds a sorted slab's points to strip s. The strips start as zeros. */
bsc_status bsc_strip_absorb(const bsc_patches *patches, const bsc_scatter *data,
                            const bsc_slab *slab, size_t s, double *work, double *strips);

/* Writes a patch's rows and right-hand sides, at most slow.order, and counts them. */
size_t bsc_strip_rows(const bsc_patches *patches, const double *strips, size_t patch,
                      double *rows, double *rhs);

/* The sum of squares that no surface can explain. */
double bsc_strips_rss(const bsc_patches *patches, const double *strips);

#endif
