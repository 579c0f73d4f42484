/* The search for the lambda with the least score. Scores often have several minima, so a
 * grid of log lambda finds the best, and finer grids close in on it.
 *
 * The caller drives it, and so chooses the criterion and can stop between rounds:
 * it scores what is proposed and records that, until nothing is.
 */
#ifndef BSC_LAMBDA_H
#define BSC_LAMBDA_H

#include "penalised.h"

/* Powers of ten. */
typedef struct {
  double lowest, highest;
} bsc_lambda_range;

typedef struct {
  double next, step, lowest; /* the grid descends, so ties go to the smoother fit */
  int zooms, depth;    /* how many finer grids have begun, and how many there will be */
  double best, score;  /* the best exponent so far */
  double above, below; /* the scores a step to each side of it */
} bsc_lambda_search;

/* From a lambda that the stiffest coefficient does not feel, to one that leaves a line.
 * `weight` is |R|^2, `length` the domain's, and `work` holds n doubles. */
bsc_lambda_range bsc_roughness_range(const bsc_penalised *problem, double weight,
                                     double length, double *work);

/* Fails if the range is beyond that of doubles. */
bsc_status bsc_lambda_search_start(bsc_lambda_range range, bsc_lambda_search *search);
/* Writes the next BSC_TRIALS lambdas, unless the search is over. */
bool bsc_lambda_search_propose(const bsc_lambda_search *search, double *lambda);
void bsc_lambda_search_record(bsc_lambda_search *search, const double *scores);
double bsc_lambda_search_result(const bsc_lambda_search *search);

/* GCV = n RSS / (n - edf)^2, from Craven and Wahba (1979), for n = `count` rows. It is
 * infinite if nothing is left over. Sums of squares below `noise` are rounding, and count
 * alike. */
double bsc_gcv(double count, double edf, double rss, double noise);

/* That noise for some data: (16 epsilon |rhs|)^2. */
static inline double bsc_rounding_noise(const bsc_factor *data) {
  const double share = 0x1p-96;
  return share * bsc_sum_of_squares(data->rhs, data->n * data->curves);
}

/* -2 log of the restricted likelihood at its best variance, from Wahba (1985):
 *   REML = m (log(2 pi D / m) + 1) + log |X'WX + S| - log |S|,
 * where m is the rows less the nullity of S, D the `minimum` of RSS + c'Sc, and
 * `complexity` the last two terms. It is infinite unless m > 0. */
double bsc_reml(double spare, double minimum, double complexity, double noise);

typedef enum { BSC_GCV, BSC_REML, BSC_EDF } bsc_criterion_kind;

typedef struct {
  bsc_criterion_kind kind;
  double count, noise;  /* as for bsc_gcv() */
  double rank, nullity; /* of the penalty, for BSC_REML */
  double edf;           /* the target of BSC_EDF */
} bsc_criterion;

/* The score of one trial. That of BSC_REML takes S as lambda times a penalty whose own
 * determinant is 1. */
double bsc_trial_score(const bsc_criterion *criterion, const bsc_trials *trials,
                       int trial);

#endif
