/* The rows of a model basis, block by block: which B-splines are non-zero at each
 * point, and their values. dense.c and sparse.c turn them into matrices. */
#ifndef BSC_BASIS_H
#define BSC_BASIS_H

#include "points.h"

/* How the basis goes on beyond its domain. */
typedef enum { BSC_POLYNOMIAL, BSC_LINEAR, BSC_ZERO, BSC_PERIODIC } bsc_beyond;

/* As a derivative order: the share of each B-spline's area left of the point. */
enum { BSC_AREA = -1 };

/* Points at exactly x take this interval, for derivatives up to max_deriv. */
typedef struct {
  double x; /* NaN for none */
  int interval, max_deriv;
} bsc_seam;

typedef struct {
  bsc_knots knots;
  bsc_beyond beyond;
  const int *derivs; /* recycled along the points; BSC_AREA only by itself */
  size_t n_derivs;
  int dropped; /* leading columns that the result leaves out */

  /* Departures from the usual choice of piece; see ends.c. */
  bsc_seam seam;
  int interval_below; /* the piece that extends left of the domain */
  int unit_at_upper;  /* the B-spline that is 1 at the right end, or -1 */
} bsc_basis;

typedef struct {
  bsc_points points;
  /* Each point's first B-spline. A row with no entry starts at -(degree + 1). */
  int start[BSC_BLOCK];
  double cycles[BSC_BLOCK]; /* periods that each point was wrapped by */
  double values[BSC_BLOCK_CELLS];
} bsc_rows;

/* The values of all the B-splines over the knots, extended as polynomials. */
bsc_basis bsc_plain_basis(bsc_knots knots);

/* The number of columns, the dropped ones included. */
static inline int bsc_basis_width(const bsc_basis *basis) {
  const int splines = bsc_spline_count(&basis->knots);
  return basis->beyond == BSC_PERIODIC ? splines - basis->knots.degree : splines;
}

/* B-spline j's column, or -1 if it does not exist. Periodic columns start with the
 * B-spline that starts at the left boundary. */
static inline int bsc_basis_column(const bsc_basis *basis, int j) {
  if (j < 0 || j >= bsc_spline_count(&basis->knots)) {
    return -1;
  }
  const int width = bsc_basis_width(basis);
  if (basis->beyond != BSC_PERIODIC || width < 1) {
    return j;
  }
  const int rest = (j - basis->knots.degree) % width;
  return rest < 0 ? rest + width : rest;
}

/* The rows of the points x[at], ..., x[at + n - 1]: where they start, or all of them. */
bsc_status bsc_basis_locate(const bsc_basis *basis, const double *x, size_t at, size_t n,
                            bsc_rows *rows);
bsc_status bsc_basis_rows(const bsc_basis *basis, const double *x, size_t at, size_t n,
                          bsc_rows *rows);

#endif
