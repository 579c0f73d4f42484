# A step of penalised least squares, whose lambdas are chosen by REML on that step's own linear
# model. The rows are factored once, with a reference ridge; other lambdas cost no pass over them.
#
# A penalty is sum(ridge * coef[columns]^2), for ridge = shares lambda. Those `columns` are the
# design's last. It has the `lambda` that are given, with NA for the others, the `count` of
# independent rows, and the `dispersion`, or NULL if that is not known.

# In log lambda: how far below its start the search may go before rounding shows, and how far
# above the point where the smoothest mode is halved it leaves that mode nothing.
lambda_below <- 20
lambda_above <- 16
# The shifts of log lambda that are tried after Newton's method, since REML can have two minima.
lambda_survey <- c(-8, -3, 3, 6, 15)
# A small glm's weights follow its fit, and so favour the lambdas that they came from. Its first
# steps shift all lambdas by these amounts, so that the search comes from the rough side.
early_shifts <- c(0, 1.5)
# Later steps keep their lambdas unless others gain this much.
least_step_gain <- 1e-3
# After so many steps, lambdas that still swing are damped. They have not settled if others would
# gain more than `doubtful_gain`, within which a glm's step cannot rank two distant minima.
undamped_steps <- 15L
doubtful_gain <- 0.5
# Below this share of the working response's squares, those of the residuals are rounding.
residual_rounding <- 1e-14

# The search for the lambdas, from the first step's `sums`. Each starts where it halves the middle
# one of its modes. It has:
#   lambda, chosen           all of them, and which are to be chosen
#   start, least, greatest   the logarithms of those at the start, and their bounds
#   reference                the ridge of the inner columns at that start
#   at, solution             their logarithms now, and what they give the last step
#   steps, early             how many steps were taken, and how many of them only shift the start
#   unsettled                the one that swings most, if they swing
new_search <- function(penalty, sums) {
  shares <- penalty$shares
  free <- nrow(sums$gram) - nrow(shares)
  squares <- diag(sums$gram)[free + seq_len(nrow(shares))]
  lambda <- replace(penalty$lambda, is.na(penalty$lambda) & colSums(shares) == 0, 0)
  chosen <- which(is.na(lambda))
  ratios <- vapply(chosen, function(j) {
    logs <- log(squares / shares[, j])
    logs <- logs[is.finite(logs)]
    if (length(logs) > 0L) c(stats::median(logs), max(logs)) else rep(-log(max(shares[, j])), 2L)
  }, numeric(2L))
  reference <- c(numeric(free), shares %*% replace(lambda, chosen, exp(ratios[1L, ])))
  if (!is_all_finite(reference)) abort_overflow()
  list(
    lambda = lambda, chosen = chosen, start = ratios[1L, ], least = ratios[1L, ] - lambda_below,
    greatest = ratios[2L, ] + lambda_above, reference = reference, at = NULL, solution = NULL,
    steps = 0L, early = if (has_little_weight(penalty, sums)) length(early_shifts) else 0L,
    unsettled = integer(), penalty = penalty
  )
}

lambda_at <- function(plan, at) replace(plan$lambda, plan$chosen, exp(at))

choose_lambda <- function(quadratic, penalty, search) {
  steps <- search$steps <- search$steps + 1L
  found <- if (steps > search$early) {
    search_lambdas(quadratic$corner, search, search$at, surveys = steps == search$early + 1L)
  } else {
    list(at = search$start + early_shifts[steps], gain = 0)
  }
  moves <- if (found$gain > doubtful_gain && steps > undamped_steps) abs(found$at - search$at)
  share <- 0.5^max(steps - undamped_steps, 0L)
  search$at <- if (share < 1) search$at + share * (found$at - search$at) else found$at
  search$lambda <- lambda_at(search, search$at)
  search$unsettled <- search$chosen[which.max(moves)]
  search$solution <- smoothing_solution(quadratic$corner, search$lambda)
  if (is.null(search$solution)) abort_overflow()
  search$spare <- quadratic$corner$spare
  search
}

needs_drift <- function(search, source, family, state) {
  search$steps >= max(search$early, 1L) && has_little_weight(search$penalty, state$sums)
}

has_little_weight <- function(penalty, sums) {
  !penalty$is_linear && anyNA(penalty$lambda) && sums$gram[1L] < ample_weight * penalty$width
}

# The quadratic with its `corner`: the cross-products A and the gradient g of the penalised columns,
# less what the other columns explain. `drift` has the sums from sum_drift(), or is NULL.
with_corner <- function(quadratic, penalty, search, state, drift, design) {
  free <- length(search$reference) - nrow(penalty$shares)
  places <- which(kept_columns(quadratic) > free)
  own <- quadratic$pivot[places] - free
  root <- quadratic$R[places, places, drop = FALSE]
  effects <- quadratic$effects[places]
  drift <- if (is.null(drift)) 0 * effects else with_gradient(quadratic, drift, design)$effects[places]
  # Far from the fit, where the deviance is no quadratic, the working residuals stand in for it.
  explained <- explained_by(quadratic)
  is_near <- !is.null(state$coef) && explained < state$sums$deviance / 2
  squares <- if (is_near) state$sums$deviance else state$sums$squares
  quadratic$corner <- list(
    places = places, shares = penalty$shares[own, , drop = FALSE],
    gram = crossprod(root) - diag(search$reference[free + own], length(own)),
    gradient = as.vector(crossprod(root, effects)), drift = as.vector(crossprod(root, drift)),
    coef = if (is.null(state$coef)) 0 * effects else state$coef[penalty$columns[own]],
    dispersion = penalty$dispersion, squares = squares - explained + sum(effects^2),
    noise = residual_rounding * squares + .Machine$double.xmin,
    spare = penalty$count - (quadratic$rank - length(own)) - sum(quadratic$levels$per_weight > 0)
  )
  quadratic
}

# The quadratic whose step leads to the penalised fit, for a `solution` of its corner.
with_ridge <- function(quadratic, solution) {
  places <- quadratic$corner$places
  quadratic$R[places, ] <- 0
  quadratic$R[places, places] <- solution$root
  quadratic$effects[places] <- solution$effects
  quadratic
}

# The penalty at these coefficients.
roughness_of <- function(penalty, search, coef) {
  sum(penalty$shares %*% search$lambda * coef[penalty$columns]^2, na.rm = TRUE)
}

# With more weight than this for each column, no row's own matters to the choice of lambda.
ample_weight <- 20

# For D = diag(ridge): the root of A + D, the effects of the step, the `minimum` of the penalised
# sum of squares, and the `complexity` log |A + D| - log |D|. NULL if rounding defeats it.
smoothing_solution <- function(problem, lambda) {
  ridge <- as.vector(problem$shares %*% lambda)
  if (length(ridge) == 0L) {
    return(list(root = problem$gram, effects = numeric(), complexity = 0))
  }
  root <- cholesky(problem$gram + diag(ridge, length(ridge)))
  if (!is.null(root)) {
    effects <- backsolve(root, problem$gradient - ridge * problem$coef, transpose = TRUE)
    list(
      root = root, ridge = ridge, effects = effects, step = backsolve(root, effects),
      minimum = problem$squares + sum(ridge * problem$coef^2) - sum(effects^2),
      complexity = sum(log(diag(root, names = FALSE)^2 / ridge))
    )
  }
}

# -2 log of the restricted likelihood, but for a term that no lambda or basis changes.
smoothing_score <- function(minimum, complexity, spare, dispersion, noise = 0) {
  if (is.null(dispersion)) {
    reml_scores(spare, max(minimum, noise), complexity)
  } else {
    minimum / dispersion + complexity
  }
}

# With V = (A + D)^-1, the new coefficients g, and D_j the part of D from lambda_j, the slopes in
# log lambda_j are g'D_j g for the minimum, tr(D_j (V - D^-1)) for the complexity, and
# -u'D_j g for the drift c of the weights, where u = V c.
smoothing_derivatives <- function(problem, lambda, chosen) {
  solution <- smoothing_solution(problem, lambda)
  if (is.null(solution)) {
    return(NULL)
  }
  parts <- t(t(problem$shares) * lambda)[, chosen, drop = FALSE]
  inverse <- triangle_inverse(solution$root)
  coef <- problem$coef + solution$step
  size <- problem$dispersion
  if (is.null(size)) size <- solution$minimum / problem$spare
  if (is.null(problem$dispersion) && solution$minimum <= problem$noise) size <- Inf
  rise <- colSums(parts * coef^2) / size
  drift <- as.vector(inverse %*% problem$drift)
  slope <- rise + colSums(parts * (diag(inverse) - 1 / solution$ridge - drift * coef))
  paired <- crossprod(parts * (drift - coef / size), inverse %*% (parts * coef))
  bend <- diag(slope, length(slope)) + crossprod(parts / solution$ridge) + paired + t(paired) -
    crossprod(parts, inverse^2 %*% parts)
  if (is.null(problem$dispersion)) bend <- bend - tcrossprod(rise) / problem$spare
  if (all(is.finite(bend))) list(slope = slope, bend = bend)
}

# The logarithms `at` of the chosen lambdas, and their `gain` over the `last` ones.
search_lambdas <- function(problem, plan, last, surveys) {
  if (length(plan$chosen) == 0L || length(problem$places) == 0L) {
    return(list(at = plan$start, gain = 0))
  }
  if (is.null(problem$dispersion) && problem$spare < 1) {
    abort(
      "singular", "The model's straight and ordinary terms use up its rows, so none is left to ",
      "choose `lambda`.\nUse fewer terms, or give `lambda`."
    )
  }
  score <- function(at) {
    found <- smoothing_solution(problem, lambda_at(plan, at))
    if (is.null(found)) {
      return(Inf)
    }
    complexity <- found$complexity + sum(problem$drift * found$step)
    smoothing_score(found$minimum, complexity, problem$spare, problem$dispersion, problem$noise)
  }
  scores <- function(at) vapply(seq_len(ncol(at)), function(k) score(at[, k]), 0)
  derivatives <- function(point) {
    smoothing_derivatives(problem, lambda_at(plan, point$at), plan$chosen)
  }
  descend <- function(point) newton_search(scores, point, plan$least, plan$greatest, derivatives)
  kept <- best_point(scores, cbind(if (is.null(last)) plan$start else last))
  best <- descend(if (kept$score < Inf) kept else best_point(scores, cbind(plan$start)))
  doubt <- if (any(problem$drift != 0)) doubtful_gain else least_step_gain
  if (surveys) best <- surveyed(best, scores, plan, descend, doubt)
  gain <- max(kept$score - best$score, 0, na.rm = TRUE)
  list(at = if (surveys || gain > least_step_gain) best$at else kept$at, gain = gain)
}

# The best point, after each lambda in turn has tried the places of the survey.
surveyed <- function(best, scores, plan, descend, doubt) {
  for (j in seq_along(plan$start)) {
    places <- matrix(best$at, length(best$at), length(lambda_survey))
    places[j, ] <- plan$start[j] + lambda_survey
    found <- best_point(scores, places)
    if (found$score < best$score - doubt) best <- descend(found)
  }
  best
}
