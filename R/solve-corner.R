# The penalised columns of a step, on their own. The rows are factored once, with a reference ridge;
# another ridge changes only this corner of the triangle, and so costs no pass over them.
#
# A penalty is sum(ridge * coef[columns]^2), for ridge = shares lambda. Those `columns` are the
# design's last. gam-penalty.R lists its fields.

# Below this share of the working response's squares, those of the residuals are rounding.
residual_rounding <- 1e-14
# Below this share, a first step knows too few of their digits to choose by them.
least_clear_misfit <- 1e-7

# The corner of a quadratic. Its `origin` is what that was made from: the `source`, `family`,
# `state`, `penalty`, `reference`, and the `drift` of sum_drift() or NULL. Its levels have the
# `ridge`.
#   places, coef, shares, reference   of the penalised columns that are not aliased
#   gram, gradient, drift  A, g and the gradient of log |X'WX + S|, less what the other columns take
#   explained, squares     what those others take from the sum of squares, and what they leave
#   complexity             what they add to the score, if the levels' ridge can change that
#   floor, is_clear        the least minimum to be believed, and whether it has digits enough
#   spare, dispersion      the rows less those others, and the penalty's own
#   tilt                   see with_drift()
new_corner <- function(quadratic, origin, ridge) {
  penalty <- origin$penalty
  state <- origin$state
  free <- length(origin$reference) - nrow(penalty$shares)
  is_own <- kept_columns(quadratic) > free
  places <- which(is_own)
  own <- quadratic$pivot[places] - free
  spare <- penalty$count - (quadratic$rank - length(own)) - sum(quadratic$levels$free)
  held <- level_roughness(penalty, ridge, state$coef)
  if (is.null(origin$misfit)) origin$misfit <- step_misfit(state, explained_by(quadratic), held)
  misfit <- origin$misfit
  quadratic <- with_drift(quadratic, origin, c(penalty$dispersion, misfit$left / max(spare, 1))[1L])
  root <- quadratic$R[places, places, drop = FALSE]
  effects <- quadratic$effects[places]
  explained <- explained_by(replace(quadratic, "effects", list(quadratic$effects[!is_own])))
  list(
    quadratic = quadratic, origin = origin, ridge = ridge, tilt = quadratic$tilt,
    places = places, shares = penalty$shares[own, , drop = FALSE],
    reference = origin$reference[free + own],
    coef = if (is.null(state$coef)) 0 * effects else state$coef[penalty$columns[own]],
    gram = crossprod(root) - diag(origin$reference[free + own], length(own)),
    gradient = as.vector(crossprod(root, effects)),
    drift = as.vector(crossprod(root, quadratic$drift[places])),
    explained = explained, squares = misfit$squares + held - explained,
    complexity = if (is.null(ridge)) 0 else level_complexity(quadratic, !is_own, state$sums),
    floor = misfit$floor, is_clear = misfit$is_clear, spare = spare, dispersion = penalty$dispersion
  )
}

# The `squares` from which a step explains `all`, with what is `held` in the levels' penalty, and
# what it would leave. Far from the fit, where the deviance is no quadratic, the working residuals
# stand in for it.
step_misfit <- function(state, all, held) {
  is_near <- !is.null(state$coef) && all < (state$sums$deviance + held) / 2
  squares <- if (is_near) state$sums$deviance else state$sums$squares
  # A step can explain no more than the working residuals' squares, which may exceed the deviance.
  excess <- state$sums$squares - squares
  list(
    squares = squares, left = max(squares + held - all, 0),
    floor = residual_rounding * squares + .Machine$double.xmin +
      is_near * clamped_to(excess, c(0, squares / 4)),
    is_clear = !is.null(state$coef) || squares - all > least_clear_misfit * squares
  )
}

# The levels' part of log |X'WX + S| - log |S|, and that of the columns that are `free` of any
# penalty, each at a length of 1.
level_complexity <- function(quadratic, is_free, sums) {
  pivots <- diag(quadratic$R, names = FALSE)^2 / diag(sums$gram)[kept_columns(quadratic)]
  sum(
    quadratic$levels$log_det, log(pivots[is_free]), quadratic$level_drift,
    (quadratic$drift * quadratic$effects)[is_free]
  )
}

# The corner for other lambdas. A new ridge on the levels needs their sums again, but not the rows.
corner_at <- function(corner, lambda) {
  origin <- corner$origin
  ridge <- level_ridge(origin$penalty, lambda)
  if (identical(ridge, corner$ridge)) {
    return(corner)
  }
  .Call(ffi_check_interrupt)
  quadratic <-
    factor_step(origin$source, origin$family, origin$state, lm_tolerance, origin$reference, ridge)
  new_corner(quadratic, origin, ridge)
}

level_ridge <- function(penalty, lambda) {
  if (!is.null(penalty$levels)) as.vector(penalty$levels$shares %*% lambda)
}

level_roughness <- function(penalty, ridge, coef) {
  sum(ridge * coef[penalty$levels$columns]^2, na.rm = TRUE)
}

# For D = diag(ridge): the `root` of A + D, the `effects` of the step and the `step` itself, the
# `minimum` of the penalised sum of squares, and the `complexity` log |A + D| - log |D|. NULL if
# rounding defeats it.
solve_corner <- function(corner, lambda) {
  ridge <- as.vector(corner$shares %*% lambda)
  if (length(ridge) == 0L) {
    return(list(
      root = corner$gram, effects = numeric(), minimum = corner$squares,
      complexity = corner$complexity
    ))
  }
  diagonal <- seq.int(1L, by = length(ridge) + 1L, length.out = length(ridge))
  gram <- corner$gram
  gram[diagonal] <- gram[diagonal] + ridge
  root <- cholesky(gram)
  if (!is.null(root)) {
    effects <- backsolve(root, corner$gradient - ridge * corner$coef, transpose = TRUE)
    list(
      root = root, ridge = ridge, effects = effects, step = backsolve(root, effects),
      minimum = corner$squares + sum(ridge * corner$coef^2) - sum(effects^2),
      complexity = corner$complexity + sum(log(root[diagonal]^2 / ridge))
    )
  }
}

# The quadratic whose step leads to the penalised fit, for a `solution` of its corner.
with_ridge <- function(corner, solution) {
  quadratic <- corner$quadratic
  places <- corner$places
  quadratic$R[places, ] <- 0
  quadratic$R[places, places] <- solution$root
  quadratic$effects[places] <- solution$effects
  quadratic
}

# -2 log of the restricted likelihood, but for a term that no lambda or basis changes.
corner_score <- function(corner, minimum, complexity) {
  if (is.null(corner$dispersion)) {
    reml_scores(corner$spare, max(minimum, corner$floor), complexity)
  } else {
    minimum / corner$dispersion + complexity
  }
}

# The slope and bend of the score in the logarithms of the `chosen` lambdas, or NULL. With
# V = (A + D)^-1, the new coefficients g, and D_j the part of D from lambda_j, the slopes are g'D_j
# g for the minimum, tr(D_j (V - D^-1)) for the complexity, and -u'D_j g for the drift c, with u = V
# c.
score_derivatives <- function(corner, solution, lambda, chosen) {
  if (is.null(solution$step)) {
    return(if (!is.null(solution)) list(slope = 0 * chosen, bend = 0 * chosen %o% chosen))
  }
  parts <- corner$shares[, chosen, drop = FALSE] * rep(lambda[chosen], each = nrow(corner$shares))
  inverse <- triangle_inverse(solution$root)
  coef <- corner$coef + solution$step
  estimated <- if (solution$minimum > corner$floor) solution$minimum / corner$spare else Inf
  size <- c(corner$dispersion, estimated)[1L]
  rise <- as.vector(crossprod(parts, coef^2)) / size
  drift <- as.vector(inverse %*% corner$drift)
  slope <- rise + as.vector(crossprod(parts, diag(inverse) - 1 / solution$ridge - drift * coef))
  paired <- crossprod(parts * (drift - coef / size), inverse %*% (parts * coef))
  bend <- diag(slope, length(slope)) + crossprod(parts / solution$ridge) + paired + t(paired) -
    crossprod(parts, inverse^2 %*% parts)
  if (is.null(corner$dispersion)) bend <- bend - tcrossprod(rise) / corner$spare
  if (all(is.finite(bend))) list(slope = slope, bend = bend)
}

# The penalty at these coefficients.
roughness_of <- function(penalty, lambda, coef) {
  sum(if (!is.null(penalty)) penalty$shares %*% lambda * coef[penalty$columns]^2, na.rm = TRUE) +
    level_roughness(penalty, level_ridge(penalty, lambda), coef)
}
