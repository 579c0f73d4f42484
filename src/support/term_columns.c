/* From a term to the B-splines, scales and reflections that make its columns. */
#include <math.h>

#include "../core/basis/sequence.h"
#include "arguments.h"
#include "kernels.h"
#include "knots.h"
#include "memory.h"
#include "term.h"
#include "unpack.h"

static void require_tame_knots(const model_term *term, const double *t, size_t count) {
  const double *const interior = doubles_of(term->interior);
  for (size_t i = 0; i < length_of(term->interior); i++) {
    if (!(interior[i] > term->boundary[0] && interior[i] < term->boundary[1])) {
      CALL_R("check_strictly_inside", r_value(term->interior),
             r_numbers(term->boundary, 2));
    }
  }
  size_t position = 0;
  const size_t order = (size_t)term->degree + 1;
  if (bsc_knots_check(t + order, count - 2 * order, most_repeats(term), &position) !=
      BSC_OK) {
    CALL_R("abort_repeated_knot", r_value(term->interior), r_number(t[order + position]),
           r_number((double)most_repeats(term)));
  }
  /* Continuing periodic knots can round distinct ones together. */
  require_no_overflow(bsc_knots_check(t, count, order, &position));
}

static bsc_knots checked_knots(const model_term *term, int degree) {
  const size_t count = bsc_sequence_length(length_of(term->interior), degree);
  double *const t = scratch(count, sizeof *t);
  fill_sequence(term->interior, term->boundary, degree, term->periodic, t);
  require_span(t, count, "x");
  if (needs_tame_knots(term) && degree == term->degree) {
    require_tame_knots(term, t, count);
  }
  return bsc_term_knots(kernels_in_use(), t, (int)count, degree,
                        fmin(term->boundary[0], term->boundary[1]),
                        fmax(term->boundary[0], term->boundary[1]));
}

/* The area under each column's B-spline. */
static double *column_areas(const bsc_basis *basis) {
  const size_t width = (size_t)bsc_basis_width(basis);
  const int degree = basis->knots.degree;
  const double *const t = basis->knots.t + (basis->beyond == BSC_PERIODIC ? degree : 0);
  double *const areas = scratch(width, sizeof *areas);
  for (size_t j = 0; j < width; j++) {
    areas[j] = (t[j + (size_t)degree + 1] - t[j]) / (degree + 1);
  }
  return areas;
}

/* What multiplies each B-spline's values, or its shares of area; NULL for nothing. */
static double *column_scale(const model_term *term, const bsc_basis *basis) {
  const bool integrates = *basis->derivs == BSC_AREA;
  double *const scale = integrates || has_unit_area(term) ? column_areas(basis) : NULL;
  for (int j = 0; has_unit_area(term) && j < bsc_basis_width(basis); j++) {
    scale[j] = integrates ? 1 : 1 / scale[j];
  }
  return scale;
}

/* An I-spline is the sum of the B-splines of the next degree from its own on, so a
 * C-spline is the sum of their integrals. Its derivatives are I- and M-splines. */
static void make_csplines(const model_term *term, bsc_dense *dense, int *order) {
  bsc_basis raised = bsc_bs_basis(checked_knots(term, term->degree + 1));
  const size_t width = (size_t)bsc_basis_width(&raised);
  const double *const areas = column_areas(&raised);
  double *const to_one = scratch(width, sizeof *to_one);
  long double tail = 0;
  for (size_t j = width; j-- > 0;) {
    tail += areas[j];
    to_one[j] = term->scale ? 1 / (double)tail : 1;
  }
  if (term->derivs == 0) {
    *order = BSC_AREA;
    raised.derivs = order;
    raised.dropped = dense->basis.dropped + 1;
    *dense = (bsc_dense){.basis = raised, .scale = areas, .tail_scale = to_one};
    return;
  }
  *order = term->derivs - 2;
  double *const scale = column_scale(term, &dense->basis);
  for (size_t j = 0; scale != NULL && j + 1 < width; j++) {
    scale[j] *= to_one[j + 1];
  }
  dense->scale = scale;
}

static bsc_basis family_basis(const model_term *term) {
  const bsc_knots knots = checked_knots(term, term->degree);
  if (term->periodic) {
    require_intact(!bsc_knots_are_flat(&knots) &&
                   (term->family == FAMILY_BS || term->family == FAMILY_MSPLINE));
    bsc_basis basis = bsc_plain_basis(knots);
    basis.beyond = BSC_PERIODIC;
    return basis;
  }
  require_intact(term->family != FAMILY_NS || term->degree == 3);
  return term->family == FAMILY_NS ? bsc_ns_basis(knots) : bsc_bs_basis(knots);
}

bsc_dense term_columns(const model_term *term, size_t n_points) {
  if (term->family != FAMILY_BS || has_extension(term)) {
    require_width(term);
  }
  require_basis_size(term_width(term));
  if (term_width(term) < 1) {
    call_package("abort_no_column", NULL, 0);
  }
  int *const order = scratch(1, sizeof *order);
  bsc_dense dense = {.basis = family_basis(term)};
  dense.basis.derivs = order;
  dense.basis.dropped = dropped_columns(term);
  if (term->family == FAMILY_CSPLINE) {
    make_csplines(term, &dense, order);
  } else {
    *order = term->derivs - (term->integral || term->family == FAMILY_ISPLINE);
    dense.scale = column_scale(term, &dense.basis);
  }
  prepare_search(&dense.basis.knots, n_points);
  if (*order == BSC_AREA) {
    double *const origin = scratch((size_t)bsc_basis_width(&dense.basis), sizeof *origin);
    require_no_overflow(bsc_dense_find_origin(&dense.basis, origin));
    dense.origin = origin;
  }
  if (term->knot_values) {
    const size_t size = (size_t)bsc_basis_width(&dense.basis);
    dense.cardinal = (bsc_band){size, BSC_CARDINAL_WIDTH, scratch(size, sizeof(int)),
                                scratch(size * BSC_CARDINAL_WIDTH, sizeof(double))};
    require_no_overflow(bsc_cardinal_factor(&dense.basis.knots, &dense.cardinal));
  } else if (term->family == FAMILY_NS) {
    bsc_natural_reflections(&dense.basis, term->boundary[0] > term->boundary[1],
                            dense.reflections);
  }
  return dense;
}
