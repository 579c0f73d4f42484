/* Gauss-Legendre quadrature. */
#ifndef BSC_GAUSS_H
#define BSC_GAUSS_H

#include "../core.h"

/* The n-point rule on [0, 1], exact to degree 2 n - 1. The nodes ascend. */
void bsc_gauss_legendre(size_t n, double *nodes, double *weights);

#endif
