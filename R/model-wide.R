# A model with a wide factor. Its block of X'WX is diagonal, so it is eliminated: the rest of the
# columns, A, are taken about their means M in each level, and only they are factored.
#
# A layout's `absorbed` has the factor's `size`, and the model's column for each level, which is NA
# for a reference level. It is the last variable and the last product. In place of a triangle, the
# model keeps its `spread`: (X'WX)^-1 = diag(diagonal) + root' root.

# With fewer levels, the whole triangle costs less than the sums by level.
least_wide_levels <- 64L
most_wide_levels <- 1e7
# The most sums by level, counting every other column.
most_level_cells <- 2^28

is_wide <- function(model) !is.null(.subset2(model, "spread"))

# The model's term that is a wide factor and can be absorbed, if any. Its contrasts must leave out
# one level beside an intercept, or none.
absorbed_term <- function(variables, members, pattern, intercept) {
  uses <- tabulate(unlist(members), length(variables))
  sizes <- vapply(seq_along(members), function(j) {
    own <- members[[j]]
    is_alone <- length(own) == 1L && uses[own] == 1L && variables[[own]]$size >= least_wide_levels
    spans <- is_alone && variables[[own]]$kind == "levels" &&
      (pattern[own, j] == 2L || intercept && !is.null(variables[[own]]$reference))
    if (spans) variables[[own]]$size else 0L
  }, 0L)
  if (any(sizes > 0L)) which.max(sizes)
}

# The design as the passes of a fit take it: with its `rest`, from which the factor is apart.
absorbing <- function(design) {
  absorbed <- design$absorbed
  if (!is.null(absorbed)) {
    rest <- design_columns(design, absorbed$rest)
    rest$levels_apart <- list(levels = design$data[[length(design$data)]], size = absorbed$size)
    design$rest <- rest
  }
  design
}

absorbed_pass <- function(design, rows, coef, offset, want, start) {
  rest <- design$rest
  if (!is.null(coef)) rest$levels_apart$values <- c(coef, 0)[level_slots(design)]
  model_pass(rest, rows, coef[design$absorbed$rest], offset, want, start)
}

# Where each level is among the coefficients, with a reference level after the last.
level_slots <- function(design) {
  replace(design$absorbed$columns, is.na(design$absorbed$columns), design$map$width + 1L)
}

# As step_factor(). The factor of the rest is `inner`, for A'WA - M' diag(w) M.
absorbed_factor <- function(design, sums, working, tolerance) {
  rest <- design$rest
  weights <- sums$by_level[2L, ]
  per_weight <- replace(1 / weights, weights == 0, 0)
  totals <- sums$by_level[-(1:2), , drop = FALSE]
  scaled <- totals * rep(sqrt(per_weight), each = nrow(totals))
  between <- tcrossprod(scaled)
  centred <- scaled * rep(sqrt(per_weight), each = nrow(totals))
  shift <- rest$shift
  factor <- list(
    slots = level_slots(design), rest = design$absorbed$rest, width = design$map$width,
    means = if (any(shift != 0)) centred + shift %o% (weights > 0) else centred,
    per_weight = per_weight
  )
  # What taking the columns about their means leaves out of their squared lengths.
  removed <- pmax(diag(between) + shift * (2 * rowSums(totals) + shift * sum(weights)), 0)
  within <- sums$gram - between
  lengths <- sqrt(pmax(diag(within), 0) + removed)
  is_flat <- diag(within) <= least_gram_pivot * sums$bound^2
  within[is_flat, ] <- within[, is_flat] <- 0
  rest$shift[] <- 0
  norm_of <- function(coef) {
    rest$levels_apart$values <- -as.vector(coef %*% centred)
    row_norm(rest, coef, working()$weight)
  }
  inner <- gram_factor(tolerance = tolerance, norm_of = norm_of, shift = rest$shift, sums = list(
    gram = within, rhs = sums$rhs - as.vector(centred %*% sums$by_level[1L, ]),
    bound = sums$bound * (rest$assign != 0L), lengths = lengths
  ))
  if (is.null(inner)) {
    rows <- working()
    rest$levels_apart$values <- rbind(centred, sums$by_level[1L, ] * per_weight)
    inner <- within_factor(reduce_design(rest, rows$residual, rows$weight), removed, tolerance)
  }
  factor <- c(factor, list(inner = inner, is_from_gram = inner$is_from_gram))
  with_level_step(c(factor, aliased_directions(factor, lengths)), sums$by_level[1L, ])
}

# A column is aliased by its whole length, so a first row holds what its means took away.
within_factor <- function(triangle, removed, tolerance) {
  factor <- pivoted_factor(rbind(c(1, sqrt(removed), 0), cbind(0, triangle)), tolerance)
  list(
    R = factor$R[-1L, -1L, drop = FALSE], pivot = factor$pivot[-1L] - 1L, rank = factor$rank - 1L,
    effects = factor$effects[-1L]
  )
}

with_level_step <- function(factor, level_rhs) {
  factor$level_step <- level_rhs * factor$per_weight
  factor$effects <- c(factor$inner$effects, level_rhs * sqrt(factor$per_weight))
  factor
}

# Below this share of the largest, a column's part in a dependence does not make it aliased, and
# below the second it is rounding.
least_dependence <- 1e-7
dependence_rounding <- 1e-13

# Each column that `inner` finds aliased is a combination of others and of the levels. lm() drops
# the last column of each such dependence, and the reference level before any. So `directions` are
# made to have a 1 in their own `aliased` place and 0 in the others', from the last place on.
aliased_directions <- function(factor, lengths) {
  own <- triangle_null_space(factor$inner)
  directions <- matrix(0, factor$width + 1L, ncol(own))
  directions[factor$rest, ] <- own
  directions[factor$slots, ] <- -crossprod(factor$means, own)
  norms <- numeric(factor$width + 1L)
  norms[c(factor$rest, factor$slots)] <- c(lengths, 1 / sqrt(factor$per_weight))
  norms[norms == 0 | norms == Inf] <- 1
  last <- sizes <- numeric(ncol(own))
  changed <- open <- seq_len(ncol(own))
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
  empty <- factor$slots[factor$per_weight == 0]
  list(directions = directions, aliased = as.integer(last), empty = empty)
}

# As take_step(). The step is found with every level free, and then moved along the aliased
# directions until the aliased coefficients are 0.
absorbed_step <- function(factor, coef) {
  step <- take_step(factor$inner, numeric(length(factor$rest)))
  coef <- c(coef, 0)
  coef[factor$rest] <- coef[factor$rest] + step
  coef[factor$slots] <- coef[factor$slots] + factor$level_step - as.vector(step %*% factor$means)
  coef <- coef - as.vector(factor$directions %*% coef[factor$aliased])
  replace(coef, c(factor$aliased, factor$empty), 0)[seq_len(factor$width)]
}

# The factor, for the residuals that gave these sums.
with_absorbed_gradient <- function(factor, sums, shift) {
  level_rhs <- sums$by_level[1L, ]
  gradient <- sums$rhs + shift * sum(level_rhs) - as.vector(factor$means %*% level_rhs)
  inner <- factor$inner
  factor$inner$effects <- solve_factor(inner, gradient[kept_columns(inner)], transpose = TRUE)
  with_level_step(factor, level_rhs)
}

# The `rank`, `pivot` and `spread` of a model. With every level free, the covariance is
# diag(1 / w) on the levels plus U'U, for U = R^-T [I, -M']; the same move then applies to it.
absorbed_fields <- function(factor) {
  inner <- factor$inner
  kept <- kept_columns(inner)
  root <- matrix(0, inner$rank, factor$width + 1L)
  if (inner$rank > 0L) {
    root[, factor$rest[kept]] <- inverse_columns(inner, kept)
    means <- factor$means[kept, , drop = FALSE]
    root[, factor$slots] <- -backsolve(inner$R, means, inner$rank, transpose = TRUE)
  }
  diagonal <- replace(numeric(factor$width + 1L), factor$slots, factor$per_weight)
  aliased <- factor$aliased
  moved <- diag(sqrt(diagonal[aliased]), length(aliased))[diagonal[aliased] > 0, , drop = FALSE]
  root <- rbind(root, matrix(0, nrow(moved), ncol(root))) -
    tcrossprod(rbind(root[, aliased, drop = FALSE], moved), factor$directions)
  own <- seq_len(factor$width)
  dropped <- sort(setdiff(c(aliased, factor$empty), factor$width + 1L))
  root[, dropped] <- diagonal[dropped] <- 0
  list(
    rank = factor$width - length(dropped), pivot = c(own[!own %in% dropped], dropped),
    spread = list(
      root = root[, own, drop = FALSE], diagonal = diagonal[own],
      null_space = factor$directions[own, aliased <= factor$width, drop = FALSE],
      empty = setdiff(factor$empty, factor$width + 1L)
    )
  )
}

# The triangle of a wide model, for what only R's own code does.
wide_triangle <- function(model) {
  design <- fitted_design(model)
  design$absorbed <- NULL
  design <- design_columns(design, model$pivot)
  working <- function() list(weight = unname(model$weights), residual = numeric(design$n))
  check_square_fits(design$map$width)
  sums <- model_pass(design, least_squares_rows(NULL, working()$weight), NULL, NULL, "gram")
  factor <- step_factor(design, sums, working, aliasing_tolerance(model))
  if (!is.unsorted(factor$pivot) && factor$rank == model$rank) {
    return(factor$R)
  }
  whole <- rbind(factor$R[, order(factor$pivot)], matrix(0, model$rank, length(model$pivot)))
  qr.R(qr.default(whole, tol = 0))[seq_len(model$rank), , drop = FALSE]
}

# The columns that are factored, which are all but a wide factor's.
inner_columns <- function(layout) {
  if (is.null(layout$absorbed)) seq_len(layout$map$width) else layout$absorbed$rest
}
