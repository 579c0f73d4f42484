# A model with a wide factor. Its part of X'WX has a block D for each level, with any ridge, so it
# is eliminated: the rest of the columns, A, are taken about their regressions M on each level's own
# columns, and only they are factored. With one constant for each level, those are their means.
#
# In place of a triangle, the model keeps its `spread`: (X'WX)^-1 = root' root, plus the covariance
# of an `own` root (see solve-blocks.R).

# The sums for A'WA - M' D M. Each level's slots have this `ridge`, and are now at `coef`. They
# gain:
#   lengths, removed   of the whole columns, and what their means take from the squares of those
#   shift              by which the columns are still centred
#   effects            the slots' coefficients
#   levels             the `root` K of each D^-1, and its `log_det`; the `scores` and `scaled`
#                      totals, which are K times the gradient and the centred columns' sums; their
#                      `shift`; the `blocks` without their ridge; how many slots are `free` of that,
#                      and which `is_empty`; the other columns' `lengths`; and where the `slots` and
#                      the `rest` are among the model's `width` coefficients
eliminate_levels <- function(sums, design, tolerance, ridge = NULL, coef = NULL) {
  own <- sums$by_level
  roots <- block_roots(own$blocks, ridge)
  effects <- if (!is.null(ridge) && !is.null(coef)) c(coef, 0)[design$slots] else 0
  rhs <- if (is.null(ridge)) own$rhs else own$rhs - ridge * effects
  scores <- times_blocks(rhs, roots$root, TRUE)
  scaled <- times_blocks(own$totals, roots$root, TRUE)
  between <- long_products(scaled)
  shift <- design$rest$shift
  levels <- list(scaled = scaled, shift = shift, root = roots$root)
  removed <- diag(between)
  if (any(shift != 0)) {
    removed <- pmax(removed + shift * (2 * between[1L, ] + shift * removed[1L]), 0)
  }
  within <- sums$gram - between
  if (is.null(ridge) && nrow(own$blocks) == 1L) {
    judged <- judged_by_levels(sums, design, diag(within) < removed * least_gram_share, tolerance)
    means <- level_means(levels, judged)
    gaps <- means - rowSums(means[, is.na(design$absorbed$columns), drop = FALSE])
    largest <- vapply(seq_along(judged), function(k) max(gaps[k, ]^2 * own$blocks), 0)
    removed[judged] <- pmin(removed[judged], largest)
  }
  lengths <- sqrt(pmax(diag(within), 0) + removed)
  is_flat <- diag(within) <= least_gram_pivot * sums$bound^2
  within[is_flat, ] <- within[, is_flat] <- 0
  is_empty <- block_diagonals(roots$root) == 0
  has_constant <- !isTRUE(design$absorbed$lacks_constant)
  list(
    gram = within, rhs = sums$rhs - as.vector(scaled %*% scores), shift = shift * !has_constant,
    bound = sums$bound * (design$rest$assign != 0L | !has_constant),
    lengths = if (has_constant) lengths, removed = if (has_constant) removed,
    effects = effects,
    levels = c(levels, list(
      log_det = sum(roots$log_det), scores = scores,
      blocks = own$blocks, free = sum(!is_empty & if (is.null(ridge)) TRUE else ridge == 0),
      is_empty = is_empty, lengths = lengths, slots = design$slots, rest = design$absorbed$rest,
      width = design$map$width
    ))
  )
}

# M for some of the columns, with a column for each slot.
level_means <- function(levels, rows) {
  scaled <- levels$scaled[rows, , drop = FALSE]
  if (any(levels$shift[rows] != 0)) scaled <- scaled + levels$shift[rows] %o% levels$scaled[1L, ]
  times_blocks(scaled, levels$root)
}

# The triangle of the eliminated `sums`, from the rows and those of the levels' `ridge`.
reduced_levels <- function(source, family, state, sums, ridge) {
  steps <- times_blocks(sums$levels$scores, sums$levels$root)
  centred <- times_blocks(sums$levels$scaled, sums$levels$root)
  triangle <- reduce_rows(source, family, state, rbind(centred, steps))
  if (any(ridge > 0)) {
    rows <- sqrt(ridge) * cbind(t(centred), steps + sums$effects)
    triangle <- qr.R(qr.default(rbind(triangle, rows), tol = 0))
  }
  uncentre(triangle, c(sums$shift, 0))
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
  changes <- as.matrix(changes)
  if (any(levels$shift != 0)) changes[1L, ] <- changes[1L, ] + levels$shift %*% changes
  whole[levels$slots, ] <- -t(times_blocks(crossprod(changes, levels$scaled), levels$root))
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
aliased_directions <- function(factor, levels) {
  if (factor$rank == length(factor$pivot) && !any(levels$is_empty)) {
    return(
      list(directions = matrix(0, levels$width + 1L, 0L), aliased = integer(), empty = integer())
    )
  }
  squares <- block_diagonals(levels$blocks)
  directions <- cbind(
    with_level_parts(triangle_null_space(factor), levels),
    directions_in_blocks(levels, which(levels$is_empty & squares > 0))
  )
  norms <- numeric(levels$width + 1L)
  norms[c(levels$rest, levels$slots)] <- c(levels$lengths, sqrt(squares))
  norms[norms == 0] <- 1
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
  empty <- levels$slots[levels$is_empty & squares == 0]
  list(directions = directions, aliased = as.integer(last), empty = empty)
}

# Each of these `slots` less the others of its level that make it up, as a slope at one point is.
directions_in_blocks <- function(levels, slots) {
  side <- nrow(levels$root)
  directions <- within_memory(matrix(0, levels$width + 1L, length(slots)))
  for (j in seq_along(slots)) {
    own <- (slots[j] - 1L) %/% side * side + seq_len(side)
    directions[levels$slots[own], j] <-
      (own == slots[j]) - crossprod(levels$root[, own]) %*% levels$blocks[, slots[j]]
  }
  directions
}

# The step is found with every level free, and then moved along the aliased directions until the
# aliased coefficients are 0.
step_with_levels <- function(quadratic, coef) {
  levels <- quadratic$levels
  step <- c(with_level_parts(solve_step(replace(quadratic, "levels", list(NULL))), levels))
  step[levels$slots] <- step[levels$slots] + times_blocks(levels$scores, levels$root)
  coef <- if (is.null(coef)) step else c(coef, 0) + step
  coef <- coef - as.vector(levels$directions %*% coef[levels$aliased])
  replace(coef, c(levels$aliased, levels$empty), 0)[seq_len(levels$width)]
}

# The `rank`, `pivot` and `spread` of a model. With every level free, the covariance is D^-1 on the
# levels plus U'U, for U = R^-T [I, -M']; the same move then applies to it.
absorbed_fields <- function(inner) {
  levels <- inner$levels
  kept <- kept_columns(inner)
  root <- matrix(0, inner$rank, levels$width + 1L)
  if (inner$rank > 0L) {
    root[, levels$rest[kept]] <- inverse_columns(inner, kept)
    means <- level_means(levels, kept)
    root[, levels$slots] <- -backsolve(inner$R, means, inner$rank, transpose = TRUE)
  }
  side <- nrow(levels$root)
  own <- list(root = matrix(0, side, ncol(root)), level = integer(ncol(root)))
  own$root[, levels$slots] <- levels$root
  own$level[levels$slots] <- (seq_along(levels$slots) - 1L) %/% side + 1L
  spread <- list(root = root, own = own)
  aliased <- levels$aliased
  if (length(aliased) > 0L) {
    is_moved <- colSums(own$root[, aliased, drop = FALSE] != 0) > 0
    spread <- with_dense_levels(spread, unique(own$level[aliased[is_moved]]))
    moved <- spread$root[, aliased, drop = FALSE]
    some <- colSums(moved != 0) > 0
    spread$root <- spread$root -
      tcrossprod(moved[, some, drop = FALSE], levels$directions[, some, drop = FALSE])
  }
  all <- seq_len(levels$width)
  dropped <- sort(setdiff(c(aliased, levels$empty), levels$width + 1L))
  spread$root[, dropped] <- 0
  list(
    rank = levels$width - length(dropped), pivot = c(all[!all %in% dropped], dropped),
    spread = list(
      root = spread$root[, all, drop = FALSE], own = own_columns(spread$own, all),
      null_space = levels$directions[all, aliased <= levels$width, drop = FALSE],
      empty = setdiff(levels$empty, levels$width + 1L)
    )
  )
}
