/* What every .Call entry needs: unpacking, allocation, errors and options.
 *
 * R has checked the arguments, but users can edit an object's fields, so unpacking
 * checks again whatever memory safety rests on. When the core fails, an entry returns
 * the status as a string, and R words the message. */
#ifndef BSPLINEC_BOUNDARY_H
#define BSPLINEC_BOUNDARY_H

#define R_NO_REMAP
#include <Rinternals.h>

#include "core/kernels.h"

/* Raises a bsplinec error of this cause. */
__attribute__((noreturn)) void raise_error(const char *cause, const char *message);
__attribute__((noreturn)) void raise_damaged(void);
/* A status for R; `position` counts from 0 here and from 1 there. */
SEXP failure(bsc_status status, size_t position);

static inline void require_intact(bool condition) {
  if (!condition) {
    raise_damaged();
  }
}

static inline size_t length_of(SEXP x) { return (size_t)Rf_xlength(x); }

const double *doubles_of(SEXP x);
const double *doubles_of_length(SEXP x, size_t n);
bsc_extent extent_of(SEXP x);
/* NULL stays NULL. */
const double *optional_doubles(SEXP x, size_t n);
const int *ints_of_length(SEXP x, size_t n);
int int_between(SEXP x, int least, int greatest);
/* Which of the `count` names the string is. */
int choice_of(SEXP x, const char *const *names, int count);
bsc_outside outside_of(SEXP x);
bsc_side side_of(SEXP x);
/* The number of knots, which must be at least `least`. */
int knot_count(SEXP knots, int least);
/* A spline's knots, with buckets if so many points are coming. */
bsc_knots spline_knots_of(SEXP knots, int degree, size_t n_points);
void prepare_search(bsc_knots *knots, size_t n_points);

/* Uninitialised, and on huge pages when large. */
SEXP new_vector(SEXPTYPE type, size_t n);
SEXP new_matrix(size_t rows, size_t columns);
/* The same, but zeroed where that is free, which `is_zeroed` then says. */
SEXP new_matrix_for_zeros(size_t rows, size_t columns, bool *is_zeroed);
/* Memory that R frees when the call ends, by error and interrupt too. */
void *scratch(size_t count, size_t size);
void *zeroed_scratch(size_t count, size_t size);
SEXP named_list(int n, const char *const *names, const SEXP *values);

/* The kernels that options(bsplinec.simd) allows. */
const bsc_kernels *kernels_in_use(void);
const char *isa_name(bsc_isa isa);

#endif
