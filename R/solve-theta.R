# A negative binomial's theta, for the means of a step.

# Beyond this many times the mean count, theta adds nothing to a Poisson variance.
greatest_theta <- 1e5
most_theta_steps <- 30L

# The family with the best theta for a state, and the fall in -2 log likelihood as its `gain`. With
# a penalised step's `quadratic`, that is the restricted likelihood.
with_best_theta <- function(source, family, state, quadratic) {
  estimate <- if (!is.null(quadratic)) step_estimate(quadratic, source)
  theta <- family$theta
  gain <- 0
  for (iteration in seq_len(most_theta_steps)) {
    sums <- over_rows(source, family, "sum_theta", bare_state(state), theta, estimate)
    mean <- sums$total / sums$weight
    if (mean == 0) {
      theta <- Inf
      break
    }
    if (theta == Inf) {
      if (sums$excess <= sums$squares / (greatest_theta * mean)) break
      theta <- sums$squares / sums$excess
      gain <- Inf
      next
    }
    step <- if (sums$bend > 0) clamped_to(sums$slope / sums$bend, c(-2, 2)) else sign(sums$slope)
    gain <- gain + step * sums$slope
    theta <- theta * exp(step)
    if (step > 0 && theta > mean * if (sums$excess > 0) greatest_theta else 10) theta <- Inf
    if (abs(step) < last_step) break
  }
  c(counting_family(theta, family$link, TRUE), gain = gain)
}

# The `slope` of the log likelihood in log theta, minus its `bend`, and the `information` on theta
# itself. At the Poisson limit, the slope in 1 / theta is half the `excess`, whose mean is
# `squares` / theta. The leverages of any `estimate` make the likelihood a restricted one.
sum_theta <- function(source, family, state, theta, estimate = NULL) {
  working <- working_values(source, family, row_predictors(source, state), c("mean", "weight"))
  hat <- if (is.null(estimate)) 0 else working$weight * unscaled_variances(estimate, source$design)
  mean <- working$mean
  y <- source$y
  prior <- source$prior
  misfit <- prior * (y - mean)
  sums <- list(
    excess = sum(misfit * (y - mean) - prior * y + hat * mean), squares = sum(prior * mean^2),
    total = sum(prior * y), weight = sum(prior)
  )
  if (theta == Inf) {
    return(sums)
  }
  counts <- unique(y)
  tally <- as.vector(rowsum(prior, y, reorder = FALSE))
  share <- mean / (mean + theta)
  score <- sum(tally * (digamma(theta + counts) - digamma(theta))) -
    sum(prior * log1p(mean / theta) + misfit / (mean + theta))
  information <- sum(tally * (trigamma(theta) - trigamma(theta + counts))) -
    sum(prior * share / theta + misfit / (mean + theta)^2)
  c(sums, list(
    slope = theta * score - sum(hat * share) / 2, information = information,
    bend = theta^2 * information - theta * score - sum(hat * share * (1 - share)) / 2
  ))
}

# What a model keeps of an estimated theta, under the names of MASS::glm.nb().
theta_fields <- function(source, family, eta) {
  if (isTRUE(family$is_theta_free)) {
    information <- sum(
      over_rows(source, family, "sum_theta", list(eta = eta), family$theta)$information
    )
    list(theta = family$theta, SE.theta = if (information > 0) 1 / sqrt(information) else NA_real_)
  }
}
