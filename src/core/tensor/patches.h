/* The unknowns of a fitted surface, in an order that makes its problem banded.
 *
 * Patch (i, s) is the products of B-splines i, ..., i + degree of the fast axis with
 * s, ..., s + degree of the slow one. Every row of the problem lies in one patch, and its
 * entry a * slow.order + b belongs to B-splines i + a and s + b. */
#ifndef BSC_PATCHES_H
#define BSC_PATCHES_H

#include "../band/band.h"
#include "../basis/points.h"

enum {
  BSC_MAX_PATCH_ORDER = 11,
  BSC_MAX_PATCH = BSC_MAX_PATCH_ORDER * BSC_MAX_PATCH_ORDER
};

typedef struct {
  size_t splines, order;
  size_t size;        /* of the unknowns, which periodic B-splines share */
  const int *unknown; /* of each B-spline, counted from 1 */
} bsc_patch_axis;

typedef struct {
  const bsc_kernels *kernels;
  bsc_patch_axis fast, slow;
  size_t n, width; /* of the band */
  size_t entries;  /* of a patch */
} bsc_patches;

bsc_patches bsc_patches_of(const bsc_kernels *kernels, bsc_patch_axis fast,
                           bsc_patch_axis slow);

/* Patch (i, s) has the number i + s * fast.splines. */
static inline size_t bsc_patch_count(const bsc_patches *patches) {
  return patches->fast.splines * patches->slow.splines;
}

/* The column of each entry. Those past the last B-spline are zeros, and go to it. */
void bsc_patch_columns(const bsc_patches *patches, size_t patch, size_t *columns);

/* Sorts the patches by their least column: those of column c are order[starts[c]], ...,
 * order[starts[c + 1] - 1]. `starts` holds n + 2 zeros. */
void bsc_sort_patches(const bsc_patches *patches, size_t *starts, size_t *order);

/* The row that is the product of a row on each axis. */
void bsc_patch_product(const bsc_patches *patches, const double *fast, const double *slow,
                       double *row);

/* Adds r' Z r for each of `count` rows r of a patch, from the upper band of Z. */
void bsc_add_patch_forms(const bsc_patches *patches, const double *inverse, size_t patch,
                         const double *rows, size_t count, bsc_sum *forms);

/* r' (R'R)^-1 r. It comes from the band of the inverse, unless too much cancels there.
 * `work` holds n doubles. */
double bsc_patch_variance(const bsc_patches *patches, const bsc_factor *factor,
                          const double *inverse, size_t patch, const double *row,
                          double *work);

#endif
