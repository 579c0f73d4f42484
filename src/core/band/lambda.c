#include "lambda.h"

#include <math.h>

/* A zoom puts half its trials on each side of the best, between it and its neighbours. */
enum { ZOOMS = 3, SIDE = BSC_TRIALS / 2, MOST_DECADES = 300 };

/* From weight / (n stiffest) to weight length^3, each with a margin, where `stiffest` is
 * the largest squared column of P. */
bsc_lambda_range bsc_roughness_range(const bsc_penalised *problem, double weight,
                                     double length, double *work) {
  enum { DECADES_BELOW = 6, DECADES_ABOVE = 4 };
  const size_t n = problem->data.n;
  bsc_band_column_squares(
      &(bsc_band){n, problem->data.width, NULL, (double *)problem->penalty}, n, work);
  double stiffest = 0;
  for (size_t i = 0; i < n; i++) {
    stiffest = work[i] > stiffest ? work[i] : stiffest;
  }
  return (bsc_lambda_range){log10(weight) - log10(stiffest) - log10((double)n) -
                                DECADES_BELOW,
                            log10(weight) + 3 * log10(length) + DECADES_ABOVE};
}

bsc_status bsc_lambda_search_start(bsc_lambda_range range, bsc_lambda_search *search) {
  const double top = fmax(range.lowest, range.highest);
  *search = (bsc_lambda_search){.next = top,
                                .step = 0.5,
                                .lowest = range.lowest,
                                .depth = ZOOMS,
                                .best = top,
                                .score = INFINITY,
                                .above = INFINITY,
                                .below = INFINITY};
  return range.lowest > -MOST_DECADES && top < MOST_DECADES ? BSC_OK : BSC_OVERFLOW;
}

static double exponent_of(const bsc_lambda_search *search, int trial) {
  if (search->zooms == 0) {
    return fmax(search->next - trial * search->step, search->lowest);
  }
  return search->best + (SIDE - trial - (trial >= SIDE)) * search->step;
}

bool bsc_lambda_search_propose(const bsc_lambda_search *search, double *lambda) {
  if (search->zooms > search->depth) {
    return false;
  }
  for (int trial = 0; trial < BSC_TRIALS; trial++) {
    lambda[trial] = pow(10, exponent_of(search, trial));
  }
  return true;
}

static void record_zoom(bsc_lambda_search *search, const double *scores) {
  double line[BSC_TRIALS + 3];
  line[0] = search->above;
  line[SIDE + 1] = search->score;
  line[BSC_TRIALS + 2] = search->below;
  for (int trial = 0; trial < BSC_TRIALS; trial++) {
    line[trial + 1 + (trial >= SIDE)] = scores[trial];
  }
  int least = SIDE + 1;
  for (int i = 1; i <= BSC_TRIALS + 1; i++) {
    least = line[i] < line[least] ? i : least;
  }
  search->best += (SIDE + 1 - least) * search->step;
  search->above = line[least - 1];
  search->score = line[least];
  search->below = line[least + 1];
}

static void record_grid(bsc_lambda_search *search, const double *scores) {
  for (int trial = 0; trial < BSC_TRIALS; trial++) {
    const double exponent = search->next - trial * search->step;
    if (exponent >= search->lowest && scores[trial] < search->score) {
      search->best = exponent;
      search->score = scores[trial];
    }
  }
  search->next -= BSC_TRIALS * search->step;
}

void bsc_lambda_search_record(bsc_lambda_search *search, const double *scores) {
  if (search->zooms == 0) {
    record_grid(search, scores);
  } else {
    record_zoom(search, scores);
  }
  if (search->next < search->lowest && ++search->zooms <= search->depth) {
    search->step /= SIDE + 1;
  }
}

/* The vertex of the parabola through the best score and its neighbours. */
double bsc_lambda_search_result(const bsc_lambda_search *search) {
  const double bend = search->above + search->below - 2 * search->score;
  const double shift =
      bend > 0 && isfinite(bend) ? (search->below - search->above) / (2 * bend) : 0;
  return pow(10, search->best + search->step * bsc_clamp(shift, -1, 1));
}

double bsc_gcv(double count, double edf, double rss, double noise) {
  const double least_spare = 0.01;
  const double spare = count - edf;
  return spare > least_spare && !isnan(rss) ? fmax(rss, noise) / spare * (count / spare)
                                            : INFINITY;
}

double bsc_reml(double spare, double minimum, double complexity, double noise) {
  const double log_two_pi = 1.8378770664093454836;
  const double variance = fmax(minimum, noise) / spare;
  return spare > 0 && !isnan(minimum)
             ? spare * (log_two_pi + log(variance) + 1) + complexity
             : INFINITY;
}

static double reml(const bsc_criterion *criterion, const bsc_trials *trials, int trial) {
  const double complexity = trials->log_det[trial] -
                            criterion->rank * log(trials->lambda[trial] * trials->unit) -
                            criterion->nullity * log(trials->unit);
  return bsc_reml(criterion->count - criterion->nullity, trials->minimum[trial],
                  complexity, criterion->noise);
}

double bsc_trial_score(const bsc_criterion *criterion, const bsc_trials *trials,
                       int trial) {
  const double miss = trials->edf[trial] - criterion->edf;
  switch (criterion->kind) {
  case BSC_GCV:
    return bsc_gcv(criterion->count, trials->edf[trial], trials->rss[trial],
                   criterion->noise);
  case BSC_REML:
    return reml(criterion, trials, trial);
  default:
    return miss * miss;
  }
}
