/* A model term, of any family and with any extension: what its columns are. */
#ifndef BSPLINEC_TERM_H
#define BSPLINEC_TERM_H

#include "../core/basis/dense.h"
#include "errors.h"

typedef enum {
  FAMILY_BS,
  FAMILY_NS,
  FAMILY_MSPLINE,
  FAMILY_ISPLINE,
  FAMILY_CSPLINE,
  FAMILY_COUNT
} term_family;

extern const char *const family_names[FAMILY_COUNT];

typedef struct {
  term_family family;
  int degree, derivs;
  bool intercept, integral, periodic, sparse, scale, knot_values;
  SEXP interior;      /* doubles, in any order; the caller protects them */
  double boundary[2]; /* reversed only for ns() of one negative point, as in splines */
} model_term;

/* A term's options, as a user or a basis gives them. A null pointer is the default. */
typedef struct {
  SEXP intercept, derivs, integral, periodic, sparse, scale, knot_values;
} term_options;

/* A term without its knots. */
model_term new_term(term_family family, int degree, term_options options);
/* From and to the list that R/basis-term.R describes. */
model_term term_of_list(SEXP list);
SEXP term_as_list(const model_term *term);

static inline bool has_unit_area(const model_term *term) {
  return term->family != FAMILY_BS && term->family != FAMILY_NS;
}

/* Must its knots lie strictly inside the boundary, and leave every B-spline a width? */
static inline bool needs_tame_knots(const model_term *term) {
  return term->periodic || has_unit_area(term) || term->knot_values;
}

/* How often one of such knots may stand. */
static inline size_t most_repeats(const model_term *term) {
  return term->knot_values ? 1 : (size_t)term->degree + 1;
}

static inline bool has_extension(const model_term *term) {
  return term->derivs > 0 || term->integral || term->periodic || term->sparse ||
         term->knot_values;
}

/* Could the splines package have made this basis? */
static inline bool is_drop_in(const model_term *term) {
  return !has_extension(term) && term->degree > 0 && !has_unit_area(term);
}

/* The leading B-splines that give no column. */
static inline int dropped_columns(const model_term *term) {
  return !term->intercept + (term->family == FAMILY_NS ? 2 : 0);
}

/* The number of columns that need no interior knot. */
static inline int fixed_columns(const model_term *term) {
  return 1 - dropped_columns(term) + (term->periodic ? 0 : term->degree);
}

static inline double term_width(const model_term *term) {
  return (double)length_of(term->interior) + fixed_columns(term);
}

/* The attributes by which a basis differs from those of splines, as a named list. */
SEXP term_extensions(const model_term *term);
void require_width(const model_term *term);

/* term_columns.c: checks the knots, and says how the core makes the columns. */
bsc_dense term_columns(const model_term *term, size_t n_points);

/* term_knots.c: the interior knots that `df` asks for among the points. */
SEXP place_knots(const model_term *term, SEXP points, SEXP df);

#endif
