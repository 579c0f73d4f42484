# One step of weighted least squares, factored.
#
# A factor is list(R, pivot, rank, effects), as from lm()'s QR: the columns in the order
# `pivot`, aliased ones last, with a row of R and an effect for each of the others. A quadratic is
# the factor of a step, with whether it `is_from_gram`, and the `levels` of any wide factor.

# A column is aliased if less than this share of it is left by those before it.
lm_tolerance <- 1e-7

glm_tolerance <- function(control) min(lm_tolerance, control$epsilon / 1000)

# Beyond this condition number, cross-products would cost standard errors their 8th digit.
greatest_gram_condition <- 1e4

# From a factor of the centred columns to that of the model's. Any intercept comes first.
uncentre <- function(triangle, shift) {
  if (any(shift != 0)) triangle[1L, ] <- triangle[1L, ] + shift * triangle[1L, 1L]
  triangle
}

# The quick estimate of the condition is gloomy for products of splines, so the trace of
# the inverse, which bounds its norm, has the last word.
sound_cholesky <- function(gram) {
  root <- cholesky(gram)
  is_sound <- !is.null(root) && min(diag(root)) * greatest_gram_condition > 1 && (
    rcond(root, triangular = TRUE) * greatest_gram_condition > 1 ||
      isTRUE(sum(diag(triangle_inverse(root))) < greatest_gram_condition^2 / 10)
  )
  if (is_sound) root
}

# In scaled cross-products, what is left of a column below this may be only rounding.
least_gram_pivot <- 1e-11
# The same, as a share of its length.
least_gram_share <- 1e-6

# The columns that do not seem to be combinations of earlier ones.
leading_columns <- function(gram) {
  root <- suppressWarnings(chol.default(gram, pivot = TRUE, tol = least_gram_pivot))
  rows <- root[seq_len(attr(root, "rank")), order(attr(root, "pivot")), drop = FALSE]
  if (nrow(rows) == 0L) {
    return(integer())
  }
  decomposition <- qr.default(rows, tol = least_gram_share)
  decomposition$pivot[seq_len(decomposition$rank)]
}

# The factor from cross-products, or NULL where they cannot be trusted. `sums` may have the
# `lengths` by which columns are aliased. The rows have yet to confirm any `dependence`.
gram_factor <- function(sums, shift, tolerance) {
  kept <- which(sums$bound > 0)
  scale <- sums$bound + (sums$bound == 0)
  scaled <- sums$gram / tcrossprod(scale)
  root <- if (length(kept) > 0L) {
    sound_cholesky(if (length(kept) == length(scale)) scaled else scaled[kept, kept, drop = FALSE])
  }
  if (is.null(root) && length(kept) > 0L) {
    kept <- kept[leading_columns(scaled[kept, kept, drop = FALSE])]
    root <- sound_cholesky(scaled[kept, kept, drop = FALSE])
  }
  if (is.null(root)) {
    return(NULL)
  }
  rank <- length(kept)
  pivot <- c(kept, seq_along(scale)[-kept])
  effects <- backsolve(root, sums$rhs[kept] / scale[kept], rank, transpose = TRUE)
  if (rank < length(pivot)) root <- cbind(root, on_earlier_columns(root, scaled, kept))
  triangle <- uncentre(root * rep.int(scale[pivot], rep.int(rank, length(pivot))), shift[pivot])
  factor <- list(R = triangle, pivot = pivot, rank = rank, effects = effects, is_from_gram = TRUE)
  lengths <- if (is.null(sums$lengths)) column_lengths(triangle) else sums$lengths[pivot]
  diagonal <- triangle[seq_len(rank) * (rank + 1L) - rank]
  if (all(diagonal > 2 * tolerance * lengths[seq_len(rank)])) {
    if (rank < length(pivot)) factor$dependence <- dependence_of(factor, lengths, sums$bound[pivot])
    factor
  }
}

column_lengths <- function(x) sqrt(.colSums(x^2, dim(x)[1L], dim(x)[2L]))

# The triangle's entries for the columns that are not kept.
on_earlier_columns <- function(root, gram, kept) {
  entries <- backsolve(root, gram[kept, -kept, drop = FALSE], transpose = TRUE)
  entries * outer(kept, seq_len(ncol(gram))[-kept], "<")
}

# Coefficients that should give 0, or NULL. They mix all the columns that seem aliased, each at a
# length of about 1, in a way that cannot cancel by design.
dependence_of <- function(factor, lengths, bounds) {
  suspects <- which(seq_along(lengths) > factor$rank & bounds > 0)
  if (length(suspects) == 0L) {
    return(NULL)
  }
  shares <- (1 + sqrt(seq_along(suspects) + 0.5) %% 1) / lengths[suspects]
  coef <- numeric(length(lengths))
  coef[factor$pivot[suspects]] <- shares
  coef[kept_columns(factor)] <- -solve_factor(factor, factor$R[, suspects, drop = FALSE] %*% shares)
  coef
}

# The factor from the `sums`, or NULL. Cross-products cannot tell an aliased column from one with
# half its digits left, but one pass over the rows can.
confirmed_factor <- function(source, family, state, sums, tolerance) {
  shift <- if (is.null(sums$levels)) source$design$shift else sums$shift
  factor <- gram_factor(sums, shift, tolerance)
  if (is.null(factor$dependence)) {
    return(factor)
  }
  state$direction <- c(with_level_parts(factor$dependence, sums$levels))
  holds <- all(is.finite(state$direction)) &&
    sqrt(sum_rows(source, family, state, "misfit")$deviance) < tolerance / 4
  if (holds) factor
}

# [X y] with the rows [diag(sqrt(ridge)) 0] of a penalty, if there is one.
with_ridge_rows <- function(columns, ridge) {
  if (is.null(ridge)) {
    return(columns)
  }
  rbind(columns, diag(sqrt(ridge), length(ridge), ncol(columns))[ridge > 0, , drop = FALSE])
}

# R's own limited pivoting, so that the aliased columns are those of lm().
pivoted_factor <- function(triangle, tolerance) {
  last <- ncol(triangle)
  own <- seq_len(last - 1L)
  # A large triangle that needs no pivoting is not worth factoring again.
  is_ready <- last > most_unblocked && nrow(triangle) == last &&
    all(triangle[lower.tri(triangle)] == 0)
  if (is_ready && all((abs(diag(triangle)) > tolerance * column_lengths(triangle))[own])) {
    return(list(
      R = triangle[own, own], pivot = own, rank = last - 1L, effects = triangle[own, last],
      unexplained = triangle[last, last]^2
    ))
  }
  decomposition <- qr.default(triangle[, -last, drop = FALSE], tol = tolerance)
  is_kept <- seq_len(nrow(triangle)) <= decomposition$rank
  upper <- decomposition$qr[is_kept, , drop = FALSE]
  effects <- qr.qty(decomposition, triangle[, last])
  list(
    R = upper * upper.tri(upper, diag = TRUE), pivot = decomposition$pivot,
    rank = decomposition$rank, effects = effects[is_kept], unexplained = sum(effects[!is_kept]^2)
  )
}

# The quadratic for a step from a state that has its cross-products. With a `ridge`, each of the
# inner columns has one more row, of sqrt(ridge) with a residual of 0. A wide factor's slots have
# their `level_ridge` about coefficients of 0.
factor_step <- function(source, family, state, tolerance, ridge = NULL, level_ridge = NULL) {
  sums <- state$sums
  if (!is.null(ridge)) {
    diag(sums$gram) <- diag(sums$gram) + ridge
    sums$bound <- sqrt(sums$bound^2 + ridge)
  }
  if (!all(is.finite(sums$gram), is.finite(sums$rhs))) abort_overflow()
  is_wide <- !is.null(source$design$rest)
  if (is_wide) sums <- eliminate_levels(sums, source$design, tolerance, level_ridge, state$coef)
  factor <- confirmed_factor(source, family, state, sums, tolerance)
  if (is.null(factor) && is.null(ridge) && !is_wide) factor <- raw_factor(source, family, state)
  if (is.null(factor)) {
    triangle <- with_ridge_rows(ridge = ridge, if (is_wide) {
      reduced_levels(source, family, state, sums, level_ridge)
    } else {
      reduce_rows(source, family, state)
    })
    factor <- if (!is.null(sums$removed)) {
      within_factor(triangle, sums$removed, tolerance)
    } else {
      pivoted_factor(triangle, tolerance)
    }
  }
  if (is_wide) factor$levels <- c(sums$levels, aliased_directions(factor, sums$levels))
  factor
}

# With fewer columns, reflections cost no more than another pass for cross-products.
least_raw_columns <- 32L

# The raw B-splines and levels may be well conditioned where the model's combinations of them
# are not, as with integrals or a reference level of little weight. Then only the small matrix
# R T needs reflections. Its rounding is that of cross-products, so it cannot decide aliasing.
raw_factor <- function(source, family, state) {
  design <- source$design
  source$design <- raw_layout(design)
  if (design$map$width < least_raw_columns || source$design$map$width > max_model_columns) {
    return(NULL)
  }
  coding <- map_matrix(design$map)
  coef <- if (!is.null(state$coef)) c(coding %*% on_centred_columns(state$coef, design$shift))
  state <- visit(source, family, coef, "gram")
  factor <- confirmed_factor(source, family, state, state$sums, lm_tolerance)
  if (is.null(factor) || factor$rank < design$map$width) {
    return(NULL)
  }
  columns <- factor$R[, order(factor$pivot), drop = FALSE] %*% coding
  factor <- pivoted_factor(cbind(columns, factor$effects), least_gram_share)
  factor$R <- uncentre(factor$R, design$shift[factor$pivot])
  is_clear <- factor$rank == design$map$width &&
    all(abs(diag(factor$R)) > least_gram_share * column_lengths(factor$R))
  if (is_clear) c(factor, is_from_gram = TRUE)
}

# The quadratic, for the residuals that gave these sums.
with_gradient <- function(quadratic, sums, design) {
  if (is.null(quadratic$levels)) {
    gradient <- sums$rhs + design$shift * sums$rhs[1L]
  } else {
    quadratic$levels$scores <- times_blocks(sums$by_level$rhs, quadratic$levels$root, TRUE)
    gradient <- sums$rhs - c(quadratic$levels$scaled %*% quadratic$levels$scores)
    gradient <- gradient + design$rest$shift * gradient[1L]
  }
  quadratic$effects <- solve_factor(quadratic, gradient[kept_columns(quadratic)], transpose = TRUE)
  quadratic
}

# By how much the step lowers the sum of squares.
explained_by <- function(quadratic) sum(quadratic$effects^2, quadratic$levels$scores^2)

kept_columns <- function(factor) factor$pivot[seq_len(factor$rank)]

solve_factor <- function(factor, rhs, transpose = FALSE) {
  if (factor$rank == 0L) {
    return(numeric())
  }
  as.vector(backsolve(factor$R, rhs, factor$rank, transpose = transpose))
}

# The coefficients after a step from `coef`, or from 0. Aliased ones hand their share to the others.
solve_step <- function(quadratic, coef = NULL) {
  if (!is.null(quadratic$levels)) {
    return(step_with_levels(quadratic, coef))
  }
  if (is.null(coef)) coef <- numeric(length(quadratic$pivot))
  is_aliased <- seq_along(coef) > quadratic$rank
  aliased <- quadratic$pivot[is_aliased]
  kept <- kept_columns(quadratic)
  handed <- if (any(is_aliased)) quadratic$R[, is_aliased, drop = FALSE] %*% coef[aliased] else 0
  coef[kept] <- coef[kept] + solve_factor(quadratic, quadratic$effects + handed)
  coef[aliased] <- 0
  if (all(is.finite(coef))) coef else abort_overflow()
}

# The fields that say what was estimated, and how well.
estimate_fields <- function(factor, coef, names) {
  fields <- if (is.null(factor$levels)) {
    c(factor[c("rank", "R", "pivot")], list(effects = as.vector(factor$R %*% coef[factor$pivot])))
  } else {
    absorbed_fields(factor)
  }
  coef[fields$pivot[seq_along(coef) > fields$rank]] <- NA
  names(coef) <- names
  c(list(coefficients = coef), fields)
}
