#include "local.h"

#include <math.h>

#include "../kernels.h"

/* TG04 counts the last knot as past the end, unless it is repeated. */
static inline bool is_past_end(const bsc_local *local, double x) {
  const bsc_knots *const knots = &local->knots;
  return x > knots->upper || (x == knots->upper && local->side == BSC_RIGHT &&
                              knots->last == knots->count - 2);
}

static inline double whole_integral(const bsc_local *local, int j) {
  const int order = local->knots.degree + 1;
  const double *const t = local->knots.t + j;
  return (local->norm == BSC_NORM_N ? t[order] - t[0] : 1) / order;
}

/* Writes a block of N B-splines, or of their areas, in the norm asked for. */
static void write_columns(const bsc_local *local, const bsc_points *points,
                          const double *values, bool areas, double *out) {
  const int order = local->knots.degree + 1;
  const int splines = bsc_spline_count(&local->knots);
  const double *const t = local->knots.t;
  const bool divide = local->norm == BSC_NORM_M;
  for (int r = 0; r < order; r++) {
    const double *const from = values + (size_t)r * points->padded;
    double *const to = out + (size_t)r * local->n;
    for (size_t i = 0; i < points->n; i++) {
      const int j = points->interval[i] - order + 1 + r;
      if (j < 0 || j >= splines) {
        to[i] = 0;
      } else if (areas) {
        to[i] = from[i] * whole_integral(local, j);
      } else {
        to[i] = divide ? from[i] / (t[j + order] - t[j]) : from[i];
      }
    }
  }
}

static void set_row(const bsc_local *local, double *matrix, size_t i, double first,
                    double rest) {
  for (int r = 0; matrix != NULL && r <= local->knots.degree; r++) {
    matrix[(size_t)r * local->n + i] = r == 0 ? first : rest;
  }
}

static void apply_edge_rules(const bsc_local *local, size_t i) {
  const bsc_knots *const knots = &local->knots;
  const double x = local->x[i];
  if (isnan(x)) {
    local->interval[i] = local->missing_interval;
    set_row(local, local->values, i, local->missing, local->missing);
    set_row(local, local->integrals, i, local->missing, local->missing);
  } else if (x < knots->lower || is_past_end(local, x)) {
    const bool past = x >= knots->lower;
    const double whole = past ? whole_integral(local, bsc_spline_count(knots) - 1) : 0;
    local->interval[i] = past ? knots->count : 1;
    set_row(local, local->values, i, 0, 0);
    set_row(local, local->integrals, i, whole, 0);
  }
}

static bool fill_block(const bsc_local *local, const bsc_points *points, size_t at) {
  const bsc_knots *const knots = &local->knots;
  double values[BSC_BLOCK_CELLS];
  for (size_t i = 0; i < points->n; i++) {
    local->interval[at + i] = points->interval[i] + 1;
  }
  if (local->values != NULL) {
    knots->kernels->basis(knots, points, knots->degree, local->deriv, values);
    write_columns(local, points, values, false, local->values + at);
  }
  if (local->integrals != NULL) {
    if (!knots->kernels->areas(knots, points, values)) {
      return false;
    }
    write_columns(local, points, values, true, local->integrals + at);
  }
  for (int r = 0; local->values != NULL && r <= knots->degree; r++) {
    const double *const column = local->values + (size_t)r * local->n + at;
    if (!bsc_all_finite(knots->kernels, column, points->n)) {
      return false;
    }
  }
  return true;
}

bsc_status bsc_local_fill(const bsc_local *local, bsc_span span) {
  const bsc_knots *const knots = &local->knots;
  bsc_points points;
  for (size_t at = span.begin; at < span.end; at += points.n) {
    const size_t n = bsc_block_length(knots->degree, span.end - at);
    bsc_locate(knots, local->x + at, n, BSC_CLAMP, &points);
    if (local->side == BSC_LEFT) {
      bsc_take_left_limits(knots, BSC_CLAMP, &points);
    }
    if (!fill_block(local, &points, at)) {
      return BSC_OVERFLOW;
    }
    const bool at_edges = points.extent.has_missing || bsc_has_outside(knots, &points) ||
                          points.extent.greatest == knots->upper;
    for (size_t i = 0; at_edges && i < n; i++) {
      apply_edge_rules(local, at + i);
    }
  }
  return BSC_OK;
}
