# A model with a wide factor. Its block of X'WX is diagonal, so it is eliminated: the rest of the
# columns, A, are taken about their means M in each level, and only they are factored.
#
# In place of a triangle, the model keeps its `spread`: (X'WX)^-1 = diag(diagonal) + root' root.

# The sums for A'WA - M' diag(w) M. They gain:
#   lengths, removed   of the whole columns, and what their means take from the squares of those
#   row_means          what reduce_rows() takes from each row
#   levels             the `means` M, `per_weight` 1 / w and `rhs` of each level; and where the
#                      levels' `slots` and the `rest` are among the model's `width` coefficients
eliminate_levels <- function(sums, design, tolerance) {
  weights <- sums$by_level[2L, ]
  per_weight <- replace(1 / weights, weights == 0, 0)
  totals <- sums$by_level[-(1:2), , drop = FALSE]
  scaled <- totals * rep(sqrt(per_weight), each = nrow(totals))
  between <- tcrossprod(scaled)
  centred <- scaled * rep(sqrt(per_weight), each = nrow(totals))
  shift <- design$rest$shift
  removed <- pmax(diag(between) + shift * (2 * rowSums(totals) + shift * sum(weights)), 0)
  within <- sums$gram - between
  means <- if (any(shift != 0)) centred + shift %o% (weights > 0) else centred
  judged <- judged_by_levels(sums, design, diag(within) < removed * least_gram_share, tolerance)
  if (length(judged) > 0L) {
    gaps <- means[judged, , drop = FALSE] -
      rowSums(means[judged, is.na(design$absorbed$columns), drop = FALSE])
    removed[judged] <- pmin(removed[judged], apply(t(gaps^2) * weights, 2L, max))
  }
  lengths <- sqrt(pmax(diag(within), 0) + removed)
  is_flat <- diag(within) <= least_gram_pivot * sums$bound^2
  within[is_flat, ] <- within[, is_flat] <- 0
  rhs <- sums$by_level[1L, ]
  list(
    gram = within, rhs = sums$rhs - as.vector(centred %*% rhs),
    bound = sums$bound * (design$rest$assign != 0L), lengths = lengths, removed = removed,
    row_means = rbind(centred, rhs * per_weight),
    levels = list(
      means = means,
      per_weight = per_weight, rhs = rhs, slots = design$slots, rest = design$absorbed$rest,
      width = design$map$width
    )
  )
}

# lm() judges a column only by those before it. If such a column is all but constant in each level,
# it is a level that may be aliased, by its own length. These are the `suspects` that come before
# the factor and that lm() would keep there.
judged_by_levels <- function(sums, design, suspects, tolerance) {
  before <- which(design$absorbed$rest < min(design$absorbed$columns, na.rm = TRUE))
  suspects <- intersect(which(suspects & design$rest$assign != 0L), before)
  if (length(suspects) > 0L) {
    own <- list(
      gram = sums$gram[before, before, drop = FALSE], rhs = sums$rhs[before],
      bound = sums$bound[before]
    )
    factor <- gram_factor(own, design$rest$shift[before], tolerance)
    intersect(suspects, if (!is.null(factor)) kept_columns(factor))
  }
}

# Changes to the other columns' coefficients, with those to the levels' that best cancel them.
with_level_parts <- function(changes, levels) {
  if (is.null(levels)) {
    return(changes)
  }
  whole <- matrix(0, levels$width + 1L, NCOL(changes))
  whole[levels$rest, ] <- changes
  whole[levels$slots, ] <- -crossprod(levels$means, changes)
  whole
}

# A column is aliased by its whole length, so a first row holds what its means took away.
within_factor <- function(triangle, removed, tolerance) {
  factor <- pivoted_factor(rbind(c(1, sqrt(removed), 0), cbind(0, triangle)), tolerance)
  list(
    R = factor$R[-1L, -1L, drop = FALSE], pivot = factor$pivot[-1L] - 1L, rank = factor$rank - 1L,
    effects = factor$effects[-1L]
  )
}

# Below this share of the largest, a column's part in a dependence does not make it aliased, and
# below the second it is rounding.
least_dependence <- 1e-7
dependence_rounding <- 1e-13

# Each column that the factor finds aliased is a combination of others and of the levels. lm() drops
# the last column of each such dependence, and the reference level before any. So `directions` are
# made to have a 1 in their own `aliased` place and 0 in the others', from the last place on.
aliased_directions <- function(factor, levels, lengths) {
  directions <- with_level_parts(triangle_null_space(factor), levels)
  norms <- numeric(levels$width + 1L)
  norms[c(levels$rest, levels$slots)] <- c(lengths, 1 / sqrt(levels$per_weight))
  norms[norms == 0 | norms == Inf] <- 1
  last <- sizes <- numeric(ncol(directions))
  changed <- open <- seq_len(ncol(directions))
  while (length(open) > 0L) {
    for (j in intersect(changed, open)) {
      parts <- abs(directions[, j]) * norms
      sizes[j] <- max(parts)
      directions[parts < dependence_rounding * sizes[j], j] <- 0
      last[j] <- max(which(parts > least_dependence * sizes[j]))
    }
    place <- max(last[open])
    j <- open[which.max(abs(directions[place, open]) / sizes[open] * (last[open] == place))]
    open <- open[open != j]
    directions[, j] <- directions[, j] / directions[place, j]
    changed <- setdiff(which(directions[place, ] != 0), j)
    directions[, changed] <- directions[, changed] - directions[, j] %o% directions[place, changed]
  }
  empty <- levels$slots[levels$per_weight == 0]
  list(directions = directions, aliased = as.integer(last), empty = empty)
}

# The step is found with every level free, and then moved along the aliased directions until the
# aliased coefficients are 0.
step_with_levels <- function(quadratic, coef) {
  levels <- quadratic$levels
  step <- c(with_level_parts(solve_step(replace(quadratic, "levels", list(NULL))), levels))
  step[levels$slots] <- step[levels$slots] + levels$rhs * levels$per_weight
  coef <- if (is.null(coef)) step else c(coef, 0) + step
  coef <- coef - as.vector(levels$directions %*% coef[levels$aliased])
  replace(coef, c(levels$aliased, levels$empty), 0)[seq_len(levels$width)]
}

# The `rank`, `pivot` and `spread` of a model. With every level free, the covariance is
# diag(1 / w) on the levels plus U'U, for U = R^-T [I, -M']; the same move then applies to it.
absorbed_fields <- function(inner) {
  levels <- inner$levels
  kept <- kept_columns(inner)
  root <- matrix(0, inner$rank, levels$width + 1L)
  if (inner$rank > 0L) {
    root[, levels$rest[kept]] <- inverse_columns(inner, kept)
    means <- levels$means[kept, , drop = FALSE]
    root[, levels$slots] <- -backsolve(inner$R, means, inner$rank, transpose = TRUE)
  }
  diagonal <- replace(numeric(levels$width + 1L), levels$slots, levels$per_weight)
  aliased <- levels$aliased
  moved <- diag(sqrt(diagonal[aliased]), length(aliased))[diagonal[aliased] > 0, , drop = FALSE]
  root <- rbind(root, matrix(0, nrow(moved), ncol(root))) -
    tcrossprod(rbind(root[, aliased, drop = FALSE], moved), levels$directions)
  own <- seq_len(levels$width)
  dropped <- sort(setdiff(c(aliased, levels$empty), levels$width + 1L))
  root[, dropped] <- diagonal[dropped] <- 0
  list(
    rank = levels$width - length(dropped), pivot = c(own[!own %in% dropped], dropped),
    spread = list(
      root = root[, own, drop = FALSE], diagonal = diagonal[own],
      null_space = levels$directions[own, aliased <= levels$width, drop = FALSE],
      empty = setdiff(levels$empty, levels$width + 1L)
    )
  )
}
