# A step of penalised least squares, whose lambdas are chosen by REML on that step's own linear
# model. The rows are factored once, with a reference ridge; other lambdas cost no pass over them.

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

# Each lambda starts where it halves the middle one of its modes.
plan_lambdas <- function(squares, shares, lambda) {
  lambda[is.na(lambda) & colSums(shares) == 0] <- 0
  chosen <- which(is.na(lambda))
  ratios <- vapply(chosen, function(j) {
    logs <- log(squares / shares[, j])
    logs <- logs[is.finite(logs)]
    if (length(logs) > 0L) c(stats::median(logs), max(logs)) else rep(-log(max(shares[, j])), 2L)
  }, numeric(2L))
  list(
    lambda = lambda, chosen = chosen, start = ratios[1L, ], least = ratios[1L, ] - lambda_below,
    greatest = ratios[2L, ] + lambda_above
  )
}

lambda_at <- function(plan, at) replace(plan$lambda, plan$chosen, exp(at))

# A function like step_factor(). Its factor is for the step from `sums$coef` to the penalised fit,
# and has the `smoothing` that was chosen. `dispersion` is NULL if it is not known, and `rows` if
# the weights do not change.
penalised_stepper <- function(shares, lambda, n, dispersion, rows = NULL,
                              factor_of = ridge_factor) {
  plan <- at <- last <- NULL
  steps <- early <- 0L
  function(design, sums, working, tolerance) {
    if (is.null(plan)) plan <<- plan_lambdas(diag(sums$gram), shares, lambda)
    steps <<- steps + 1L
    design$ridge <- as.vector(shares %*% lambda_at(plan, plan$start))
    if (!is_all_finite(design$ridge)) abort_overflow()
    factor <- factor_of(design, sums, working, tolerance)
    coef <- if (is.null(sums$coef)) 0 * design$ridge else sums$coef[inner_columns(design)]
    drifts <- !is.null(rows) && length(plan$chosen) > 0L && has_little_weight(design, sums, working)
    if (steps == 1L && drifts) early <<- length(early_shifts)
    if (steps > max(early, 1L) && drifts) {
      factor$drift <- weight_drift(design, rows, sums$eta, last, factor)
    }
    misfit <- function() step_misfit(factor, sums, working)
    problem <- smoothing_problem(factor, design$ridge, shares, coef, n, dispersion, misfit)
    found <- if (steps > early) {
      search_lambdas(problem, plan, at, surveys = steps == early + 1L)
    } else {
      list(at = plan$start + early_shifts[steps], gain = 0)
    }
    moves <- if (found$gain > doubtful_gain && steps > undamped_steps) abs(found$at - at)
    share <- 0.5^max(steps - undamped_steps, 0L)
    at <<- if (share < 1) at + share * (found$at - at) else found$at
    settled <- lambda_at(plan, at)
    solution <- smoothing_solution(problem, settled)
    if (is.null(solution)) abort_overflow()
    factor <- with_solution(factor, problem, solution)
    factor$smoothing <- list(
      lambda = settled, ridge = as.vector(shares %*% settled),
      complexity = solution$complexity, spare = problem$spare,
      unsettled = plan$chosen[which.max(moves)]
    )
    last <<- factor
    factor
  }
}

# With more weight than this for each column, no row's own matters to the choice of lambda.
ample_weight <- 20

has_little_weight <- function(design, sums, working) {
  total <- if (0L %in% design$assign) sums$gram[1L] else sum(working()$weight)
  total < ample_weight * design$map$width
}

# A glm's weights w move with its coefficients, and so does log |X'WX + S|. Its gradient is
# X'(v dw/deta), for the variances v of the predictor in the `last` step. These are its effects.
weight_drift <- function(design, rows, eta, last, factor) {
  weights_at <- function(eta) working_values(rows, eta, "weight")$weight
  step <- 1e-6 * (abs(eta) + 1e-3)
  slopes <- (weights_at(eta + step) - weights_at(eta - step)) / (2 * step)
  whole <- replace(design, "rest", list(NULL))
  variances <- unscaled_variances(estimate_fields(last, numeric(design$map$width), NULL), whole)
  if (is_finite_double(slopes * variances)) {
    sums <- model_pass(design, least_squares_rows(slopes * variances), NULL, NULL, "rhs")
    inner_factor(with_gradient(factor, sums, design))$effects
  }
}

inner_factor <- function(factor) if (is.null(factor$inner)) factor else factor$inner

# The factor with a row of sqrt(ridge) and a residual of 0 for each penalised column.
ridge_factor <- function(design, sums, working, tolerance) {
  diag(sums$gram) <- diag(sums$gram) + design$ridge
  sums$bound <- sqrt(sums$bound^2 + design$ridge)
  if (!is.null(design$rest)) design$rest$ridge <- design$ridge
  step_factor(design, sums, working, tolerance)
}

# What the factor's own step would leave of the deviance. Far from the fit, where that is no
# quadratic, the working residuals' squares stand in for it.
step_misfit <- function(factor, sums, working) {
  explained <- sum(factor$effects^2)
  if (is.null(working)) {
    factor$unexplained
  } else if (!is.null(sums$coef) && explained < sums$deviance / 2) {
    sums$deviance - explained
  } else {
    rows <- working()
    squares_of(rows$residual, rows$weight, FALSE) - explained
  }
}

# The penalised columns go last in the triangle `upper`. Its `corner` then gives their
# cross-products A and gradient g, less what the other columns explain.
smoothing_problem <- function(factor, ridge, shares, coef, n, dispersion, misfit) {
  inner <- inner_factor(factor)
  is_kept <- seq_along(inner$pivot) <= inner$rank
  order <- order(!is_kept, ridge[inner$pivot] > 0)
  pivot <- inner$pivot[order]
  upper <- cbind(inner$R[, order, drop = FALSE], inner$effects, factor$drift)
  if (inner$rank > 0L) upper <- qr.R(qr.default(upper, tol = 0))
  corner <- which(is_kept & ridge[pivot] > 0)
  own <- pivot[corner]
  root <- upper[corner, corner, drop = FALSE]
  last <- length(pivot) + 1L
  effects <- upper[corner, last]
  drift <- if (is.null(factor$drift)) 0 * effects else upper[corner, last + 1L]
  problem <- list(
    upper = upper[, seq_len(last), drop = FALSE], pivot = pivot, corner = corner,
    drift = as.vector(crossprod(root, drift)), coef = coef[own], dispersion = dispersion,
    shares = shares[own, , drop = FALSE], gram = crossprod(root) - diag(ridge[own], length(own)),
    gradient = as.vector(crossprod(root, effects)), squares = 0,
    spare = n - (inner$rank - length(own)) - sum(factor$per_weight > 0)
  )
  if (is.null(dispersion)) {
    left <- misfit()
    problem$squares <- left + sum(effects^2)
    problem$noise <- residual_rounding * (left + sum(factor$effects^2)) + .Machine$double.xmin
  }
  problem
}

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
  if (!is.null(problem$noise) && solution$minimum <= problem$noise) size <- Inf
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
  if (length(plan$chosen) == 0L || length(problem$corner) == 0L) {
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

with_solution <- function(factor, problem, solution) {
  upper <- problem$upper
  corner <- problem$corner
  last <- ncol(upper)
  upper[corner, ] <- 0
  upper[corner, c(corner, last)] <- c(solution$root, solution$effects)
  inner <- list(
    R = upper[, -last, drop = FALSE], pivot = problem$pivot, rank = nrow(upper),
    effects = upper[, last], is_from_gram = TRUE
  )
  if (is.null(factor$inner)) {
    return(inner)
  }
  factor$effects[seq_len(inner$rank)] <- inner$effects
  factor[c("inner", "is_from_gram")] <- list(inner, TRUE)
  factor
}

# The penalty at these coefficients of a design.
roughness_of <- function(smoothing, design, coef) {
  sum(smoothing$ridge * coef[inner_columns(design)]^2, na.rm = TRUE)
}
