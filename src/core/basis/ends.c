#include "ends.h"

#include <limits.h>
#include <math.h>

bsc_knots bsc_term_knots(const bsc_kernels *kernels, const double *t, int count,
                         int degree, double lower, double upper) {
  const int end = count - degree - 1;
  const int from = bsc_last_at_or_below(t, degree, end - 1, lower);
  const int to = bsc_last_at_or_below(t, from + 1, end, upper);
  bsc_knots knots = bsc_knots_over(kernels, t, count, degree, from, to);
  knots.upper = upper;
  return knots;
}

/* Where degree + 1 knots pile up to the end t[end], the last B-spline that starts
 * before t[end - degree] is 1 there, even if it has no width. */
static int unit_at_pile(const bsc_knots *knots, int end) {
  const int start = end - knots->degree;
  return start > 0 && knots->t[start] == knots->t[end] ? start - 1 : -1;
}

/* More than `degree` knots beyond the right boundary make it an inner knot of the
 * whole sequence, with a piece on its right. Gives that piece, or -1. */
static int piece_right_of_boundary(const bsc_knots *knots) {
  const int end = bsc_spline_count(knots);
  return knots->t[end] > knots->upper
             ? bsc_last_at_or_below(knots->t, knots->first, end - 1, knots->upper)
             : -1;
}

bsc_basis bsc_bs_basis(bsc_knots knots) {
  bsc_basis basis = bsc_plain_basis(knots);
  const int degree = knots.degree;
  if (degree == 0 && !bsc_knots_are_flat(&knots)) {
    return basis;
  }
  const int right = piece_right_of_boundary(&knots);
  basis.unit_at_upper =
      right >= 0 ? right - degree : unit_at_pile(&knots, bsc_spline_count(&knots));
  /* Extrapolation continues the piece a quarter of the way to knot degree + 2, which
   * lies outside if enough knots do. */
  if (knots.t[degree + 1] < knots.lower) {
    const double pivot = 0.75 * knots.lower + 0.25 * knots.t[degree + 1];
    basis.interval_below = bsc_last_at_or_below(knots.t, degree, knots.first, pivot);
  }
  return basis;
}

bsc_basis bsc_ns_basis(bsc_knots knots) {
  bsc_basis basis = bsc_plain_basis(knots);
  basis.beyond = BSC_LINEAR;
  const int right = piece_right_of_boundary(&knots);
  if (right >= 0) {
    basis.seam = (bsc_seam){knots.upper, right, INT_MAX};
  }
  return basis;
}

bsc_basis bsc_design_basis(const bsc_kernels *kernels, const double *t, int count,
                           int degree, bool outer) {
  const int inner_end = count - degree - 1;
  const int end = outer && t[inner_end] < t[count - 1] ? count - 1 : inner_end;
  const int from = !outer && degree < end && t[degree] < t[end] ? degree : 0;
  bsc_basis basis = bsc_plain_basis(bsc_knots_over(kernels, t, count, degree, from, end));
  basis.beyond = BSC_ZERO;
  basis.unit_at_upper = unit_at_pile(&basis.knots, end);
  /* Outer points make the inner end an ordinary knot. Whatever is continuous there
   * still comes from the left, so that its bits do not depend on the other points. */
  if (outer && t[0] < t[inner_end] && t[inner_end] < t[end]) {
    const int left = bsc_last_below(t, 0, end, t[inner_end]);
    const int repeats = bsc_last_at_or_below(t, 0, end, t[inner_end]) - left;
    basis.seam = (bsc_seam){t[inner_end], left, degree - repeats};
  }
  return basis;
}

void bsc_reflect(const bsc_reflection *reflection, double *vector) {
  double overlap = 0;
  for (int i = 0; i < reflection->size; i++) {
    overlap += reflection->v[i] * vector[reflection->column[i]];
  }
  for (int i = 0; i < reflection->size; i++) {
    vector[reflection->column[i]] -= overlap * reflection->v[i];
  }
}

/* The place of a column among the reflection's entries; a new one is appended. */
static int entry_of(bsc_reflection *reflection, int column) {
  for (int i = 0; i < reflection->size; i++) {
    if (reflection->column[i] == column) {
      return i;
    }
  }
  reflection->column[reflection->size] = column;
  return reflection->size++;
}

/* At a clamped end, the second derivatives of the three outer B-splines are in
 * proportion 1 : -(1 + ratio) : ratio, where `ratio` compares the distances to the
 * next two knots. `inward` is 1 at the left end of a piece and -1 at its right end. */
static void add_curvature(const double *t, int interval, int inward, int skipped,
                          bsc_reflection *entries, double *constraint) {
  const int end = inward > 0 ? interval : interval + 1;
  const int outer = inward > 0 ? interval - 3 : interval;
  const double ratio = (t[end + inward] - t[end]) / (t[end + inward + inward] - t[end]);
  const double curvature[] = {1, -(1 + ratio), ratio};
  for (int r = 0; r < 3; r++) {
    if (outer + r * inward >= skipped) {
      constraint[entry_of(entries, outer + r * inward)] = curvature[r];
    }
  }
}

/* Makes v the reflection that moves all of v, from entry `pivot` on, into that entry. */
static void make_reflection(double *v, int pivot) {
  double squares = 0;
  for (int i = 0; i < BSC_REFLECTION_SIZE; i++) {
    v[i] = i < pivot ? 0 : v[i];
    squares += v[i] * v[i];
  }
  const double length = v[pivot] < 0 ? -sqrt(squares) : sqrt(squares);
  v[pivot] += length;
  const double norm = sqrt(length * v[pivot]);
  for (int i = 0; i < BSC_REFLECTION_SIZE; i++) {
    v[i] /= norm;
  }
}

void bsc_natural_reflections(const bsc_basis *basis, bool swapped,
                             bsc_reflection reflections[2]) {
  const bsc_knots *const knots = &basis->knots;
  const int skipped = basis->dropped - 2;
  bsc_reflection entries = {.size = 2, .column = {skipped, skipped + 1}};
  double constraint[2][BSC_REFLECTION_SIZE] = {{0}};
  add_curvature(knots->t, knots->first, 1, skipped, &entries, constraint[swapped]);
  const bool on_seam = !isnan(basis->seam.x);
  add_curvature(knots->t, on_seam ? basis->seam.interval : knots->last, on_seam ? 1 : -1,
                skipped, &entries, constraint[!swapped]);

  make_reflection(constraint[0], 0);
  double overlap = 0;
  for (int i = 0; i < entries.size; i++) {
    overlap += constraint[0][i] * constraint[1][i];
  }
  for (int i = 0; i < entries.size; i++) {
    constraint[1][i] -= overlap * constraint[0][i];
  }
  make_reflection(constraint[1], 1);

  for (int which = 0; which < 2; which++) {
    bsc_reflection *const reflection = reflections + which;
    reflection->size = 0;
    for (int i = 0; i < entries.size; i++) {
      if (constraint[which][i] != 0) {
        reflection->v[entry_of(reflection, entries.column[i])] = constraint[which][i];
      }
    }
  }
}
