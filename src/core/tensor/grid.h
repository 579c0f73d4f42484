/* Tensor-product splines of one to six axes: interpolation on a grid, and evaluation.
 * A surface has two. In every array the first axis runs fastest. */
#ifndef BSC_GRID_H
#define BSC_GRID_H

#include "../band/band.h"
#include "../basis/points.h"

enum {
  BSC_MAX_AXES = 6,
  /* Lines along the first axis are solved in tiles of this many, one a vector lane. */
  BSC_TILE = 32
};

/* A linear map of a line's coefficients that is the identity but for a few columns. */
typedef struct {
  size_t count;
  const int *picked;     /* which those are, from 1 */
  const double *columns; /* the coefficients by `count` */
} bsc_line_map;

/* A line's coefficients solve the banded system, and then go through the maps in turn.
 * Only a periodic axis has any: they join its ends. */
typedef struct {
  bsc_band band;    /* the factored collocation matrix */
  const int *place; /* each row's grid line in the values, from 1; 0 stands for zeros */
  size_t n_lines;   /* in the values */
  const bsc_line_map *maps;
  size_t n_maps;
} bsc_axis_system;

typedef struct {
  const bsc_kernels *kernels;
  bsc_axis_system axis[BSC_MAX_AXES];
  size_t n_axes;
  const double *real; /* the values, as doubles or as ints */
  const int *integer;
  int missing_integer;
  double *coef;
} bsc_grid_system;

/* How many lines of coefficients run along this axis. */
size_t bsc_grid_lines(const bsc_grid_system *system, size_t axis);
/* How many doubles of workspace solving them needs. */
size_t bsc_grid_workspace(const bsc_grid_system *system, size_t axis);
/* Solves a span of them. The axes must come in order: the first reads the values, and
 * the last says whether the coefficients are finite. */
bsc_status bsc_grid_solve(const bsc_grid_system *system, size_t axis, bsc_span lines,
                          double *work);

typedef struct {
  bsc_knots knots;
  int deriv;
  bsc_outside outside; /* BSC_CLAMP gives `missing` */
  const double *at;
  size_t n;
} bsc_grid_axis;

/* Locates a block of n points x, and gives the weights of the coefficients in play, laid
 * out as the kernels' `values`. Beyond an end they follow the axis's rule. */
bsc_status bsc_axis_weights(const bsc_grid_axis *axis, const double *x, size_t n,
                            bsc_points *points, double *weights);

/* The whole of an interpolation with no end conditions, on one thread. Each axis has an
 * increasing site `at` for each B-spline. The workspace's size depends only on each n and
 * degree, and is a double so that it cannot wrap round. */
double bsc_grid_interp_bytes(const bsc_grid_axis *axes, size_t n_axes);
bsc_status bsc_grid_interp(const bsc_grid_axis *axes, size_t n_axes, const double *values,
                           double *coef, void *work);

typedef struct {
  bsc_grid_axis axis[BSC_MAX_AXES];
  size_t n_axes;
  const double *coef;
  double missing;
  double *out;
} bsc_grid_evaluation;

/* At the points whose coordinates are each axis's at[i]. */
bsc_status bsc_grid_at_points(const bsc_grid_evaluation *evaluation, bsc_span span);
/* At every combination of two or more axes' points, for a span of the result's lines
 * along the first axis. */
bsc_status bsc_grid_on_mesh(const bsc_grid_evaluation *evaluation, bsc_span lines);

#endif
