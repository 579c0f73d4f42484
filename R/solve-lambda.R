# The choice of a step's lambdas, by REML on that step's own linear model.

# In log lambda: how far above the point where its middle mode is halved the search starts, how far
# below that it may go before rounding shows, and how far above the point where the smoothest mode
# is halved it leaves that mode nothing.
start_above <- 2.5
lambda_below <- 20
lambda_above <- 16
# REML can have two minima, so after the first search each log lambda tries these shifts of its
# start. A glm's early weights can hide a bend, and at a line the score is too flat to lead back. So
# it tries the rougher ones again before it ends. Its step's model misjudges the smoother ones.
lambda_survey <- c(-8, -3, 0, 3, 6, 15)
# After that has moved them, they are held for so many steps, while the weights catch up.
held_steps <- 2L
# A place that is nearer than this is in the same hollow.
least_survey_move <- 1.5
# A small glm's weights follow its fit, and so favour the lambdas that they came from. Its first
# steps shift all lambdas by these amounts, so that the search comes from the rough side.
early_shifts <- c(-1.5, 0)
# Later steps keep their lambdas unless others gain this much, or with random terms the second.
least_step_gain <- 1e-3
least_mixed_gain <- 1e-4
# A lambda that so many slots share has one clear minimum.
least_sure_slots <- 1000L
# After so many steps, lambdas that still swing are damped. They have not settled if others would
# gain more than `doubtful_gain`, within which a glm's step cannot rank two distant minima.
undamped_steps <- 15L
doubtful_gain <- 0.5

# The search, from the first step's `sums`. The fields that are NULL come with that step.
#   lambda, chosen           all of them, and which are to be chosen
#   of_levels, is_surveyed   which of the chosen are on an eliminated factor, and which try other
#                            places
#   reference                the ridge with which the inner columns are factored
#   start, least, greatest   the logarithms of the chosen at the start, and their bounds
#   at, corner, solution     their logarithms now, the step's corner, and what they give that
#   steps, early, searches   how many steps were taken, only shift the start, and have searched
#   held                     the last step that must keep its lambdas
#   eta_square               the mean square of the linear predictor, if that has units; else 1
#   is_linear, rounding      whether it is least squares, and a fall in deviance that is rounding
#   is_done, unsettled       whether the step is the last, and any lambda that still swings
new_search <- function(penalty, sums, family) {
  shares <- penalty$shares
  free <- nrow(sums$gram) - nrow(shares)
  all_shares <- rbind(shares, penalty$levels$shares)
  lambda <- replace(penalty$lambda, is.na(penalty$lambda) & colSums(all_shares) == 0, 0)
  chosen <- which(is.na(lambda))
  squares <- c(diag(sums$gram)[free + seq_len(nrow(shares))], slot_squares(penalty, sums))
  lambda[chosen] <- exp(halving_points(squares, all_shares, chosen)[1L, ])
  of_levels <- which(colSums(rbind(0 * shares, penalty$levels$shares))[chosen] > 0)
  # Each of these costs the levels' sums, so they set out from where they were.
  if (!is.null(penalty$last_lambda)) {
    lambda[chosen[of_levels]] <- penalty$last_lambda[chosen[of_levels]]
  }
  reference <- c(numeric(free), shares %*% lambda)
  if (!is_all_finite(reference)) abort_overflow()
  has_units <- !family$functions$link %in% c("log", "logit", "probit", "cloglog", "cauchit")
  list(
    lambda = lambda, chosen = chosen, reference = reference, start = NULL, least = NULL,
    greatest = NULL, at = NULL, corner = NULL, solution = NULL, steps = 0L, early = NULL,
    of_levels = of_levels, searches = 0L, held = 0L,
    is_surveyed = !seq_along(chosen) %in% of_levels | length(
      penalty$levels$columns
    ) < least_sure_slots,
    eta_square = if (has_units) sums$squares / total_weight(penalty, sums) else 1,
    is_linear = is_least_squares(family), rounding = rounding_tolerance(1 / 16)^2 * sums$squares,
    is_done = FALSE, unsettled = integer()
  )
}

# The weighted squares of each slot's column in an average level.
slot_squares <- function(penalty, sums) {
  if (!is.null(penalty$levels)) {
    rowMeans(matrix(block_diagonals(sums$by_level$blocks), nrow(sums$by_level$blocks)))
  }
}

# For each chosen lambda, the logarithms at which it halves its middle mode and its smoothest.
halving_points <- function(squares, shares, chosen) {
  vapply(chosen, function(j) {
    logs <- log(squares / shares[, j])
    logs <- logs[is.finite(logs)]
    if (length(logs) > 0L) c(stats::median(logs), max(logs)) else rep(-log(max(shares[, j], 1)), 2L)
  }, numeric(2L))
}

# What the unpenalised columns leave of a mode is the same in any coding. Less than this share of
# its ridge may be rounding.
least_mode_left <- 1e-10

with_first_step <- function(search, penalty, sums, corner) {
  squares <- pmax(diag(corner$gram), least_mode_left * corner$reference)
  points <- halving_points(
    c(squares, slot_squares(penalty, sums)), rbind(corner$shares, penalty$levels$shares),
    search$chosen
  )
  start <- points[1L, ] + start_above
  search[c("at", "start", "least", "greatest")] <-
    list(start, start, start - lambda_below, points[2L, ] + lambda_above)
  if (!is.null(penalty$last_lambda)) {
    own <- search$of_levels
    search$start[own] <- search$at[own] <- log(search$lambda[search$chosen[own]])
  }
  search$early <- if (has_little_weight(penalty, search, sums, corner)) length(early_shifts) else 0L
  search
}

# With more information than this for each column, no row's own weight matters to the choice of
# lambda. An event is about one unit of it.
ample_weight <- 20

has_little_weight <- function(penalty, search, sums, corner) {
  if (penalty$keeps_weights || length(search$chosen) == 0L) {
    return(FALSE)
  }
  dispersion <- c(corner$dispersion, corner$squares / corner$spare)[1L]
  information <- total_weight(penalty, sums) * search$eta_square / dispersion
  !isTRUE(information >= ample_weight * penalty$width)
}

# The drift is that of the last step's `corner`, which the early steps only set up.
needs_drift <- function(penalty, search, sums) {
  # With random effects, what it moves shrinks with the weight of a group, and not of all the rows.
  search$steps >= max(search$early, 1L) &&
    (penalty$is_laplace || has_little_weight(penalty, search, sums, search$corner))
}

# The sum of the working weights, or 0 if the model has no constant by which to know it.
total_weight <- function(penalty, sums) {
  blocks <- sums$by_level$blocks
  if (is.null(blocks) || length(penalty$constant) > 0L) {
    sum(sums$gram[penalty$constant, penalty$constant])
  } else {
    sum(blocks[1L, seq(1L, ncol(blocks), by = nrow(blocks))])
  }
}

lambda_at <- function(search, at) replace(search$lambda, search$chosen, exp(at))

# The search after the `quadratic` of a step from `state`, whose `last` step was another.
next_search <- function(search, quadratic, last, source, family, state, penalty, allowance) {
  drift <- if (needs_drift(penalty, search, state$sums)) {
    sum_drift(source, family, state, if (penalty$is_laplace) random_part(last, penalty) else last)
  }
  if (penalty$is_laplace && !is.null(drift)) {
    drift <- relaxed_drift(drift, search$corner$origin$drift, quadratic, source$design)
  }
  origin <- list(
    source = source, family = family, state = state, penalty = penalty,
    reference = search$reference, drift = drift
  )
  corner <- new_corner(quadratic, origin, level_ridge(penalty, search$lambda))
  if (search$steps == 0L) search <- with_first_step(search, penalty, state$sums, corner)
  choose_lambda(corner, search, allowance)
}

# The search after a step with this `corner`. It is done if the step would lower the penalised
# deviance by no more than `allowance`.
choose_lambda <- function(corner, search, allowance) {
  steps <- search$steps <- search$steps + 1L
  is_last <- function(point) point$corner$explained + sum(point$solution$effects^2) <= allowance
  can_choose <- length(search$chosen) > 0L & length(c(corner$places, search$of_levels)) > 0L
  waits <- can_choose & (steps <= max(search$early, search$held) | !corner$is_clear)
  at <- if (steps <= search$early) search$start + early_shifts[steps] else search$at
  best <- kept <- scored_point(corner, search, at)
  if (can_choose && !waits) {
    search$searches <- search$searches + 1L
    best <- improved(corner, search, kept)
    if (steps > undamped_steps) {
      moves <- if (isTRUE(kept$score - best$score > doubtful_gain)) abs(best$at - at)
      search$unsettled <- search$chosen[which.max(moves)]
      best <- scored_point(corner, search, at + 0.5^(steps - undamped_steps) * (best$at - at))
    } else if (is_last(best) && !search$is_linear) {
      rougher <- surveyed(corner, search, best, only_rougher = TRUE)
      if (rougher$score < best$score) search$held <- steps + held_steps
      best <- rougher
    }
  }
  if (is.null(best$solution)) abort_overflow()
  search[c("at", "corner", "solution")] <- best[c("at", "corner", "solution")]
  search[c("lambda", "is_done")] <- list(lambda_at(search, best$at), !waits & is_last(best))
  search
}

# The point to which a step moves from the one that it `kept`.
improved <- function(corner, search, kept) {
  check_spare(corner)
  from <- if (kept$score < Inf) kept else scored_point(corner, search, search$start)
  # Least squares has the same score at each step.
  if (all(search$is_linear, search$searches > 1L, length(search$of_levels) > 0L)) {
    return(from)
  }
  found <- descend(corner, search, from)
  is_rough <- max(abs(found$end - found$at), if (is.null(found$end)) Inf) > difference_step
  if (search$searches == 1L) {
    found <- kept <- surveyed(corner, search, finished(corner, search, found))
  }
  # A standard deviation is read to more digits than a curve's smoothness.
  is_mixed <- !is.null(corner$origin$penalty$random)
  if (is_mixed) {
    if (search$searches == 1L && is_rough) found <- descend(corner, search, found)
    found <- finished(corner, search, found)
  }
  least <- if (search$searches == 1L) 0 else if (is_mixed) least_mixed_gain else least_step_gain
  if (isTRUE(kept$score - found$score <= least)) kept else finished(corner, search, found)
}

check_spare <- function(corner) {
  if (is.null(corner$dispersion) && corner$spare < 1) {
    abort(
      "singular", "The model's straight and ordinary terms use up its rows, so none is left to ",
      "choose `lambda`.\nUse fewer terms, or give `lambda`."
    )
  }
}

# A point of fit-search.R, with its `corner` and `solution`.
scored_point <- function(corner, search, at) {
  rank <- corner$quadratic$rank
  corner <- corner_at(corner, lambda_at(search, at))
  solution <- if (corner$quadratic$rank == rank) solve_corner(corner, lambda_at(search, at))
  score <- if (!is.null(solution)) {
    corner_score(corner, solution$minimum, solution$complexity + sum(corner$drift * solution$step))
  }
  list(
    at = at, score = if (isTRUE(score < Inf)) score else Inf, corner = corner, solution = solution
  )
}

# The best of the points that are the columns of `at`.
best_scored <- function(corner, search, at) {
  best <- list(score = Inf)
  for (k in seq_len(ncol(at))) {
    point <- scored_point(corner, search, at[, k])
    if (k == 1L || point$score < best$score) best <- point
  }
  best
}

descend <- function(corner, search, point) {
  # The other lambdas are far cheaper to move, so they go first.
  if (length(search$of_levels) %in% seq_len(length(search$chosen) - 1L)) {
    inner <- replace(search, "of_levels", list(integer()))
    point <- replace(descend(point$corner, inner, point), "end", NULL)
  }
  best_of <- function(at) best_scored(corner, search, at)
  derivatives <- function(point) point_derivatives(point, search)
  newton_search(best_of, derivatives, point, search$least, search$greatest)
}

# Those in the levels' lambdas are differences.
point_derivatives <- function(point, search) {
  inner <- function(point) {
    score_derivatives(point$corner, point$solution, lambda_at(search, point$at), search$chosen)
  }
  all <- inner(point)
  own <- search$of_levels
  if (is.null(all) || length(own) == 0L) {
    return(all)
  }
  offsets <- matrix_columns(difference_offsets(length(own)))
  near <- Map(offsets, seq_along(offsets) <= length(own), f = function(offset, has_slopes) {
    other <- scored_point(point$corner, search, replace(point$at, own, point$at[own] + offset))
    list(rise = other$score - point$score, slope = if (has_slopes) inner(other)$slope)
  })
  levels <- differences_of(vapply(near, `[[`, 0, "rise"))
  slopes <- unlist(lapply(near, `[[`, "slope"))
  if (!is.null(levels) && length(slopes) == length(own) * length(all$slope)) {
    all$bend[, own] <- (slopes - all$slope) / difference_step
    all$bend[own, ] <- t(all$bend[, own])
    all$bend[own, own] <- levels$bend
    all$slope[own] <- levels$slope
    all
  }
}

# The point after the last and shortest of Newton's steps.
finished <- function(corner, search, point) {
  last <- if (!is.null(point$end)) scored_point(corner, search, point$end)
  if (is.null(last$solution)) point else last
}

# All lambdas try their places from the same point, so that the order of the terms does not matter.
surveyed <- function(corner, search, best, only_rougher = FALSE) {
  which <- rep(which(search$is_surveyed), each = length(lambda_survey))
  tried <- search$start[which] + lambda_survey
  doubt <- if (!only_rougher && any(corner$drift != 0)) doubtful_gain else least_step_gain
  for (round in seq_along(search$start)) {
    moves <- tried - best$at[which]
    useful <- which(
      if (only_rougher) moves < -least_survey_move else abs(moves) > least_survey_move
    )
    places <- outer(best$at, 0 * useful, `+`)
    places[cbind(which[useful], seq_along(useful))] <- tried[useful]
    found <- best_scored(best$corner, search, places)
    if (found$score >= best$score - doubt) break
    best <- finished(corner, search, descend(corner, search, found))
  }
  best
}
