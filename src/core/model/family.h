/* The common families of generalised linear models. Means stop a rounding short of the
 * ends of their range, where glm() stops them, so that the two take the same steps. */
#ifndef BSC_FAMILY_H
#define BSC_FAMILY_H

#include "../core.h"

typedef enum {
  BSC_GAUSSIAN,
  BSC_BINOMIAL,
  BSC_POISSON,
  BSC_GAMMA,
  BSC_NEGATIVE_BINOMIAL,
  BSC_DISTRIBUTIONS
} bsc_distribution;

typedef enum {
  BSC_IDENTITY,
  BSC_LOG,
  BSC_LOGIT,
  BSC_PROBIT,
  BSC_CLOGLOG,
  BSC_INVERSE,
  BSC_SQRT,
  BSC_LINKS
} bsc_link;

typedef struct {
  bsc_distribution distribution;
  bsc_link link;
  const double *y,
      *prior;   /* NULL stands for zeros in y, and for ones in the prior weights */
  double theta; /* a negative binomial has the variance mean + mean^2 / theta */
} bsc_family;

typedef struct {
  double deviance;
  bool is_invalid; /* some mean or linear predictor is outside its range */
} bsc_misfit;

/* Means, working weights and working residuals. Any that is not wanted is NULL. */
typedef struct {
  double *mean, *weight, *residual;
} bsc_working;

#endif
