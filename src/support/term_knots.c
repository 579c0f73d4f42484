/* Places a term's interior knots at quantiles of its points. */
#include <math.h>

#include "../core/basis/sequence.h"
#include "arguments.h"
#include "knots.h"
#include "memory.h"
#include "quantile.h"
#include "term.h"
#include "unpack.h"

static size_t count_knots(const model_term *term, SEXP df) {
  const int fixed = fixed_columns(term);
  if (Rf_isNull(df)) {
    return term->periodic ? (size_t)bsc_clamp_int(term->degree, 1, BSC_MAX_DEGREE) : 0;
  }
  double columns = plain_number(df);
  if (!isfinite(columns) || columns != ceil(columns)) {
    columns = Rf_asReal(CALL_R("as_whole_df", r_value(df)));
  }
  require_basis_size(columns);
  const int least = term->periodic ? 1 : fixed;
  if (columns < least) {
    CALL_R("warn_df_too_small", r_number(least));
    columns = least;
  }
  return (size_t)(columns - fixed);
}

static SEXP wrapped_points(SEXP points, const double ends[2]) {
  const size_t n = length_of(points);
  SEXP wrapped = copy_of_doubles(doubles_of(points), n);
  double *const x = REAL(wrapped);
  for (size_t i = 0; i < n; i++) {
    double cycles = 0;
    if (x[i] < ends[0] || x[i] >= ends[1]) {
      x[i] = bsc_wrap(x[i], ends[0], ends[1], &cycles);
    }
  }
  return wrapped;
}

static bool are_tame(const double *knots, size_t count, size_t order,
                     const double ends[2]) {
  for (size_t i = 0; i < count; i++) {
    if (knots[i] <= ends[0] || knots[i] >= ends[1] ||
        (i >= order && knots[i] == knots[i - order])) {
      return false;
    }
  }
  return true;
}

/* Quantiles of the distinct values, the boundary among them, cannot coincide. */
static SEXP spread_knots(SEXP points, size_t count, const double ends[2]) {
  const double *const x = doubles_of(points);
  double *const values = scratch(length_of(points) + 2, sizeof *values);
  size_t n = 0;
  values[n++] = ends[0];
  values[n++] = ends[1];
  for (size_t i = 0; i < length_of(points); i++) {
    if (x[i] > ends[0] && x[i] < ends[1] && x[i] != values[n - 1]) {
      values[n++] = x[i];
    }
  }
  sort_knots(values, n);
  size_t distinct = 1;
  for (size_t i = 1; i < n; i++) {
    if (values[i] > values[distinct - 1]) {
      values[distinct++] = values[i];
    }
  }
  SEXP knots = quantiles(PROTECT(copy_of_doubles(values, distinct)), count, ends);
  UNPROTECT(1);
  return knots;
}

/* Deals with the quantiles that ties have put on a boundary, or on each other. */
static SEXP untie_knots(const model_term *term, SEXP points, SEXP placed,
                        const double ends[2]) {
  double *const knots = REAL(placed);
  const size_t count = length_of(placed);
  const bool piled[] = {knots[count - 1] == ends[0], knots[0] == ends[1]};
  const bool shoved = !piled[0] && !piled[1] && bsc_shove_inside(knots, count, ends);
  if (needs_tame_knots(term) && !are_tame(knots, count, most_repeats(term), ends)) {
    SEXP spread = PROTECT(spread_knots(points, count, ends));
    call_package(are_tame(REAL(spread), count, most_repeats(term), ends)
                     ? "warn_knots_spread"
                     : "abort_no_room_for_knots",
                 NULL, 0);
    UNPROTECT(1);
    return spread;
  }
  if (shoved) {
    call_package("warn_knots_shoved", NULL, 0);
  }
  for (int side = 0; side < 2; side++) {
    if (piled[side]) {
      CALL_R(term->family == FAMILY_NS ? "abort_knots_piled" : "warn_knots_piled",
             r_text(side == 0 ? "left" : "right"));
    }
  }
  return placed;
}

SEXP place_knots(const model_term *term, SEXP points, SEXP df) {
  if (needs_tame_knots(term)) {
    require_width(term);
  }
  const size_t count = count_knots(term, df);
  if (count == 0) {
    return Rf_allocVector(REALSXP, 0);
  }
  const double ends[] = {fmin(term->boundary[0], term->boundary[1]),
                         fmax(term->boundary[0], term->boundary[1])};
  PROTECT(points = term->periodic ? wrapped_points(points, ends) : points);
  SEXP knots = PROTECT(quantiles(points, count, ends));
  if (Rf_isNull(knots)) {
    CALL_R("abort_no_point_inside", r_numbers(ends, 2));
  }
  knots = untie_knots(term, points, knots, ends);
  UNPROTECT(2);
  return knots;
}
