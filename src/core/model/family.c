#include "family.h"

#include <float.h>
#include <math.h>

typedef struct {
  double mean, slope;
} response;

static inline double at_least_rounding(double x) {
  return x < DBL_EPSILON ? DBL_EPSILON : x;
}

static inline response logistic(double eta) {
  const bool saturated = fabs(eta) > 30;
  const double odds = !saturated ? exp(eta) : eta < 0 ? DBL_EPSILON : 1 / DBL_EPSILON;
  const double mean = odds / (1 + odds);
  return (response){mean, saturated ? DBL_EPSILON : mean / (1 + odds)};
}

static inline response normal(double eta) {
  const double reach = 8.125890664701906; /* where a tail is one rounding */
  const double root_half = 0.70710678118654752440;
  const double peak = 0.39894228040143267794;
  return (response){erfc(-bsc_clamp(eta, -reach, reach) * root_half) / 2,
                    at_least_rounding(peak * exp(-eta * eta / 2))};
}

static inline response extreme_value(double eta) {
  const double hazard = exp(eta > 700 ? 700 : eta);
  return (response){bsc_clamp(-expm1(-hazard), DBL_EPSILON, 1 - DBL_EPSILON),
                    at_least_rounding(hazard * exp(-hazard))};
}

static inline response respond(bsc_link link, double eta, bool *is_invalid) {
  switch (link) {
  case BSC_LOG: {
    const double mean = at_least_rounding(exp(eta));
    return (response){mean, mean};
  }
  case BSC_LOGIT:
    return logistic(eta);
  case BSC_PROBIT:
    return normal(eta);
  case BSC_CLOGLOG:
    return extreme_value(eta);
  case BSC_INVERSE:
    *is_invalid |= !isfinite(eta) || eta == 0;
    return (response){1 / eta, -1 / (eta * eta)};
  case BSC_SQRT:
    *is_invalid |= !isfinite(eta) || eta <= 0;
    return (response){eta * eta, 2 * eta};
  default:
    return (response){eta, 1};
  }
}

typedef struct {
  double variance, deviance;
} spread;

/* With y of 0 or 1, one logarithm serves, and no branch depends on which. */
static inline double binomial_deviance(double y, double mean) {
  return y * (1 - y) == 0 ? -2 * log(y * mean + (1 - y) * (1 - mean))
                          : 2 * (y * log(y / mean) + (1 - y) * log((1 - y) / (1 - mean)));
}

static inline spread spread_of(bsc_distribution distribution, double y, double mean) {
  switch (distribution) {
  case BSC_BINOMIAL:
    return (spread){mean * (1 - mean), binomial_deviance(y, mean)};
  case BSC_POISSON:
    return (spread){mean, 2 * (y > 0 ? y * log(y / mean) - (y - mean) : mean)};
  case BSC_GAMMA:
    return (spread){mean * mean, 2 * ((y - mean) / mean - (y == 0 ? 0 : log(y / mean)))};
  default:
    return (spread){1, (y - mean) * (y - mean)};
  }
}

static inline __attribute__((always_inline)) void run_rows(bsc_family family, size_t at,
                                                           size_t n, const double *eta,
                                                           bsc_working out,
                                                           bsc_misfit *misfit) {
  const double greatest = family.distribution == BSC_BINOMIAL ? 1 : INFINITY;
  double deviance = 0;
  bool is_invalid = false;
  for (size_t i = 0; i < n; i++) {
    const double y = family.y == NULL ? 0 : family.y[at + i];
    const double prior = family.prior == NULL ? 1 : family.prior[at + i];
    const response r = respond(family.link, eta[i], &is_invalid);
    const spread s = spread_of(family.distribution, y, r.mean);
    is_invalid |=
        family.distribution != BSC_GAUSSIAN && !(r.mean > 0 && r.mean < greatest);
    deviance += prior * s.deviance;
    out.mean[i] = r.mean;
    out.weight[i] = prior * r.slope * (r.slope / s.variance);
    out.residual[i] = (y - r.mean) / r.slope;
  }
  misfit->deviance += deviance;
  misfit->is_invalid |= is_invalid;
}

/* The two commonest families get loops with nothing left to decide. */
void bsc_family_rows(const bsc_family *family, size_t at, size_t n, const double *eta,
                     bsc_working out, bsc_misfit *misfit) {
  if (family->distribution == BSC_GAUSSIAN && family->link == BSC_IDENTITY) {
    run_rows((bsc_family){BSC_GAUSSIAN, BSC_IDENTITY, family->y, family->prior}, at, n,
             eta, out, misfit);
  } else if (family->distribution == BSC_BINOMIAL && family->link == BSC_LOGIT) {
    run_rows((bsc_family){BSC_BINOMIAL, BSC_LOGIT, family->y, family->prior}, at, n, eta,
             out, misfit);
  } else {
    run_rows(*family, at, n, eta, out, misfit);
  }
}
