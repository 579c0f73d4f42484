/* R's knots, prepared for the core. */
#ifndef BSPLINEC_KNOTS_H
#define BSPLINEC_KNOTS_H

#include "../core/basis/knots.h"
#include "errors.h"

/* Sorts in place, if they are not sorted already. */
void sort_knots(double *knots, size_t count);
/* The full, sorted sequence: as a vector, or written to bsc_sequence_length() doubles. */
SEXP knot_sequence(SEXP interior, const double ends[2], int degree, bool periodic);
void fill_sequence(SEXP interior, const double ends[2], int degree, bool periodic,
                   double *t);
/* The number of knots, which must be at least `least`. */
int knot_count(SEXP knots, int least);
/* A spline's knots, with buckets if so many points are coming. */
bsc_knots spline_knots_of(SEXP knots, int degree, size_t n_points);
void prepare_search(bsc_knots *knots, size_t n_points);

#endif
