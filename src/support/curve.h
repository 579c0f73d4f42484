/* R's curves, read for the core. */
#ifndef BSPLINEC_CURVE_H
#define BSPLINEC_CURVE_H

#include "../core/curve/curve.h"
#include "threads.h"

typedef struct {
  bsc_curve curve;
  SEXP axis;
  bool periodic;
  bool natural; /* its source is linear outside the domain */
  bool rises;   /* it is an antiderivative of a periodic curve */
} curve_object;

/* Reads a bspline or a ppoly for so many points. Its fields are checked against each
 * other in O(log knots) time. */
curve_object read_curve(SEXP object, size_t n_points);

/* The same, remembered in `cache`: an external pointer that starts empty, and is so again
 * after it has been saved. */
curve_object read_curve_once(SEXP object, SEXP cache, size_t n_points);

/* A rough time for one point, in nanoseconds. */
static inline double curve_cost(const bsc_curve *curve) {
  return recurrence_cost(curve->knots.degree) +
         0.5 * curve->order * (double)curve->n_curves;
}

#endif
