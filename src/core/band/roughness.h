/* The penalty on a spline's curvature, as a triangle P: |P c|^2 is the integral of s''^2.
 *
 * P is the root of the Gram matrix of the second derivative's B-splines, times the
 * differences that give that derivative. So it has one row for each curved direction and
 * exact zeros for the rest, and no multiple of it, however large, can hide a line. */
#ifndef BSC_ROUGHNESS_H
#define BSC_ROUGHNESS_H

#include "../basis/knots.h"
#include "band.h"

/* Adds the intervals that start at B-splines `span` to the Gram matrix's root. Spans come
 * in order, from a zero factor of width degree + 1; the degree is 2 or more. `work` holds
 * degree^2 doubles. */
bsc_status bsc_roughness_add(const bsc_knots *knots, bsc_span span, double *work,
                             bsc_factor *root);

/* Turns the finished root into P. */
void bsc_roughness_finish(const bsc_knots *knots, bsc_factor *root);

#endif
