/* The links and distributions of model/family.h, one row a lane. */

typedef struct {
  vec mean, slope;
} link_values;

INLINE vec at_least_rounding(vec x) { return greater(splat(DBL_EPSILON), x); }

INLINE vec clamp_lanes(vec x, double least, double greatest) {
  return lesser(splat(greatest), greater(splat(least), x));
}

/* For the two functions that are left to the C library. */
INLINE vec each_lane(double (*function)(double), vec x) {
  double lanes[LANES];
  store(lanes, x);
  for (int lane = 0; lane < LANES; lane++) {
    lanes[lane] = function(lanes[lane]);
  }
  return load(lanes);
}

/* Beyond 30 either way, the odds and the slope are those of glm(). */
INLINE link_values logistic(vec eta) {
  const vec saturated = splat(0x1.e000000000001p4); /* the next double after 30 */
  const vec rounding = splat(DBL_EPSILON);
  const vec odds = if_at_most(saturated, eta, splat(1 / DBL_EPSILON),
                              if_at_most(eta, -saturated, rounding, exp_lanes(eta)));
  const vec mean = odds / (1 + odds);
  return (link_values){
      mean, if_at_most(saturated, greater(eta, -eta), rounding, mean / (1 + odds))};
}

INLINE link_values standard_normal(vec eta) {
  const double reach = 8.125890664701906; /* where a tail is one rounding */
  const double root_half = 0.70710678118654752440;
  const double peak = 0.39894228040143267794;
  return (link_values){each_lane(erfc, clamp_lanes(eta, -reach, reach) * -root_half) / 2,
                       at_least_rounding(peak * exp_lanes(-eta * eta / 2))};
}

INLINE link_values extreme_value(vec eta) {
  const vec hazard = exp_lanes(lesser(splat(700), eta));
  return (link_values){
      clamp_lanes(-each_lane(expm1, -hazard), DBL_EPSILON, 1 - DBL_EPSILON),
      at_least_rounding(hazard * exp_lanes(-hazard))};
}

/* 0 where least < x < greatest, and 1 elsewhere or for a NaN. */
INLINE vec count_outside(vec x, double least, double greatest) {
  const vec one = splat(1);
  return if_at_most(x, splat(least), one,
                    if_at_most(splat(greatest), x, one, if_equal(x, x, splat(0), one)));
}

INLINE link_values respond(bsc_link link, vec eta, vec *invalid) {
  switch (link) {
  case BSC_LOG: {
    const vec mean = at_least_rounding(exp_lanes(eta));
    return (link_values){mean, mean};
  }
  case BSC_LOGIT:
    return logistic(eta);
  case BSC_PROBIT:
    return standard_normal(eta);
  case BSC_CLOGLOG:
    return extreme_value(eta);
  case BSC_INVERSE:
    *invalid += count_outside(greater(eta, -eta), 0, INFINITY);
    return (link_values){1 / eta, -1 / (eta * eta)};
  case BSC_SQRT:
    *invalid += count_outside(eta, 0, INFINITY);
    return (link_values){eta * eta, 2 * eta};
  default:
    return (link_values){eta, splat(1)};
  }
}

INLINE vec variance_of(bsc_family family, vec mean) {
  switch (family.distribution) {
  case BSC_BINOMIAL:
    return mean * (1 - mean);
  case BSC_POISSON:
    return mean;
  case BSC_GAMMA:
    return mean * mean;
  case BSC_NEGATIVE_BINOMIAL:
    return mean + mean * mean / family.theta;
  default:
    return splat(1);
  }
}

/* 2 y log(y / mean) + 2 (1 - y) log((1 - y) / (1 - mean)). With y of 0 or 1, one
 * logarithm serves, and no branch depends on which. */
INLINE vec binomial_deviance(vec y, vec mean) {
  const vec zero = splat(0);
  const vec mixture = y * (1 - y);
  const vec pure = -2 * log_lanes(if_equal(y, zero, 1 - mean, mean));
  if (sum_lanes(greater(mixture, -mixture)) == 0) {
    return pure;
  }
  const vec failures = (1 - y) * log_lanes((1 - y) / (1 - mean));
  return if_equal(mixture, zero, pure, 2 * mul_add(y, log_lanes(y / mean), failures));
}

/* 2 y log(y / mean) - 2 (y + theta) log(1 + t), for t = (y - mean) / (mean + theta). The
 * rounding of u = 1 + t cancels in t log(u) / (u - 1), however large theta is. */
INLINE vec negative_binomial_deviance(vec y, vec mean, double theta) {
  const vec zero = splat(0);
  const vec one = splat(1);
  const vec u = (y + theta) / (mean + theta);
  const vec shrunk = (y - mean) * u * if_equal(u, one, one, log_lanes(u) / (u - 1));
  return 2 * (if_at_most(y, zero, zero, y * log_lanes(y / mean)) - shrunk);
}

INLINE vec deviance_of(bsc_family family, vec y, vec mean) {
  const vec zero = splat(0);
  switch (family.distribution) {
  case BSC_NEGATIVE_BINOMIAL:
    return negative_binomial_deviance(y, mean, family.theta);
  case BSC_BINOMIAL:
    return binomial_deviance(y, mean);
  case BSC_POISSON:
    return 2 * if_at_most(y, zero, mean, mul_add(y, log_lanes(y / mean), mean - y));
  case BSC_GAMMA:
    return 2 * ((y - mean) / mean - if_equal(y, zero, zero, log_lanes(y / mean)));
  default:
    return (y - mean) * (y - mean);
  }
}

/* The vector from item i of n values. A NULL array holds `otherwise` throughout. */
INLINE vec load_up_to(const double *from, size_t i, size_t n, double otherwise) {
  return from == NULL     ? splat(otherwise)
         : i + LANES <= n ? load(from + i)
                          : load_rest(from + i, n - i);
}

INLINE void store_up_to(double *to, size_t i, size_t n, vec v) {
  if (i + LANES <= n) {
    store(to + i, v);
  } else {
    double lanes[LANES];
    store(lanes, v);
    memcpy(to + i, lanes, (n - i) * sizeof *to);
  }
}

/* Three short loops, since the processor overlaps more of their turns than of one long
 * loop's. The rows after the last whole vector take the same code as the others. */
INLINE void run_family(bsc_family family, size_t at, size_t n, const double *eta,
                       bsc_working out, bsc_misfit *misfit) {
  double means[BSC_BLOCK];
  double slopes[BSC_BLOCK];
  vec invalid = splat(0);
  for (size_t i = 0; i < n; i += LANES) {
    const link_values r = respond(family.link, load_up_to(eta, i, n, 0), &invalid);
    store(means + i, r.mean);
    store(slopes + i, r.slope);
  }
  if (out.mean != NULL) {
    memcpy(out.mean, means, n * sizeof *means);
  }
  const size_t end = at + n;
  for (size_t i = 0; (out.weight != NULL || out.residual != NULL) && i < n; i += LANES) {
    const vec mean = load(means + i);
    const vec slope = load(slopes + i);
    if (out.weight != NULL) {
      store_up_to(out.weight, i, n,
                  load_up_to(family.prior, at + i, end, 1) * slope *
                      (slope / variance_of(family, mean)));
    }
    if (out.residual != NULL) {
      store_up_to(out.residual, i, n,
                  (load_up_to(family.y, at + i, end, 0) - mean) / slope);
    }
  }
  if (misfit == NULL) {
    return;
  }
  static const double lane_numbers[BSC_MAX_LANES] = {1, 2, 3, 4, 5, 6, 7, 8};
  vec sum = splat(0);
  for (size_t i = 0; i < n; i += LANES) {
    const vec mean = load(means + i);
    if (family.distribution != BSC_GAUSSIAN) {
      invalid +=
          count_outside(mean, 0, family.distribution == BSC_BINOMIAL ? 1 : INFINITY);
    }
    const vec deviance = load_up_to(family.prior, at + i, end, 1) *
                         deviance_of(family, load_up_to(family.y, at + i, end, 0), mean);
    sum += if_at_most(load(lane_numbers), splat((int)(n - i)), deviance, splat(0));
  }
  misfit->deviance += sum_lanes(sum);
  misfit->is_invalid |= sum_lanes(invalid) > 0;
}

/* The two commonest families get loops with less to decide. */
KERNEL void family_rows(const bsc_family *family, size_t at, size_t n, const double *eta,
                        bsc_working out, bsc_misfit *misfit) {
  if (family->distribution == BSC_GAUSSIAN && family->link == BSC_IDENTITY) {
    run_family((bsc_family){BSC_GAUSSIAN, BSC_IDENTITY, family->y, family->prior, 0}, at,
               n, eta, out, misfit);
  } else if (family->distribution == BSC_BINOMIAL && family->link == BSC_LOGIT) {
    run_family((bsc_family){BSC_BINOMIAL, BSC_LOGIT, family->y, family->prior, 0}, at, n,
               eta, out, misfit);
  } else {
    run_family(*family, at, n, eta, out, misfit);
  }
}
