/* Reads R's values. R has checked the arguments, but users can edit an object's fields,
 * so these check again whatever memory safety rests on. */
#ifndef BSPLINEC_UNPACK_H
#define BSPLINEC_UNPACK_H

#include "../core/basis/points.h"
#include "errors.h"

const double *doubles_of(SEXP x);
const double *doubles_of_length(SEXP x, size_t n);
/* NULL stays NULL. */
const double *optional_doubles(SEXP x, size_t n);
const int *ints_of_length(SEXP x, size_t n);
int int_between(SEXP x, int least, int greatest);
/* The element of a list that has this name, or R's NULL. */
SEXP field_of(SEXP list, const char *name);
/* Which of the `count` names the string is, or -1. */
int find_name(SEXP x, const char *const *names, int count);
/* The same, for a string that must be one of them. */
int choice_of(SEXP x, const char *const *names, int count);
enum { OUTSIDE_COUNT = 6 };
extern const char *const outside_names[OUTSIDE_COUNT];
bsc_outside outside_of(SEXP x);
bsc_side side_of(SEXP x);

#endif
