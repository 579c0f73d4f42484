/* Tensor-product surfaces: interpolation on a grid, and evaluation. */
#ifndef BSC_SURFACE_H
#define BSC_SURFACE_H

#include "band.h"
#include "points.h"

/* Columns are solved along x in tiles of this many, one a vector lane. */
enum { BSC_TILE = 32 };

/* Values on a grid, as doubles or as ints, in any order of rows and columns. */
typedef struct {
  const double *real;
  const int *integer;
  int missing_integer;
  const int *row, *column; /* where the i-th smallest x, or y, is; counted from 1 */
} bsc_grid;

typedef struct {
  const bsc_kernels *kernels;
  bsc_band x, y; /* the factored collocation matrices */
  bsc_grid z;
  double *coef; /* x.n by y.n, column-major */
} bsc_surface_system;

/* Solves A_x E = Z for a span of columns; `tile` holds BSC_TILE * x.n doubles. */
bsc_status bsc_surface_solve_x(const bsc_surface_system *system, bsc_span columns,
                               double *tile);
/* Then solves C A_y' = E in place, for a span of rows. */
bsc_status bsc_surface_solve_y(const bsc_surface_system *system, bsc_span rows);

typedef struct {
  bsc_knots knots;
  int deriv;
  const double *at;
  size_t n;
} bsc_surface_axis;

typedef struct {
  bsc_surface_axis x, y;
  const double *coef;
  bsc_outside outside; /* BSC_CLAMP gives `missing` */
  double missing;
  double *out;
} bsc_surface_evaluation;

/* At the points (x[i], y[i]). */
bsc_status bsc_surface_at_points(const bsc_surface_evaluation *evaluation, bsc_span span);
/* At every (x[i], y[j]) with j in the span. */
bsc_status bsc_surface_on_grid(const bsc_surface_evaluation *evaluation,
                               bsc_span columns);

#endif
