#include "basis.h"

#include <math.h>

#include "../kernels.h"

bsc_basis bsc_plain_basis(bsc_knots knots) {
  static const int values = 0;
  return (bsc_basis){.knots = knots,
                     .beyond = BSC_POLYNOMIAL,
                     .derivs = &values,
                     .n_derivs = 1,
                     .seam = {.x = NAN},
                     .interval_below = knots.first,
                     .unit_at_upper = -1};
}

static inline int deriv_at(const bsc_basis *basis, size_t i) {
  return basis->derivs[basis->n_derivs == 1 ? 0 : i % basis->n_derivs];
}

static inline bool is_unit_row(const bsc_basis *basis, const double *x, size_t i) {
  return basis->unit_at_upper >= 0 && x[i] == basis->knots.upper &&
         deriv_at(basis, i) == 0;
}

static bsc_status locate_wrapped(const bsc_knots *knots, const double *x, size_t n,
                                 bsc_rows *rows) {
  double wrapped[BSC_BLOCK];
  for (size_t i = 0; i < n; i++) {
    rows->cycles[i] = 0;
    wrapped[i] =
        isnan(x[i]) ? x[i] : bsc_wrap(x[i], knots->lower, knots->upper, rows->cycles + i);
    if (isnan(wrapped[i]) && !isnan(x[i])) {
      return BSC_OVERFLOW;
    }
  }
  return bsc_locate(knots, wrapped, n, BSC_CLAMP, &rows->points);
}

static void choose_special_pieces(const bsc_basis *basis, size_t at, bsc_points *points) {
  for (size_t i = 0; i < points->n; i++) {
    if (points->x[i] < basis->knots.lower) {
      points->interval[i] = basis->interval_below;
    } else if (points->x[i] == basis->seam.x &&
               deriv_at(basis, at + i) <= basis->seam.max_deriv) {
      points->interval[i] = basis->seam.interval;
    }
  }
  bsc_pad(points);
}

bsc_status bsc_basis_locate(const bsc_basis *basis, const double *x, size_t at, size_t n,
                            bsc_rows *rows) {
  const bsc_knots *const knots = &basis->knots;
  bsc_points *const points = &rows->points;
  const bsc_outside outside =
      basis->beyond == BSC_POLYNOMIAL ? BSC_EXTRAPOLATE : BSC_CLAMP;
  const bsc_status status = basis->beyond == BSC_PERIODIC
                                ? locate_wrapped(knots, x + at, n, rows)
                                : bsc_locate(knots, x + at, n, outside, points);
  if (status != BSC_OK) {
    return status;
  }
  if (!isnan(basis->seam.x) || basis->interval_below != knots->first) {
    choose_special_pieces(basis, at, points);
  }
  const int degree = knots->degree;
  for (size_t i = 0; i < points->padded; i += BSC_MAX_LANES) {
    for (size_t lane = 0; lane < BSC_MAX_LANES; lane++) {
      rows->start[i + lane] = points->interval[i + lane] - degree;
    }
  }
  const bool zeroes = basis->beyond == BSC_ZERO && bsc_has_outside(knots, points);
  if (zeroes || points->extent.has_missing || basis->unit_at_upper >= 0) {
    for (size_t i = 0; i < n; i++) {
      if (isnan(x[at + i]) || (zeroes && !bsc_is_inside(knots, x[at + i]))) {
        rows->start[i] = -(degree + 1);
      } else if (is_unit_row(basis, x, at + i)) {
        rows->start[i] = basis->unit_at_upper;
      }
    }
  }
  return BSC_OK;
}

static bool evaluate_order(const bsc_knots *knots, const bsc_points *points, int deriv,
                           double *values) {
  if (bsc_knots_are_flat(knots)) {
    deriv = knots->degree + 1;
  }
  return deriv == BSC_AREA
             ? knots->kernels->areas(knots, points, values)
             : knots->kernels->basis(knots, points, knots->degree, deriv, values);
}

/* Evaluates the block once for each order of derivative that some point wants. */
static bool evaluate_mixed_orders(const bsc_basis *basis, size_t at, bsc_rows *rows) {
  const bsc_points *const points = &rows->points;
  const int order = basis->knots.degree + 1;
  int wants[BSC_BLOCK];
  bool is_wanted[BSC_MAX_ORDER + 1] = {false};
  const size_t n = points->n;
  for (size_t i = 0; i < n; i++) {
    wants[i] = bsc_clamp_int(deriv_at(basis, at + i), 0, order);
    is_wanted[wants[i]] = true;
  }
  double values[BSC_BLOCK_CELLS];
  for (int deriv = 0; deriv <= order; deriv++) {
    if (!is_wanted[deriv]) {
      continue;
    }
    if (!evaluate_order(&basis->knots, points, deriv, values)) {
      return false;
    }
    for (size_t i = 0; i < n; i++) {
      for (size_t r = 0; wants[i] == deriv && r < (size_t)order; r++) {
        rows->values[r * points->padded + i] = values[r * points->padded + i];
      }
    }
  }
  return true;
}

/* Points outside were evaluated at the nearer end. This adds the Taylor terms of the
 * higher orders, up to the slope: for an area, h B + h^2 B' / 2 over the whole area. */
static bool extend_linearly(const bsc_basis *basis, const double *x, bsc_rows *rows) {
  const bsc_knots *const knots = &basis->knots;
  const bsc_points *const points = &rows->points;
  const int deriv = basis->derivs[0];
  const int order = knots->degree + 1;
  double higher[2][BSC_BLOCK_CELLS];
  for (int m = deriv + 1; m <= 1; m++) {
    evaluate_order(knots, points, m, higher[m]);
  }
  bool finite = true;
  for (size_t i = 0; i < points->n; i++) {
    const double h = x[i] - points->x[i];
    for (int r = 0; fabs(h) > 0 && r < order; r++) {
      const size_t cell = (size_t)r * points->padded + i;
      if (deriv == BSC_AREA) {
        const double *const t = knots->t + rows->start[i] + r;
        const double gained = h * (higher[0][cell] + h / 2 * higher[1][cell]);
        rows->values[cell] += gained / (t[order] - t[0]) * order;
      } else if (deriv == 0) {
        rows->values[cell] += h * higher[1][cell];
      } else if (deriv > 1) {
        rows->values[cell] = 0;
      }
      finite = finite && isfinite(rows->values[cell]);
    }
  }
  return finite;
}

bsc_status bsc_basis_rows(const bsc_basis *basis, const double *x, size_t at, size_t n,
                          bsc_rows *rows) {
  const bsc_status status = bsc_basis_locate(basis, x, at, n, rows);
  if (status != BSC_OK) {
    return status;
  }
  const bsc_knots *const knots = &basis->knots;
  const bsc_points *const points = &rows->points;
  bool finite = basis->n_derivs == 1
                    ? evaluate_order(knots, points, basis->derivs[0], rows->values)
                    : evaluate_mixed_orders(basis, at, rows);
  if (finite && basis->beyond == BSC_LINEAR && bsc_has_outside(knots, points)) {
    finite = extend_linearly(basis, x + at, rows);
  }
  for (size_t i = 0; basis->unit_at_upper >= 0 && i < points->n; i++) {
    for (int r = 0; is_unit_row(basis, x, at + i) && r <= knots->degree; r++) {
      rows->values[(size_t)r * points->padded + i] = r == 0;
    }
  }
  return finite ? BSC_OK : BSC_OVERFLOW;
}
