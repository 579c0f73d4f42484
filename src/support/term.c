#include "term.h"

#include <math.h>

#include "../core/basis/sequence.h"
#include "arguments.h"
#include "knots.h"
#include "memory.h"
#include "unpack.h"

const char *const family_names[FAMILY_COUNT] = {"bs", "ns", "mspline", "ispline",
                                                "cspline"};

static bool optional_flag(SEXP x, const char *name) {
  return x != NULL && flag_argument(x, name);
}

model_term new_term(term_family family, int degree, term_options options) {
  model_term term = {.family = family, .degree = degree, .interior = R_NilValue};
  term.intercept = flag_argument(options.intercept, "intercept");
  term.integral = optional_flag(options.integral, "integral");
  term.periodic = optional_flag(options.periodic, "periodic");
  term.sparse = optional_flag(options.sparse, "sparse");
  term.scale = family == FAMILY_CSPLINE && flag_argument(options.scale, "scale");
  term.knot_values =
      optional_flag(options.knot_values, "knot.values") && family == FAMILY_NS;
  term.derivs = options.derivs == NULL ? 0 : order_argument(options.derivs, "derivs");
  if (term.derivs > 0 && term.integral) {
    term.derivs--;
    term.integral = false;
  }
  return term;
}

model_term term_of_list(SEXP list) {
  const term_options options = {field_of(list, "intercept"),  field_of(list, "derivs"),
                                field_of(list, "integral"),   field_of(list, "periodic"),
                                field_of(list, "sparse"),     field_of(list, "scale"),
                                field_of(list, "knot.values")};
  model_term term = new_term(
      (term_family)choice_of(field_of(list, "family"), family_names, FAMILY_COUNT),
      degree_argument(field_of(list, "degree")), options);
  term.interior = field_of(list, "interior");
  memcpy(term.boundary, doubles_of_length(field_of(list, "boundary"), 2),
         sizeof term.boundary);
  return term;
}

SEXP term_as_list(const model_term *term) {
  static const char *const names[] = {"family",     "degree",  "intercept",  "interior",
                                      "boundary",   "derivs",  "integral",   "periodic",
                                      "sparse",     "scale",   "knots",      "width",
                                      "extensions", "drop_in", "knot.values"};
  enum { FIELDS = sizeof names / sizeof *names };
  const SEXP values[FIELDS] = {
      PROTECT(Rf_mkString(family_names[term->family])),
      PROTECT(Rf_ScalarInteger(term->degree)),
      PROTECT(Rf_ScalarLogical(term->intercept)),
      PROTECT(copy_of_doubles(doubles_of(term->interior), length_of(term->interior))),
      PROTECT(copy_of_doubles(term->boundary, 2)),
      PROTECT(Rf_ScalarInteger(term->derivs)),
      PROTECT(Rf_ScalarLogical(term->integral)),
      PROTECT(Rf_ScalarLogical(term->periodic)),
      PROTECT(Rf_ScalarLogical(term->sparse)),
      PROTECT(term->family == FAMILY_CSPLINE ? Rf_ScalarLogical(term->scale)
                                             : R_NilValue),
      PROTECT(
          knot_sequence(term->interior, term->boundary, term->degree, term->periodic)),
      PROTECT(Rf_ScalarInteger((int)term_width(term))),
      PROTECT(term_extensions(term)),
      PROTECT(Rf_ScalarLogical(is_drop_in(term))),
      PROTECT(Rf_ScalarLogical(term->knot_values))};
  SEXP list = named_list(FIELDS, names, values);
  UNPROTECT(FIELDS);
  return list;
}

SEXP term_extensions(const model_term *term) {
  enum { ALL = 6 };
  static const char *const all_names[ALL] = {"derivs", "integral",    "periodic",
                                             "sparse", "knot.values", "scale"};
  const bool in_use[ALL] = {term->derivs > 0,  term->integral,
                            term->periodic,    term->sparse,
                            term->knot_values, term->family == FAMILY_CSPLINE};
  const char *names[ALL];
  SEXP values[ALL];
  int count = 0;
  for (int i = 0; i < ALL; i++) {
    if (in_use[i]) {
      names[count] = all_names[i];
      values[count++] = PROTECT(i == 0 ? Rf_ScalarInteger(term->derivs)
                                       : Rf_ScalarLogical(i < ALL - 1 || term->scale));
    }
  }
  SEXP extensions = count == 0 ? R_NilValue : named_list(count, names, values);
  UNPROTECT(count);
  return extensions;
}

void require_width(const model_term *term) {
  const double width = term->boundary[1] - term->boundary[0];
  if (width == 0 || !isfinite(width)) {
    CALL_R("check_has_width", r_numbers(term->boundary, 2));
  }
}
