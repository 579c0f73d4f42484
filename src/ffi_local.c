#include <limits.h>

#include "core/basis/local.h"
#include "ffi.h"

/* A fixed table keeps the memory independent of the number of knots. */
enum { MAX_BUCKETS = 4096 };

static bsc_status local_step(const void *context, size_t part, bsc_span span) {
  (void)part;
  return bsc_local_fill(context, span);
}

SEXP ffi_local_basis(SEXP x, SEXP knots, SEXP degree, SEXP deriv, SEXP norm) {
  static const char *const norms[] = {[BSC_NORM_N] = "N", [BSC_NORM_M] = "M"};
  const int p = int_between(degree, 0, BSC_MAX_DEGREE);
  const int count = knot_count(knots, p + 2);
  const size_t n = length_of(x);
  bsc_local local = {.knots = bsc_knots_over(kernels_in_use(), doubles_of(knots), count,
                                             p, 0, count - 1),
                     .deriv = int_between(deriv, 0, INT_MAX),
                     .norm = (bsc_norm)choice_of(norm, norms, 2),
                     .x = doubles_of(x),
                     .n = n,
                     .missing = NA_REAL,
                     .missing_interval = NA_INTEGER};
  int table[MAX_BUCKETS];
  bsc_knots_add_buckets(
      &local.knots, table,
      bsc_clamp_int(bsc_buckets_wanted(&local.knots, n), 0, MAX_BUCKETS));
  SEXP parts[3];
  parts[0] = PROTECT(new_vector(INTSXP, n));
  parts[1] = PROTECT(new_matrix(n, (size_t)p + 1));
  parts[2] = PROTECT(new_matrix(n, (size_t)p + 1));
  local.interval = INTEGER(parts[0]);
  local.values = REAL(parts[1]);
  local.integrals = REAL(parts[2]);
  const bsc_status status =
      run_job(plan_job(n, 4 * recurrence_cost(p)), local_step, &local);
  static const char *const names[] = {"interval", "values", "integrals"};
  SEXP result = status == BSC_OK ? named_list(3, names, parts) : failure(status, 0);
  UNPROTECT(3);
  return result;
}
