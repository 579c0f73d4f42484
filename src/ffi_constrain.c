/* Banded least squares under conditions. */
#include "core/band/programme.h"
#include "ffi.h"

static SEXP copy_of(SEXP x, size_t n) {
  const double *const values = doubles_of_length(x, n);
  SEXP copy = new_vector(REALSXP, n);
  for (size_t i = 0; i < n; i++) {
    REAL(copy)[i] = values[i];
  }
  return copy;
}

/* Takes a search on from `start`, `slacks` and `multipliers`, and returns those and
 * whether it has ended, or a failure. Column i of `normals` is a condition's row from
 * column first[i] on (from 1, sorted). */
SEXP ffi_constrain(SEXP band, SEXP rhs, SEXP first, SEXP normals, SEXP bounds, SEXP equal,
                   SEXP weights, SEXP start, SEXP slacks, SEXP multipliers, SEXP pause) {
  enum { CELLS_BETWEEN_INTERRUPTS = 1 << 20 };
  require_intact(Rf_isMatrix(band) && Rf_nrows(band) > 0 && Rf_ncols(band) > 0);
  const size_t n = (size_t)Rf_ncols(band);
  const size_t width = (size_t)Rf_nrows(band);
  const size_t count = length_of(first);
  const int *const from_one = ints_of_length(first, count);
  int *const from_zero = INTEGER(PROTECT(new_vector(INTSXP, count)));
  for (size_t i = 0; i < count; i++) {
    require_intact(from_one[i] >= (i == 0 ? 1 : from_one[i - 1]) &&
                   (size_t)from_one[i] <= n);
    from_zero[i] = from_one[i] - 1;
  }
  const bsc_programme programme = {
      kernels_in_use(),
      {n, width, (double *)doubles_of(band), (double *)doubles_of_length(rhs, n), 0},
      {count, width, from_zero, (double *)doubles_of_length(normals, count * width)},
      doubles_of_length(bounds, count),
      ints_of_length(equal, count),
      doubles_of_length(weights, count),
      doubles_of_length(pause, 1)[0]};
  SEXP parts[4];
  parts[0] = PROTECT(copy_of(start, n));
  parts[1] = PROTECT(copy_of(slacks, count));
  parts[2] = PROTECT(copy_of(multipliers, count));
  double *const slack = REAL(parts[1]);
  double *const multiplier = REAL(parts[2]);
  double *const work = REAL(PROTECT(new_vector(REALSXP, bsc_search_work(&programme))));
  bsc_condition *const conditions = (bsc_condition *)REAL(
      PROTECT(new_vector(REALSXP, count * (sizeof(bsc_condition) / sizeof(double)))));
  for (size_t i = 0; i < count; i++) {
    conditions[i] = (bsc_condition){.slack = slack[i], .multiplier = multiplier[i]};
  }
  bsc_search search = bsc_search_start(&programme, REAL(parts[0]), work, conditions);
  const size_t rows = CELLS_BETWEEN_INTERRUPTS / (width * width) + 1;
  while (bsc_search_advance(&programme, &search, rows)) {
    R_CheckUserInterrupt();
  }
  for (size_t i = 0; i < count; i++) {
    slack[i] = conditions[i].slack;
    multiplier[i] = conditions[i].multiplier;
  }
  parts[3] = PROTECT(Rf_ScalarLogical(search.stage == BSC_SOLVED));
  static const char *const names[] = {"coef", "slack", "multiplier", "is_solved"};
  SEXP result =
      search.stage == BSC_STUCK ? failure(BSC_SINGULAR, 0) : named_list(4, names, parts);
  UNPROTECT(7);
  return result;
}
