/* What happens at the ends of the domain in bs(), ns() and splineDesign(). With
 * ordinary knots nothing special does. With knots piled on or beyond an end, these
 * rules give the numbers that R's splines package gives. */
#ifndef BSC_ENDS_H
#define BSC_ENDS_H

#include "basis.h"

/* The knots t, in which both boundary knots stand at least degree + 1 times. */
bsc_knots bsc_term_knots(const bsc_kernels *kernels, const double *t, int count,
                         int degree, double lower, double upper);

bsc_basis bsc_bs_basis(bsc_knots knots);
bsc_basis bsc_ns_basis(bsc_knots knots);

/* `outer` says that some point lies outside the spline's usual domain. */
bsc_basis bsc_design_basis(const bsc_kernels *kernels, const double *t, int count,
                           int degree, bool outer);

/* A Householder reflection of the basis columns, I - v v', with few non-zeros. */
enum { BSC_REFLECTION_SIZE = 8 };

typedef struct {
  int size;
  int column[BSC_REFLECTION_SIZE];
  double v[BSC_REFLECTION_SIZE];
} bsc_reflection;

/* Reflects a vector with an entry for each column. */
void bsc_reflect(const bsc_reflection *reflection, double *vector);

/* Two reflections that turn the columns of a cubic basis into the natural splines,
 * and the last two dropped ones into splines with curvature at the boundary. They are the
 * QR factorisation of the two constraints, with LINPACK's signs, so the natural basis is
 * the one that R users know. `swapped` puts the right boundary's constraint first. */
void bsc_natural_reflections(const bsc_basis *basis, bool swapped,
                             bsc_reflection reflections[2]);

#endif
