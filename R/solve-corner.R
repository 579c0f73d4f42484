# The penalised columns of a step, on their own. The rows are factored once, with a reference ridge;
# another ridge changes only this corner of the triangle, and so costs no pass over them.
#
# A penalty is sum(ridge * coef[columns]^2), for ridge = shares lambda. Those `columns` are the
# design's last. gam-penalty.R lists its fields.

# Below this share of the working response's squares, those of the residuals are rounding.
residual_rounding <- 1e-14
# Below this share, a first step knows too few of their digits to choose by them.
least_clear_misfit <- 1e-7

# The quadratic with its `corner`, for a step from `state`. `drift` is from sum_drift(), or NULL.
#   places, coef, shares, reference   of the penalised columns that are not aliased
#   gram, gradient, drift  A, g and the gradient of log |X'WX + S|, less what the other columns take
#   explained, squares     what those others take from the sum of squares, and what they leave
#   floor, is_clear        the least minimum to be believed, and whether it has digits enough
#   spare, dispersion      the rows less those others, and the penalty's own
with_corner <- function(quadratic, penalty, reference, state, drift, design) {
  free <- length(reference) - nrow(penalty$shares)
  is_own <- kept_columns(quadratic) > free
  places <- which(is_own)
  own <- quadratic$pivot[places] - free
  root <- quadratic$R[places, places, drop = FALSE]
  effects <- quadratic$effects[places]
  if (!is.null(drift)) drift <- with_gradient(quadratic, drift, design)$effects[places]
  # Far from the fit, where the deviance is no quadratic, the working residuals stand in for it.
  all <- explained_by(quadratic)
  is_near <- !is.null(state$coef) && all < state$sums$deviance / 2
  squares <- if (is_near) state$sums$deviance else state$sums$squares
  # A step can explain no more than the working residuals' squares, which may exceed the deviance.
  excess <- state$sums$squares - squares
  explained <- explained_by(replace(quadratic, "effects", list(quadratic$effects[!is_own])))
  quadratic$corner <- list(
    places = places, shares = penalty$shares[own, , drop = FALSE],
    reference = reference[free + own],
    coef = if (is.null(state$coef)) 0 * effects else state$coef[penalty$columns[own]],
    gram = crossprod(root) - diag(reference[free + own], length(own)),
    gradient = as.vector(crossprod(root, effects)),
    drift = if (is.null(drift)) 0 * effects else as.vector(crossprod(root, drift)),
    explained = explained, squares = squares - explained,
    floor = residual_rounding * squares + .Machine$double.xmin +
      is_near * clamped_to(excess, c(0, squares / 4)),
    is_clear = !is.null(state$coef) || squares - all > least_clear_misfit * squares,
    spare = penalty$count - (quadratic$rank - length(own)) - sum(quadratic$levels$per_weight > 0),
    dispersion = penalty$dispersion
  )
  quadratic
}

# For D = diag(ridge): the `root` of A + D, the `effects` of the step and the `step` itself, the
# `minimum` of the penalised sum of squares, and the `complexity` log |A + D| - log |D|. NULL if
# rounding defeats it.
solve_corner <- function(corner, lambda) {
  ridge <- as.vector(corner$shares %*% lambda)
  if (length(ridge) == 0L) {
    return(list(root = corner$gram, effects = numeric(), minimum = corner$squares, complexity = 0))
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
      complexity = sum(log(root[diagonal]^2 / ridge))
    )
  }
}

# The quadratic whose step leads to the penalised fit, for a `solution` of its corner.
with_ridge <- function(quadratic, solution) {
  places <- quadratic$corner$places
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
  if (is.null(solution)) {
    return(NULL)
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
  sum(penalty$shares %*% lambda * coef[penalty$columns]^2, na.rm = TRUE)
}
