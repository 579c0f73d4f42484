#include "programme.h"

#include <float.h>
#include <math.h>
#include <string.h>

enum { MOST_STEPS = 300, MOST_IDLE_STEPS = 3, MOST_LOST_STEPS = 3, GIVE = 4 };

/* Row i times a vector of n entries, and the sum of the absolute terms. */
static inline bsc_sum row_times(const bsc_band *band, size_t i, const double *vector,
                                size_t n) {
  const size_t first = bsc_band_first(band, i);
  const double *const row = band->values + i * band->width;
  bsc_sum sum = {0, 0};
  for (size_t j = 0; j < bsc_min_size(band->width, n - first); j++) {
    const double term = row[j] * vector[first + j];
    sum.value += term;
    sum.magnitude += fabs(term);
  }
  return sum;
}

/* NaN if any is. */
static double largest(const double *values, size_t n) {
  double most = 0;
  for (size_t i = 0; i < n; i++) {
    most = fabs(values[i]) > most || isnan(values[i]) ? fabs(values[i]) : most;
  }
  return most;
}

static inline double rounding_of(bsc_sum sum, double target) {
  return 2 * DBL_EPSILON * (sum.magnitude + fabs(target));
}

/* What counts as rounding grows in a long search, which rounding may be what prolongs. */
static double leniency(const bsc_search *search) {
  return exp2(fmax(search->steps - 60, 0) / 12);
}

/* Residuals follow the steps, since fresh rounding in each would keep the steps from
 * vanishing. One is computed anew only when it has drifted by more than that rounding. */
static inline double unless_drifted(double followed, bsc_sum sum, double target) {
  const double fresh = sum.value - target;
  return fabs(fresh - followed) <= rounding_of(sum, target) ? followed : fresh;
}

/* The predictor aims straight at slack * multiplier = 0. */
static void begin_step(const bsc_programme *programme, bsc_search *search) {
  const size_t n = programme->objective.n;
  const bsc_band triangle = bsc_factor_rows(&programme->objective);
  for (size_t i = 0; i < n; i++) {
    search->residuals[i] =
        unless_drifted(search->residuals[i], row_times(&triangle, i, search->coef, n),
                       programme->objective.rhs[i]);
  }
  const double lenient = leniency(search);
  for (size_t i = 0; i < programme->normals.n; i++) {
    bsc_condition *const c = search->conditions + i;
    const bsc_sum sum = row_times(&programme->normals, i, search->coef, n);
    const double target = programme->bounds[i] + c->slack;
    const double rounding = lenient * rounding_of(sum, target);
    c->miss = fabs(sum.value - target) <= rounding ? 0 : sum.value - target;
    c->compliance = 1 / (programme->weights[i] * programme->weights[i]);
    if (!programme->is_equality[i]) {
      /* Rounding must not decide between redundant conditions, so each gives that much.
       */
      c->compliance += (c->slack + GIVE * rounding) / c->multiplier;
    }
    c->shift = -c->slack * c->multiplier;
  }
  memset(search->step.values, 0, n * search->step.width * sizeof(double));
  memset(search->step.rhs, 0, n * sizeof(double));
  search->rows_taken = search->conditions_taken = 0;
}

bsc_search bsc_search_start(const bsc_programme *programme, double *coef, double *work,
                            bsc_condition *conditions) {
  const size_t n = programme->objective.n;
  const size_t width = programme->objective.width;
  bsc_search search = {
      .coef = coef,
      .residuals = memset(work, 0, n * sizeof *work),
      .correction = work + n * (width + 2),
      .row = work + n * (width + 3),
      .conditions = conditions,
      .shortest_step = INFINITY,
      .least_mean = INFINITY,
      .step = {n, width, 1, work + 2 * n, work + n, work + n * (width + 3) + width}};
  *search.step.rss = 0;
  for (size_t i = 0; i < programme->normals.n; i++) {
    search.inequalities += programme->is_equality[i] == 0;
  }
  begin_step(programme, &search);
  return search;
}

/* The change in a'c that would leave the multiplier as it is. */
static inline double wanted_change(const bsc_condition *c, bool is_equality) {
  return (is_equality ? 0 : c->shift / c->multiplier) - c->miss;
}

/* Rotates the next row, of the objective or of the conditions, into the step's factor. */
static void take_row(const bsc_programme *programme, bsc_search *search) {
  const bsc_band *const normals = &programme->normals;
  const size_t width = normals->width;
  const size_t i = search->conditions_taken;
  if (i == normals->n || search->rows_taken <= bsc_band_first(normals, i)) {
    const size_t r = search->rows_taken++;
    memcpy(search->row, programme->objective.values + r * width, width * sizeof(double));
    bsc_factor_add_row(&search->step, r, search->row, &(double){-search->residuals[r]});
    return;
  }
  const bsc_condition *const c = search->conditions + search->conditions_taken++;
  const double weight = 1 / sqrt(c->compliance);
  for (size_t j = 0; j < width; j++) {
    search->row[j] = weight * normals->values[i * width + j];
  }
  const double target =
      wanted_change(c, programme->is_equality[i]) + c->compliance * c->multiplier;
  bsc_factor_add_row(&search->step, bsc_band_first(normals, i), search->row,
                     &(double){weight * target});
}

/* Completes the step in the coefficients with those in the slacks and multipliers.
 * Returns the share of it at which one of them reaches 0, or `limit` if that is less. */
static double complete_step(const bsc_programme *programme, bsc_search *search,
                            double limit) {
  for (size_t i = 0; i < programme->normals.n; i++) {
    bsc_condition *const c = search->conditions + i;
    const double change =
        row_times(&programme->normals, i, search->step.rhs, search->step.n).value;
    c->multiplier_step =
        (wanted_change(c, programme->is_equality[i]) - change) / c->compliance;
    if (!programme->is_equality[i]) {
      c->slack_step = (c->shift - c->slack * c->multiplier_step) / c->multiplier;
      if (c->slack + limit * c->slack_step < 0) {
        limit = -c->slack / c->slack_step;
      }
      if (c->multiplier + limit * c->multiplier_step < 0) {
        limit = -c->multiplier / c->multiplier_step;
      }
    }
  }
  return limit;
}

/* The mean of slack * multiplier after this share of the step. */
static double mean_product(const bsc_programme *programme, const bsc_search *search,
                           double share) {
  double sum = 0;
  for (size_t i = 0; i < programme->normals.n; i++) {
    const bsc_condition *const c = search->conditions + i;
    sum +=
        (c->slack + share * c->slack_step) * (c->multiplier + share * c->multiplier_step);
  }
  return search->inequalities == 0 ? 0 : sum / (double)search->inequalities;
}

static void move(const bsc_programme *programme, bsc_search *search, double share) {
  const size_t n = programme->objective.n;
  const double *const step = search->step.rhs;
  const bsc_band triangle = bsc_factor_rows(&programme->objective);
  for (size_t i = 0; i < n; i++) {
    search->coef[i] += share * step[i];
    search->residuals[i] += share * row_times(&triangle, i, step, n).value;
  }
  for (size_t i = 0; i < programme->normals.n; i++) {
    bsc_condition *const c = search->conditions + i;
    c->slack += share * c->slack_step;
    c->multiplier += share * c->multiplier_step;
  }
  search->steps++;
  begin_step(programme, search);
}

/* Solves T' x = b in place. */
static void substitute_forward(const bsc_factor *factor, double *b) {
  for (size_t i = 0; i < factor->n; i++) {
    const double *const row = factor->values + i * factor->width;
    b[i] /= row[0];
    for (size_t j = 1; j < bsc_min_size(factor->width, factor->n - i); j++) {
      b[i + j] -= row[j] * b[i];
    }
  }
}

/* Aims the products at `target`, allowing for their curvature over this share of the
 * predictor. It goes through the normal equations of the predictor's factor; the next
 * step mends what that loses. */
static void correct_step(const bsc_programme *programme, bsc_search *search,
                         double target, double share) {
  const bsc_band *const normals = &programme->normals;
  const size_t n = search->step.n;
  double *const correction = memset(search->correction, 0, n * sizeof(double));
  for (size_t i = 0; i < normals->n; i++) {
    if (programme->is_equality[i]) {
      continue;
    }
    bsc_condition *const c = search->conditions + i;
    const double shift = target - share * c->slack_step * c->multiplier_step;
    const double force = shift / (c->multiplier * c->compliance);
    const size_t first = bsc_band_first(normals, i);
    c->shift += shift;
    for (size_t j = 0; j < bsc_min_size(normals->width, n - first); j++) {
      correction[first + j] += force * normals->values[i * normals->width + j];
    }
  }
  const bsc_band triangle = bsc_factor_rows(&search->step);
  substitute_forward(&search->step, correction);
  programme->kernels->substitute(&triangle, correction, 1, 1);
  for (size_t i = 0; i < n; i++) {
    search->step.rhs[i] += correction[i];
  }
}

/* The less of the predictor that can be taken, the more the step re-centres. Mehrotra's
 * rule for that is quick, but can go round in circles; then plain, short steps take over
 * until the mean product is at a new low. */
static void take_step(const bsc_programme *programme, bsc_search *search, double mean,
                      double share) {
  const bool is_new_low = mean < 0.8 * search->least_mean;
  search->lost_steps = is_new_low ? 0 : search->lost_steps + 1;
  search->least_mean = is_new_low ? mean : search->least_mean;
  const bool is_lost = search->lost_steps > MOST_LOST_STEPS;
  const double ratio = fmin(mean_product(programme, search, share) / mean, 1);
  correct_step(programme, search, mean * (is_lost ? 0.3 : ratio * ratio * ratio),
               is_lost ? 0 : share);
  const double to_boundary = complete_step(programme, search, 2);
  move(programme, search, fmin((is_lost ? 0.8 : 0.995) * to_boundary, 1));
}

/* |R step|^2 */
static double step_energy(const bsc_programme *programme, const bsc_search *search) {
  const bsc_band triangle = bsc_factor_rows(&programme->objective);
  double sum = 0;
  for (size_t i = 0; i < triangle.n; i++) {
    const double term = row_times(&triangle, i, search->step.rhs, triangle.n).value;
    sum += term * term;
  }
  return sum;
}

static void end_step(const bsc_programme *programme, bsc_search *search) {
  const size_t n = programme->objective.n;
  const bsc_band triangle = bsc_factor_rows(&search->step);
  programme->kernels->substitute(&triangle, search->step.rhs, 1, 1);
  const double share = complete_step(programme, search, 1);
  const double length = largest(search->step.rhs, n) / fmax(largest(search->coef, n), 1);
  const double mean = mean_product(programme, search, 0);
  /* Once it is known which conditions bind, steps only refine, and in an ill-conditioned
   * problem they stop shrinking before they vanish. */
  const bool is_refining = share > 0.99 && mean * (double)search->inequalities <=
                                               1e-3 * step_energy(programme, search);
  const bool is_idle = is_refining && length > 0.95 * search->shortest_step;
  search->idle_steps = is_idle ? search->idle_steps + 1 : 0;
  search->shortest_step = is_refining ? fmin(length, search->shortest_step) : INFINITY;
  if (length <= 4 * DBL_EPSILON * leniency(search) ||
      search->idle_steps == MOST_IDLE_STEPS) {
    for (size_t i = 0; i < n; i++) {
      search->coef[i] += share * search->step.rhs[i];
    }
    search->stage = BSC_SOLVED;
  } else if (!isfinite(length) || search->steps == MOST_STEPS) {
    search->stage = BSC_STUCK;
  } else if (search->inequalities == 0) {
    move(programme, search, 1);
  } else if (mean < programme->pause && length > 0x1p-36 && !is_refining) {
    /* Nearer the end, slacks are too small to make room for new conditions. */
    search->stage = BSC_PAUSED;
  } else {
    take_step(programme, search, mean, share);
  }
}

bool bsc_search_advance(const bsc_programme *programme, bsc_search *search, size_t rows) {
  for (; rows > 0 && search->stage == BSC_SEARCHING; rows--) {
    if (search->rows_taken < programme->objective.n ||
        search->conditions_taken < programme->normals.n) {
      take_row(programme, search);
    } else {
      end_step(programme, search);
    }
  }
  return search->stage == BSC_SEARCHING;
}
