# One step of weighted least squares on a design.
#
# A factor is list(R, pivot, rank, effects), as from lm()'s QR: the columns in the order
# `pivot`, aliased ones last, with a row of R and an effect for each of the others.

# Beyond this condition number, cross-products would cost standard errors their 8th digit.
greatest_gram_condition <- 1e4

least_squares_rows <- function(y = NULL, weights = NULL) {
  list(distribution = "gaussian", link = "identity", y = y, prior = weights)
}

# See ffi_model_pass(). The core's columns are centred, so its intercept differs.
model_pass <- function(design, rows, coef, offset, want, start = NULL) {
  if (!is.null(design$rest)) {
    return(absorbed_pass(design, rows, coef, offset, want, start))
  }
  if (length(coef) > 0L) coef[1L] <- coef[1L] + sum(design$shift * coef)
  .Call(ffi_model_pass, design, rows, coef, offset, start, want)
}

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

# The factor from cross-products, or NULL where they cannot be trusted. `norm_of(coef)`
# gives the weighted length of X coef, from the rows. `sums` may have the `lengths` by which
# columns are aliased.
gram_factor <- function(sums, shift, tolerance, norm_of) {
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
  is_clear <- all(diagonal > 2 * tolerance * lengths[seq_len(rank)]) &&
    aliasing_holds(factor, lengths, sums$bound[pivot] > 0, tolerance, norm_of)
  if (is_clear) factor
}

column_lengths <- function(x) sqrt(.colSums(x^2, dim(x)[1L], dim(x)[2L]))

# The triangle's entries for the columns that are not kept.
on_earlier_columns <- function(root, gram, kept) {
  entries <- backsolve(root, gram[kept, -kept, drop = FALSE], transpose = TRUE)
  entries * outer(kept, seq_len(ncol(gram))[-kept], "<")
}

# Cross-products cannot tell an aliased column from one with half its digits left, but the
# rows can. One pass tries all such columns, in a mixture that cannot cancel by design.
aliasing_holds <- function(factor, lengths, is_nonzero, tolerance, norm_of) {
  suspects <- which(seq_along(lengths) > factor$rank & is_nonzero)
  if (length(suspects) == 0L) {
    return(TRUE)
  }
  shares <- (1 + sqrt(seq_along(suspects) + 0.5) %% 1) / lengths[suspects]
  coef <- numeric(length(lengths))
  coef[factor$pivot[suspects]] <- shares
  coef[kept_columns(factor)] <- -solve_factor(factor, factor$R[, suspects, drop = FALSE] %*% shares)
  all(is.finite(coef)) && norm_of(coef) < tolerance / 4
}

# The upper triangle of the weighted [X y], by orthogonal reflections.
reduce_design <- function(design, y, weights) {
  triangle <- uncentre(.Call(ffi_model_reduce, design, y, weights), c(design$shift, 0))
  if (all(is.finite(triangle))) with_ridge_rows(triangle, design$ridge) else abort_overflow()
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

# `working()` gives the weights and residuals of the rows that `sums` came from.
step_factor <- function(design, sums, working, tolerance) {
  if (!all(is.finite(sums$gram), is.finite(sums$rhs))) abort_overflow()
  if (!is.null(design$rest)) {
    return(absorbed_factor(design, sums, working, tolerance))
  }
  norm_of <- function(coef) row_norm(design, coef, working()$weight)
  factor <- gram_factor(sums, design$shift, tolerance, norm_of)
  if (!is.null(factor)) {
    return(factor)
  }
  rows <- working()
  is_plain <- is.null(design$ridge)
  if (is_plain && design$map$width >= least_raw_columns) factor <- raw_factor(design, rows)
  if (!is.null(factor)) {
    return(factor)
  }
  pivoted_factor(reduce_design(design, rows$residual, rows$weight), tolerance)
}

row_norm <- function(design, coef, weights) {
  sqrt(model_pass(design, least_squares_rows(NULL, weights), coef, NULL, "misfit")$deviance)
}

# With fewer columns, reflections cost no more than another pass for cross-products.
least_raw_columns <- 32L

# The raw B-splines and levels may be well conditioned where the model's combinations of them
# are not, as with integrals or a reference level of little weight. Then only the small matrix
# R T needs reflections. Its rounding is that of cross-products, so it cannot decide aliasing.
raw_factor <- function(design, rows) {
  raw <- raw_layout(design)
  if (raw$map$width > max_model_columns) {
    return(NULL)
  }
  sums <- model_pass(raw, least_squares_rows(rows$residual, rows$weight), NULL, NULL, "gram")
  norm_of <- function(coef) row_norm(raw, coef, rows$weight)
  factor <- gram_factor(sums, raw$shift, lm_tolerance, norm_of)
  if (is.null(factor) || factor$rank < design$map$width) {
    return(NULL)
  }
  columns <- factor$R[, order(factor$pivot), drop = FALSE] %*% map_matrix(design$map)
  factor <- pivoted_factor(cbind(columns, factor$effects), least_gram_share)
  factor$R <- uncentre(factor$R, design$shift[factor$pivot])
  is_clear <- factor$rank == design$map$width &&
    all(abs(diag(factor$R)) > least_gram_share * column_lengths(factor$R))
  if (is_clear) c(factor, is_from_gram = TRUE)
}

# The factor, for the residuals that gave these sums.
with_gradient <- function(factor, sums, design) {
  if (!is.null(factor$inner)) {
    return(with_absorbed_gradient(factor, sums, design$rest$shift))
  }
  gradient <- sums$rhs + design$shift * sums$rhs[1L]
  factor$effects <- solve_factor(factor, gradient[kept_columns(factor)], transpose = TRUE)
  factor
}

kept_columns <- function(factor) factor$pivot[seq_len(factor$rank)]

solve_factor <- function(factor, rhs, transpose = FALSE) {
  if (factor$rank == 0L) {
    return(numeric())
  }
  as.vector(backsolve(factor$R, rhs, factor$rank, transpose = transpose))
}

# The coefficients after a step from `coef`. Aliased ones hand their share to the others.
take_step <- function(factor, coef) {
  if (!is.null(factor$inner)) {
    return(absorbed_step(factor, coef))
  }
  is_aliased <- seq_along(coef) > factor$rank
  aliased <- factor$pivot[is_aliased]
  kept <- kept_columns(factor)
  handed <- if (any(is_aliased)) factor$R[, is_aliased, drop = FALSE] %*% coef[aliased] else 0
  coef[kept] <- coef[kept] + solve_factor(factor, factor$effects + handed)
  coef[aliased] <- 0
  if (all(is.finite(coef))) coef else abort_overflow()
}

# The fields that say what was estimated, and how well.
estimate_fields <- function(factor, coef, names) {
  fields <- if (is.null(factor$inner)) {
    c(factor[c("rank", "R", "pivot")], list(effects = as.vector(factor$R %*% coef[factor$pivot])))
  } else {
    absorbed_fields(factor)
  }
  coef[fields$pivot[seq_along(coef) > fields$rank]] <- NA
  names(coef) <- names
  c(list(coefficients = coef), fields)
}
