#include "gauss.h"

#include <math.h>

typedef struct {
  double value, slope;
} tangent;

/* The Legendre polynomial P_n at z, inside (-1, 1). */
static tangent legendre(size_t n, double z) {
  double value = 1;
  double lower = 0;
  for (size_t i = 0; i < n; i++) {
    const double k = (double)i;
    const double next = ((2 * k + 1) * z * value - k * lower) / (k + 1);
    lower = value;
    value = next;
  }
  return (tangent){value, (double)n * (lower - z * value) / ((1 - z) * (1 + z))};
}

void bsc_gauss_legendre(size_t n, double *nodes, double *weights) {
  enum { NEWTON_STEPS = 6 };
  const double pi = acos(-1);
  for (size_t i = 0; 2 * i < n; i++) {
    double z = cos(pi * ((double)i + 0.75) / ((double)n + 0.5));
    for (int step = 0; step < NEWTON_STEPS; step++) {
      const tangent at = legendre(n, z);
      z -= at.value / at.slope;
    }
    const double slope = legendre(n, z).slope;
    nodes[i] = (1 - z) / 2;
    nodes[n - 1 - i] = (1 + z) / 2;
    weights[i] = weights[n - 1 - i] = 1 / ((1 - z) * (1 + z) * slope * slope);
  }
}
