# How the drift of a glm's weights, from sum_drift(), enters a penalised step.

# The quadratic with the effects of its `drift`. With random effects, the other coefficients
# minimise Laplace's approximation, so the drift goes into their step. What they minimise then gains
# `tilt` times them, and the score gains the `level_drift` of the levels' own step.
with_drift <- function(quadratic, origin, dispersion) {
  quadratic$drift <- 0 * quadratic$effects
  if (is.null(origin$drift)) {
    return(quadratic)
  }
  pulled <- with_gradient(quadratic, origin$drift, origin$source$design)
  if (!is.null(origin$penalty$levels)) {
    quadratic$level_drift <- sum(pulled$levels$scores * quadratic$levels$scores)
  }
  if (!origin$penalty$is_laplace) {
    return(replace(quadratic, "drift", list(pulled$effects)))
  }
  quadratic$effects <- quadratic$effects - dispersion * pulled$effects / 2
  quadratic$tilt <- numeric(origin$penalty$width)
  quadratic$tilt[quadratic$levels$rest[quadratic$pivot]] <-
    dispersion * crossprod(quadratic$R, pulled$effects)
  quadratic
}

# The quadratic of the random effects alone, which is what Laplace's approximation integrates.
random_part <- function(quadratic, penalty) {
  levels <- quadratic$levels
  places <- which(levels$rest[quadratic$pivot] %in% penalty$random)
  triangle <- quadratic$R[, places, drop = FALSE]
  if (length(places) > 0L) triangle <- cholesky(long_products(t(triangle)))
  if (is.null(triangle)) abort_overflow()
  if (!levels$slots[1L] %in% penalty$random) levels$root[] <- 0
  levels[c("aliased", "directions")] <- list(integer(), levels$directions[, 0L, drop = FALSE])
  list(R = triangle, pivot = quadratic$pivot[places], rank = length(places), levels = levels)
}

least_drift_share <- 0.1

# A step ignores how the drift bends, and so can overshoot in small groups. The drift therefore goes
# only some `share` of the way from the `last` one, which Aitken's rule finds from each `gap`.
relaxed_drift <- function(drift, last, quadratic, design) {
  if (is.null(last)) {
    return(drift)
  }
  between <- function(share) {
    list(
      rhs = share[1L] * drift$rhs + share[2L] * last$rhs,
      by_level = list(rhs = share[1L] * drift$by_level$rhs + share[2L] * last$by_level$rhs)
    )
  }
  gap <- between(c(1, -1))
  share <- 1
  if (!is.null(last$gap)) {
    effects <- function(sums) with_gradient(quadratic, sums, design)$effects
    before <- effects(last$gap)
    change <- effects(gap) - before
    share <- -last$share * sum(before * change) / sum(change^2)
    share <- if (isTRUE(share > 0)) clamped_to(share, c(least_drift_share, 1)) else 1
  }
  c(between(c(share, 1 - share)), list(gap = gap, share = share))
}
