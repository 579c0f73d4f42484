# What an additive model has estimated, and how well, from the fit of its mixed columns g.
#
# With the ridge D, the covariance of g is V = (X'WX + D)^-1 = U'U, in units of the dispersion. As a
# wide model does, an additive one keeps a `spread`, whose roots are U on the model's own columns.
# Its `penalised` has, for the penalised g of its spline terms: a `root` and any `own` one, for
# U sqrt(D); `values`, sqrt(D) g; and their `term`. It also has the `minimum` of the penalised
# deviance.

# Under a shape, `shaped` has the g that stand in place of the free fit's.
penalised_estimate <- function(fit, shaped = NULL) {
  penalty <- fit$penalty
  estimate <- fit$free
  spread <- estimate$spread
  if (is.null(spread)) spread <- triangle_spread(estimate)
  ridge <- column_ridges(penalty, fit$search$lambda)
  is_aliased <- is.na(estimate$coefficients) & ridge == 0
  coef <- replace(estimate$coefficients, is.na(estimate$coefficients), 0)
  terms <- penalty$assign[penalty$order]
  curved <- which(ridge > 0 & terms > 0L)
  penalised <- c(penalised_parts(spread, coef, curved, ridge[curved], terms), minimum = fit$minimum)
  back <- order(penalty$order)
  tests <- vapply(penalty$blocks, function(block) {
    own <- replace(block$columns, TRUE, back[c(block$columns)])
    count <- sum(own %in% kept_columns(estimate))
    c(
      pmax(count - shrinkage_traces(penalised, penalised$term == block$term), 0),
      term_wald(spread, if (is.matrix(own)) own else intersect(kept_columns(estimate), own), coef)
    )
  }, c(edf = 0, test_df = 0, wald = 0))
  if (!is.null(shaped)) coef <- replace(shaped, is.na(shaped), 0)
  fixed <- back[seq_along(fit$layout$assign)]
  random <- lapply(group_columns(fit$problem$groups, length(fixed)), function(own) back[own])
  unmixed <- function(g) unmixed_rows(g[, fixed, drop = FALSE], penalty$blocks)
  is_aliased <- is_aliased[fixed]
  null_space <- unmixed(t(spread$null_space))
  on_model <- function(g) without_aliased(unmixed(g), null_space, is_aliased)
  has_own <- any(spread$own$root[, fixed] != 0)
  list(
    coefficients = stats::setNames(replace(c(on_model(t(coef))), is_aliased, NA), fit$layout$names),
    rank = sum(!is_aliased), pivot = order(is_aliased), tests = t(tests),
    total_edf = estimate$rank - sum(ridge * spread_variances(spread)), penalised = penalised,
    spread = list(
      root = on_model(spread$root),
      own = if (has_own) {
        list(root = unmixed(spread$own$root), level = spread$own$level[fixed])
      } else {
        no_own_root(length(fixed))
      },
      null_space = t(null_space), empty = penalty$order[spread$empty]
    ),
    groups = if (length(random) > 0L) {
      fitted_groups(fit$problem$groups, random, coef, spread, ridge)
    },
    ridge_errors = ridge_errors(fit, match(curved, penalty$columns), ridge[curved], penalised)
  )
}

column_ridges <- function(penalty, lambda) {
  ridge <- replace(numeric(penalty$width), penalty$columns, penalty$shares %*% lambda)
  slots <- penalty$levels$columns
  if (!is.null(slots)) {
    each <- rep_len(level_ridge(penalty, lambda), length(slots))
    ridge[slots[!is.na(slots)]] <- each[!is.na(slots)]
  }
  ridge
}

penalised_parts <- function(spread, coef, columns, ridge, terms) {
  scaled <- function(root) root[, columns, drop = FALSE] * rep(sqrt(ridge), each = nrow(root))
  own <- spread$own
  list(
    root = scaled(spread$root), values = unname(coef[columns]) * sqrt(ridge), term = terms[columns],
    own = if (any(own$level[columns] > 0L)) {
      list(root = scaled(own$root), level = own$level[columns])
    }
  )
}

# The traces of S and of S^2, for S = sqrt(D) V sqrt(D) on some penalised `columns`.
shrinkage_traces <- function(penalised, columns) {
  root <- penalised$root[, columns, drop = FALSE]
  traces <- c(sum(root^2), sum(long_products(if (nrow(root) < ncol(root)) root else t(root))^2))
  if (is.null(penalised$own)) {
    return(traces)
  }
  own <- own_columns(penalised$own, columns)
  squares_on <- function(x) sum(own_images(own, t(x))^2)
  traces + c(sum(own$root^2), 2 * squares_on(root) + squares_on(own$root))
}

# Wald's statistic for the coefficients in these `columns`. If those are a matrix, each level's own
# covariance is whitened first, which leaves only as many unknowns as the shared root has rows.
term_wald <- function(spread, columns, coef) {
  root <- spread$root[, columns, drop = FALSE]
  coef <- coef[c(columns)]
  if (!is.matrix(columns)) {
    return(sum(wald_scores(root, coef)^2))
  }
  root <- with_rows(root, max(nrow(root), 1L))
  own <- spread$own$root[, columns, drop = FALSE]
  blocks <- do.call(rbind, lapply(seq_len(nrow(columns)), function(k) {
    colSums(spread$own$root[, rep(columns[k, ], each = nrow(columns)), drop = FALSE] * own)
  }))
  whitener <- block_roots(blocks)$root
  scores <- times_blocks(coef, whitener, TRUE)
  images <- times_blocks(root, whitener, TRUE)
  shared <- chol.default(diag(nrow(root)) + long_products(images))
  explained <- backsolve(shared, images %*% scores, transpose = TRUE)
  # A reference level has all its covariance in the shared root.
  dense <- which(colSums(own != 0) == 0 & colSums(root != 0) > 0)
  left <- backsolve(shared, root[, dense, drop = FALSE], transpose = TRUE)
  rest <- wald_scores(left, coef[dense] - crossprod(left, explained))
  sum(scores^2) - sum(explained^2) + sum(rest^2)
}

# Centring may move something to an aliased coefficient. The rows of `null_space` hand it on.
without_aliased <- function(b, null_space, is_aliased) {
  if (nrow(null_space) > 0L && any(b[, is_aliased] != 0)) {
    shares <- qr.coef(
      qr.default(t(null_space[, is_aliased, drop = FALSE])), t(b[, is_aliased, drop = FALSE])
    )
    b <- b - crossprod(replace(shares, is.na(shares), 0), null_space)
  }
  b
}

# The logarithms of the chosen lambdas have the covariance 2 H^-1, for the bend H of the score. Each
# column is by what share the ridge changes with one standard error along a principal axis of that.
# The lambdas of random terms and of a wide factor count as known. `rows` are those of the shares.
ridge_errors <- function(fit, rows, ridge, penalised) {
  search <- fit$search
  chosen <- setdiff(
    search$chosen, c(search$chosen[search$of_levels], which(is.na(fit$problem$slots$term)))
  )
  bend <- if (length(chosen) > 0L && length(search$solution$effects) > 0L) {
    score_derivatives(search$corner, search$solution, search$lambda, chosen)$bend
  }
  if (is.null(bend)) {
    return(matrix(0, length(ridge), 0L))
  }
  parts <- fit$penalty$shares[rows, chosen, drop = FALSE] *
    rep(search$lambda[chosen], each = length(ridge)) / ridge
  parts[is.na(rows), ] <- 0
  least <- sqrt(least_lambda_bend(as.vector(crossprod(parts, 1 - colSums(penalised$root^2)))))
  axes <- eigen(bend / tcrossprod(least), symmetric = TRUE)
  parts %*% (axes$vectors / least * rep(sqrt(2 / pmax(axes$values, 1)), each = length(chosen)))
}

# More rows for a `root` that goes with that of `spread`, for the error of the lambdas. Each change
# C to the ridge adds V C g g' C V, by which the coefficients move, and V C V C V / 2, which bounds
# the mean growth of V. They are the two terms of Wood, Pya and Saefken (2016), in a form that no
# order of the columns changes.
lambda_root <- function(model, root = model$spread$root[, 0L, drop = FALSE]) {
  if (is.null(model[["ridge_errors"]])) {
    abort(
      "argument",
      "A model that was saved by bsplinec 0.3.0 cannot allow for its choice of `lambda`.\n",
      "Fit it again."
    )
  }
  is_long <- ncol(root) > nrow(root)
  penalised <- model$penalised
  images <- if (is_long) t(penalised$root) else crossprod(penalised$root, root)
  scale <- sqrt(model_dispersion(model))
  parts <- rbind(penalised$values / if (isTRUE(scale > 0)) scale else Inf, penalised$root / sqrt(2))
  rows <- do.call(
    rbind,
    c(
      list(images[0L, , drop = FALSE]),
      lapply(matrix_columns(model$ridge_errors), function(change) parts %*% (change * images))
    )
  )
  if (nrow(rows) > ncol(rows)) rows <- qr.R(qr.default(rows, tol = 0))
  if (is_long) rows %*% root else rows
}

# The model whose errors allow for the choice of its lambdas, if they are `unconditional`. It keeps
# the model as it was, as "conditional".
with_lambda_error <- function(model, unconditional) {
  if (as_flag(unconditional, "unconditional")) {
    attr(model, "conditional") <- model
    map <- lambda_root(model, diag(nrow(model$spread$root)))
    widened <- function(part) replace(part, "root", list(rbind(part$root, map %*% part$root)))
    model$spread <- widened(model$spread)
    if (has_groups(model)) model$groups <- lapply(model$groups, widened)
  }
  model
}

# For the hypothesis that the `rows` times the coefficients are 0, where those rows have the `root`
# in U's terms and these `values`: the degrees of freedom of its test, and what the penalty of these
# `terms` would fall by. With the Wald statistic, that makes the fall in the deviance.
penalised_test <- function(model, terms, root, values, least) {
  own <- model$penalised$term %in% terms
  shrinkage <- model$penalised$root[, own, drop = FALSE]
  parts <- wald_directions(root, values, least)
  along <- crossprod(parts$directions[seq_len(nrow(shrinkage)), , drop = FALSE], shrinkage)
  before <- model$penalised$values[own]
  after <- before - as.vector(parts$scores %*% along)
  c(df = length(parts$scores) - sum(tcrossprod(along)^2), fall = sum(before^2) - sum(after^2))
}
