# What an additive model has estimated, and how well, from the fit of its mixed columns g.
#
# With the ridge D, the covariance of g is V = (X'WX + D)^-1 = U'U, in units of the dispersion. As a
# wide model does, an additive one keeps a `spread`, whose `root` is U on the model's own columns.
# Its `penalised` has, for the penalised g: `root`, U sqrt(D); `values`, sqrt(D) g; and their
# `term`.

penalised_estimate <- function(fit, penalty, layout) {
  estimate <- fit$estimate
  spread <- estimate$spread
  if (is.null(spread)) spread <- triangle_spread(estimate)
  ridge <- as.vector(penalty$shares %*% fit$search$lambda)
  is_aliased <- replace(is.na(estimate$coefficients), penalty$columns, FALSE)
  coef <- replace(estimate$coefficients, is.na(estimate$coefficients), 0)
  terms <- layout$assign[penalty$order]
  penalised <- penalised_parts(spread$root, coef, penalty$columns, ridge, terms)
  kept <- kept_columns(estimate)
  tests <- vapply(penalty$blocks, function(block) {
    own <- kept[terms[kept] == block$term]
    shrinkage <- penalised$root[, penalised$term == block$term, drop = FALSE]
    df <- pmax(length(own) - c(sum(shrinkage^2), sum(crossprod(shrinkage)^2)), 0)
    c(df, sum(wald_scores(spread$root[, own, drop = FALSE], coef[own])^2))
  }, c(edf = 0, test_df = 0, wald = 0))
  back <- order(penalty$order)
  unmixed <- function(g) unmixed_rows(g[, back, drop = FALSE], penalty$blocks)
  is_aliased <- is_aliased[back]
  null_space <- unmixed(t(spread$null_space))
  on_model <- function(g) without_aliased(unmixed(g), null_space, is_aliased)
  coef <- stats::setNames(replace(c(on_model(t(coef))), is_aliased, NA), layout$names)
  list(
    coefficients = coef, rank = sum(!is_aliased), pivot = order(is_aliased), tests = t(tests),
    total_edf = length(kept) - sum(penalised$root^2), penalised = penalised,
    spread = list(
      root = on_model(spread$root), diagonal = spread$diagonal[back], null_space = t(null_space),
      empty = penalty$order[spread$empty]
    ),
    ridge_errors = ridge_errors(fit, penalty, ridge, penalised)
  )
}

penalised_parts <- function(root, coef, columns, ridge, terms) {
  list(
    root = root[, columns, drop = FALSE] * rep(sqrt(ridge), each = nrow(root)),
    values = unname(coef[columns]) * sqrt(ridge), term = terms[columns]
  )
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
ridge_errors <- function(fit, penalty, ridge, penalised) {
  search <- fit$search
  chosen <- search$chosen
  bend <- if (length(chosen) > 0L && length(search$solution$effects) > 0L) {
    score_derivatives(fit$corner, search$solution, search$lambda, chosen)$bend
  }
  if (is.null(bend)) {
    return(matrix(0, length(ridge), 0L))
  }
  parts <- penalty$shares[, chosen, drop = FALSE] *
    rep(search$lambda[chosen], each = length(ridge)) / ridge
  least <- sqrt(least_lambda_bend(as.vector(crossprod(parts, 1 - colSums(penalised$root^2)))))
  axes <- eigen(bend / tcrossprod(least), symmetric = TRUE)
  parts %*% (axes$vectors / least * rep(sqrt(2 / pmax(axes$values, 1)), each = length(chosen)))
}

# More rows for the root of `spread`, in these columns, for the error of the lambdas. Each change C
# to the ridge adds V C g g' C V, by which the coefficients move, and V C V C V / 2, which bounds
# the mean growth of V. They are the two terms of Wood, Pya and Saefken (2016), in a form that no
# order of the columns changes.
lambda_root <- function(model, columns = seq_along(model$coefficients), sums = NULL) {
  if (is.null(model[["ridge_errors"]])) {
    abort(
      "argument",
      "A model that was saved by bsplinec 0.3.0 cannot allow for its choice of `lambda`.\n",
      "Fit it again."
    )
  }
  root <- spread_root(model, columns, sums)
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
    model$spread$root <- rbind(model$spread$root, lambda_root(model))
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
