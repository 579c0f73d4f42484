#include "strips.h"

#include <math.h>
#include <string.h>

#include "../kernels.h"

/* So many points of a bicubic stay in the first-level cache. */
enum { BATCH = 128 };

/* A strip is a factor's values, then its right-hand side, then its rss. It has room for
 * the last patch to run past the end. */
static size_t strip_height(const bsc_patches *patches) {
  return (patches->fast.splines + patches->fast.order - 1) * patches->slow.order;
}

size_t bsc_strip_length(const bsc_patches *patches) {
  return bsc_factor_cells(strip_height(patches), patches->entries, 1);
}

size_t bsc_strip_work(const bsc_patches *patches) {
  return bsc_strip_length(patches) + (patches->entries + 1) * BATCH;
}

bsc_status bsc_slab_locate(const bsc_patches *patches, const bsc_scatter *data,
                           bsc_span span, const bsc_slab *slab) {
  bsc_points fast;
  bsc_points slow;
  for (size_t at = span.begin; at < span.end; at += BSC_BLOCK) {
    const size_t n = bsc_min_size(BSC_BLOCK, span.end - at);
    const size_t from = slab->offset + at;
    if (bsc_locate(&data->fast.knots, data->fast.at + from, n, data->fast.outside,
                   &fast) != BSC_OK ||
        bsc_locate(&data->slow.knots, data->slow.at + from, n, data->slow.outside,
                   &slow) != BSC_OK) {
      return BSC_OUTSIDE;
    }
    for (size_t i = 0; i < n; i++) {
      slab->patch[at + i] =
          fast.interval[i] - data->fast.knots.degree +
          (slow.interval[i] - data->slow.knots.degree) * (int)patches->fast.splines;
    }
  }
  return BSC_OK;
}

void bsc_slab_sort(const bsc_patches *patches, const bsc_slab *slab) {
  const size_t length = bsc_patch_count(patches) + 2;
  memset(slab->starts, 0, length * sizeof *slab->starts);
  for (size_t i = 0; i < slab->n; i++) {
    slab->starts[slab->patch[i] + 2]++;
  }
  for (size_t p = 2; p < length; p++) {
    slab->starts[p] += slab->starts[p - 1];
  }
  for (size_t i = 0; i < slab->n; i++) {
    slab->order[slab->starts[slab->patch[i] + 1]++] = (int)i;
  }
}

/* Some of a slab's points, all in one patch. */
typedef struct {
  size_t offset, n;
  const int *index;
} batch;

static bool splines_at(const bsc_scatter_axis *axis, batch chosen, size_t first,
                       double *values) {
  const bsc_knots *const knots = &axis->knots;
  bsc_points points;
  points.n = chosen.n;
  for (size_t i = 0; i < chosen.n; i++) {
    points.x[i] = axis->at[chosen.offset + (size_t)chosen.index[i]];
    points.interval[i] = (int)first + knots->degree;
  }
  for (size_t i = 0; axis->outside == BSC_WRAP && i < chosen.n; i++) {
    double cycles = 0;
    points.x[i] = bsc_wrap(points.x[i], knots->lower, knots->upper, &cycles);
  }
  bsc_pad(&points);
  return knots->kernels->basis(knots, &points, knots->degree, 0, values);
}

/* The points' weighted rows, as reflect_rows() takes them. */
static bool write_points(const bsc_patches *patches, const bsc_scatter *data,
                         batch chosen, size_t patch, double *columns) {
  double fast[BSC_MAX_PATCH_ORDER * BATCH];
  double slow[BSC_MAX_PATCH_ORDER * BATCH];
  if (!splines_at(&data->fast, chosen, patch % patches->fast.splines, fast) ||
      !splines_at(&data->slow, chosen, patch / patches->fast.splines, slow)) {
    return false;
  }
  const size_t padded = bsc_padded(chosen.n);
  double roots[BATCH] = {0};
  double *const response = columns + patches->entries * padded;
  memset(response, 0, padded * sizeof *response);
  const double unit = sqrt(data->weight_scale);
  for (size_t i = 0; i < chosen.n; i++) {
    const size_t row = chosen.offset + (size_t)chosen.index[i];
    roots[i] = data->weights == NULL ? unit : unit * sqrt(data->weights[row]);
    response[i] =
        roots[i] > 0 ? roots[i] * ((data->z[row] - data->centre) * data->z_scale) : 0;
  }
  const bsc_kernels *const kernels = patches->kernels;
  kernels->multiply_columns(roots, fast, patches->fast.order, padded, fast);
  for (size_t a = 0; a < patches->fast.order; a++) {
    kernels->multiply_columns(fast + a * padded, slow, patches->slow.order, padded,
                              columns + a * patches->slow.order * padded);
  }
  return true;
}

static size_t rows_of_strip(const bsc_patches *patches, const double *strip, size_t i,
                            double *rows, double *rhs) {
  const size_t entries = patches->entries;
  size_t count = 0;
  for (size_t b = 0; b < patches->slow.order; b++) {
    const size_t at = i * patches->slow.order + b;
    if (strip[at * entries] != 0) {
      memset(rows + count * entries, 0, b * sizeof *rows);
      memcpy(rows + count * entries + b, strip + at * entries,
             (entries - b) * sizeof *rows);
      rhs[count++] = strip[strip_height(patches) * entries + at];
    }
  }
  return count;
}

size_t bsc_strip_rows(const bsc_patches *patches, const double *strips, size_t patch,
                      double *rows, double *rhs) {
  const size_t s = patch / patches->fast.splines;
  return s < bsc_strip_count(patches)
             ? rows_of_strip(patches, strips + s * bsc_strip_length(patches),
                             patch % patches->fast.splines, rows, rhs)
             : 0;
}

/* The same for what earlier slabs left in patch i. Returns the padded number of rows. */
static size_t write_earlier(const bsc_patches *patches, const double *strip, size_t i,
                            double *columns) {
  double rows[BSC_MAX_PATCH_ORDER * BSC_MAX_PATCH];
  double rhs[BSC_MAX_PATCH_ORDER];
  const size_t entries = patches->entries;
  const size_t count = rows_of_strip(patches, strip, i, rows, rhs);
  const size_t padded = bsc_padded(count);
  memset(columns, 0, (entries + 1) * padded * sizeof *columns);
  for (size_t r = 0; r < count; r++) {
    for (size_t e = 0; e < entries; e++) {
      columns[e * padded + r] = rows[r * entries + e];
    }
    columns[entries * padded + r] = rhs[r];
  }
  return padded;
}

/* Rows must arrive in order, so the strip starts afresh and takes its old rows in turn.
 */
bsc_status bsc_strip_absorb(const bsc_patches *patches, const bsc_scatter *data,
                            const bsc_slab *slab, size_t s, double *work,
                            double *strips) {
  const size_t length = bsc_strip_length(patches);
  const size_t height = strip_height(patches);
  const int *const starts = slab->starts + s * patches->fast.splines;
  if (starts[0] == starts[patches->fast.splines]) {
    return BSC_OK;
  }
  double *const strip = strips + s * length;
  double *const columns = work;
  double *const earlier = work + (patches->entries + 1) * BATCH;
  memcpy(earlier, strip, length * sizeof *strip);
  memset(strip, 0, length * sizeof *strip);
  const bsc_factor factor = bsc_factor_in(strip, height, patches->entries, 1);
  *factor.rss = earlier[length - 1];
  for (size_t i = 0; i < patches->fast.splines; i++) {
    const size_t first = i * patches->slow.order;
    const size_t padded = write_earlier(patches, earlier, i, columns);
    if (padded > 0) {
      patches->kernels->reflect_rows(&factor, first, columns, padded);
    }
    for (int at = starts[i]; at < starts[i + 1]; at += BATCH) {
      const batch chosen = {slab->offset,
                            bsc_min_size(BATCH, (size_t)(starts[i + 1] - at)),
                            slab->order + at};
      if (!write_points(patches, data, chosen, i + s * patches->fast.splines, columns)) {
        return BSC_OVERFLOW;
      }
      patches->kernels->reflect_rows(&factor, first, columns, bsc_padded(chosen.n));
    }
  }
  return BSC_OK;
}

double bsc_strips_rss(const bsc_patches *patches, const double *strips) {
  double rss = 0;
  for (size_t s = 1; s <= bsc_strip_count(patches); s++) {
    rss += strips[s * bsc_strip_length(patches) - 1];
  }
  return rss;
}
