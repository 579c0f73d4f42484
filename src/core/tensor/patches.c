#include "patches.h"

#include <math.h>
#include <string.h>

#include "../kernels.h"

static size_t unknown_at(const bsc_patch_axis *axis, size_t spline) {
  return (size_t)axis->unknown[bsc_min_size(spline, axis->splines - 1)] - 1;
}

/* The unknowns that the B-splines from `first` on lie among. */
static bsc_span unknowns_from(const bsc_patch_axis *axis, size_t first) {
  bsc_span span = {axis->size, 0};
  for (size_t a = 0; a < axis->order; a++) {
    const size_t unknown = unknown_at(axis, first + a);
    span.begin = bsc_min_size(span.begin, unknown);
    span.end = unknown < span.end ? span.end : unknown + 1;
  }
  return span;
}

static size_t widest_gap(const bsc_patch_axis *axis) {
  size_t widest = 0;
  for (size_t i = 0; i < axis->splines; i++) {
    const bsc_span span = unknowns_from(axis, i);
    widest = span.end - span.begin > widest ? span.end - span.begin : widest;
  }
  return widest - 1;
}

bsc_patches bsc_patches_of(const bsc_kernels *kernels, bsc_patch_axis fast,
                           bsc_patch_axis slow) {
  return (bsc_patches){.kernels = kernels,
                       .fast = fast,
                       .slow = slow,
                       .n = fast.size * slow.size,
                       .width = widest_gap(&fast) + fast.size * widest_gap(&slow) + 1,
                       .entries = fast.order * slow.order};
}

void bsc_patch_columns(const bsc_patches *patches, size_t patch, size_t *columns) {
  const size_t i = patch % patches->fast.splines;
  const size_t s = patch / patches->fast.splines;
  for (size_t a = 0; a < patches->fast.order; a++) {
    for (size_t b = 0; b < patches->slow.order; b++) {
      *columns++ = unknown_at(&patches->fast, i + a) +
                   patches->fast.size * unknown_at(&patches->slow, s + b);
    }
  }
}

static size_t least_column(const bsc_patches *patches, size_t patch) {
  return unknowns_from(&patches->fast, patch % patches->fast.splines).begin +
         unknowns_from(&patches->slow, patch / patches->fast.splines).begin *
             patches->fast.size;
}

void bsc_sort_patches(const bsc_patches *patches, size_t *starts, size_t *order) {
  const size_t count = bsc_patch_count(patches);
  for (size_t patch = 0; patch < count; patch++) {
    starts[least_column(patches, patch) + 2]++;
  }
  for (size_t c = 2; c < patches->n + 2; c++) {
    starts[c] += starts[c - 1];
  }
  for (size_t patch = 0; patch < count; patch++) {
    order[starts[least_column(patches, patch) + 1]++] = patch;
  }
}

void bsc_patch_product(const bsc_patches *patches, const double *fast, const double *slow,
                       double *row) {
  for (size_t a = 0; a < patches->fast.order; a++) {
    for (size_t b = 0; b < patches->slow.order; b++) {
      *row++ = fast[a] * slow[b];
    }
  }
}

void bsc_add_patch_forms(const bsc_patches *patches, const double *inverse, size_t patch,
                         const double *rows, size_t count, bsc_sum *forms) {
  const size_t entries = patches->entries;
  size_t columns[BSC_MAX_PATCH] = {0};
  bsc_patch_columns(patches, patch, columns);
  for (size_t e = 0; e < entries; e++) {
    double before[BSC_MAX_PATCH];
    for (size_t f = 0; f < e; f++) {
      const size_t least = bsc_min_size(columns[e], columns[f]);
      before[f] = inverse[least * patches->width + (columns[e] + columns[f] - 2 * least)];
    }
    const double diagonal = inverse[columns[e] * patches->width];
    for (size_t r = 0; r < count; r++) {
      const double *const row = rows + r * entries;
      double sum = 0;
      for (size_t f = 0; f < e; f++) {
        sum += before[f] * row[f];
      }
      forms[r].value += row[e] * (2 * sum + row[e] * diagonal);
      forms[r].magnitude += row[e] * row[e] * fabs(diagonal);
    }
  }
}

double bsc_patch_variance(const bsc_patches *patches, const bsc_factor *factor,
                          const double *inverse, size_t patch, const double *row,
                          double *work) {
  bsc_sum form = {0, 0};
  bsc_add_patch_forms(patches, inverse, patch, row, 1, &form);
  if (form.value >= 1e-5 * form.magnitude) {
    return form.value;
  }
  size_t columns[BSC_MAX_PATCH] = {0};
  bsc_patch_columns(patches, patch, columns);
  memset(work, 0, factor->n * sizeof *work);
  for (size_t e = 0; e < patches->entries; e++) {
    work[columns[e]] += row[e];
  }
  double squares = 0;
  for (size_t c = least_column(patches, patch); c < factor->n; c++) {
    const double *const pivot = factor->values + c * factor->width;
    const double solved = work[c] / pivot[0];
    squares += solved * solved;
    patches->kernels->add_multiple(work + c, -solved, pivot,
                                   bsc_min_size(factor->width, factor->n - c));
  }
  return squares;
}
