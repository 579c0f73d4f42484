/* Cubics through given values and slopes, and the rules that choose slopes. */
#ifndef BSC_HERMITE_H
#define BSC_HERMITE_H

#include "../core.h"

typedef enum { BSC_PCHIP, BSC_AKIMA, BSC_MAKIMA, BSC_GIVEN_SLOPES } bsc_slope_rule;

typedef struct {
  const double *x, *y; /* n >= 2 points, in increasing order of x */
  size_t n;
  bsc_slope_rule rule;
  const double *slopes; /* for BSC_GIVEN_SLOPES */
  double *coef;         /* 2 n */
} bsc_hermite;

/* The span's share of the 2 n + 4 knots: each point twice, and the ends four times. */
void bsc_hermite_knots(const double *x, size_t n, bsc_span span, double *t);

/* Writes the two coefficients of each point in the span: its tangent line, a third of
 * the way to each neighbour. */
bsc_status bsc_hermite_coef(const bsc_hermite *curve, bsc_span span);

/* Fritsch and Carlson's slopes: the Hermite cubic with them is monotone between each
 * two of the n points. */
void bsc_monotone_slopes(const double *x, const double *y, size_t n, double *slopes);

#endif
