#include "boundary.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

void raise_error(const char *cause, const char *message) {
  SEXP package = PROTECT(Rf_mkString("bsplinec"));
  SEXP namespace = PROTECT(R_FindNamespace(package));
  SEXP cause_string = PROTECT(Rf_mkString(cause));
  SEXP message_string = PROTECT(Rf_mkString(message));
  Rf_eval(PROTECT(Rf_lang3(Rf_install("abort"), cause_string, message_string)),
          namespace);
  Rf_error("%s", message);
}

void raise_damaged(void) {
  raise_error("argument", "The object is damaged: its knots, degree and coefficients do "
                          "not fit together.\nBuild it again rather than edit it.");
}

SEXP failure(bsc_status status, size_t position) {
  static const char *const names[] = {[BSC_OK] = "ok",
                                      [BSC_NONFINITE] = "nonfinite",
                                      [BSC_OUTSIDE] = "outside",
                                      [BSC_OVERFLOW] = "overflow",
                                      [BSC_KNOTS_ORDER] = "knots_order",
                                      [BSC_KNOTS_MULTIPLICITY] = "knots_multiplicity",
                                      [BSC_UNINTERLACED] = "uninterlaced",
                                      [BSC_SINGULAR] = "singular"};
  SEXP result = PROTECT(Rf_mkString(names[status]));
  SEXP place = PROTECT(Rf_ScalarReal((double)position + 1));
  Rf_setAttrib(result, Rf_install("position"), place);
  UNPROTECT(2);
  return result;
}

const double *doubles_of(SEXP x) {
  require_intact(TYPEOF(x) == REALSXP);
  return REAL_RO(x);
}

const double *doubles_of_length(SEXP x, size_t n) {
  require_intact(length_of(x) == n);
  return doubles_of(x);
}

const double *optional_doubles(SEXP x, size_t n) {
  return Rf_isNull(x) ? NULL : doubles_of_length(x, n);
}

const int *ints_of_length(SEXP x, size_t n) {
  require_intact(TYPEOF(x) == INTSXP && length_of(x) == n);
  return INTEGER_RO(x);
}

int int_between(SEXP x, int least, int greatest) {
  require_intact((TYPEOF(x) == INTSXP || TYPEOF(x) == REALSXP || TYPEOF(x) == LGLSXP) &&
                 length_of(x) == 1);
  const double value = Rf_asReal(x);
  require_intact(value >= least && value <= greatest && value == (int)value);
  return (int)value;
}

static int find_name(SEXP x, const char *const *names, int count) {
  for (int i = 0; TYPEOF(x) == STRSXP && length_of(x) == 1 && i < count; i++) {
    if (strcmp(CHAR(STRING_ELT(x, 0)), names[i]) == 0) {
      return i;
    }
  }
  return -1;
}

int choice_of(SEXP x, const char *const *names, int count) {
  const int choice = find_name(x, names, count);
  require_intact(choice >= 0);
  return choice;
}

bsc_outside outside_of(SEXP x) {
  static const char *const names[] = {[BSC_REFUSE] = "error",
                                      [BSC_EXTRAPOLATE] = "extrapolate",
                                      [BSC_CLAMP] = "na",
                                      [BSC_WRAP] = "wrap"};
  return (bsc_outside)choice_of(x, names, 4);
}

bsc_side side_of(SEXP x) {
  static const char *const names[] = {[BSC_RIGHT] = "right", [BSC_LEFT] = "left"};
  return (bsc_side)choice_of(x, names, 2);
}

int knot_count(SEXP knots, int least) {
  require_intact(length_of(knots) >= (size_t)least && length_of(knots) < INT_MAX / 2);
  return (int)length_of(knots);
}

void prepare_search(bsc_knots *knots, size_t n_points) {
  const int buckets = bsc_buckets_wanted(knots, n_points);
  if (buckets > 0) {
    bsc_knots_add_buckets(knots, scratch((size_t)buckets, sizeof(int)), buckets);
  }
}

bsc_knots spline_knots_of(SEXP knots, int degree, size_t n_points) {
  const int count = knot_count(knots, 2 * degree + 2);
  bsc_knots result = bsc_spline_knots(kernels_in_use(), doubles_of(knots), count, degree);
  require_intact(!bsc_knots_are_flat(&result) && result.upper - result.lower <= DBL_MAX);
  prepare_search(&result, n_points);
  return result;
}

SEXP named_list(int n, const char *const *names, const SEXP *values) {
  SEXP list = PROTECT(Rf_allocVector(VECSXP, n));
  SEXP labels = PROTECT(Rf_allocVector(STRSXP, n));
  for (int i = 0; i < n; i++) {
    SET_VECTOR_ELT(list, i, values[i]);
    SET_STRING_ELT(labels, i, Rf_mkChar(names[i]));
  }
  Rf_setAttrib(list, R_NamesSymbol, labels);
  UNPROTECT(2);
  return list;
}

static const char *const isa_names[] = {[BSC_ISA_PORTABLE] = "portable",
                                        [BSC_ISA_AVX2] = "avx2",
                                        [BSC_ISA_AVX512] = "avx512"};

const char *isa_name(bsc_isa isa) { return isa_names[isa]; }

const bsc_kernels *kernels_in_use(void) {
  SEXP option = Rf_GetOption1(Rf_install("bsplinec.simd"));
  int limit = BSC_ISA_AVX512;
  if (TYPEOF(option) == LGLSXP && length_of(option) == 1 &&
      LOGICAL_ELT(option, 0) != NA_LOGICAL) {
    limit = LOGICAL_ELT(option, 0) ? BSC_ISA_AVX512 : BSC_ISA_PORTABLE;
  } else if (!Rf_isNull(option)) {
    limit = find_name(option, isa_names, BSC_ISA_COUNT);
  }
  if (limit < 0) {
    raise_error("argument", "options(bsplinec.simd) must be TRUE, FALSE, \"portable\", "
                            "\"avx2\" or \"avx512\".");
  }
  return bsc_kernels_up_to((bsc_isa)limit);
}
