# Solves the reduced problem of a fit, with or without a penalty.
#
# A solution holds `coef` and `band`, the penalised triangle, both on the
# problem's unknowns, with its `lambda`, `edf`, `rss` and `tss`. Constraints add
# `pinned`: the covariance is sigma^2 ((R'R)^-1 - pinned pinned').

# `rows` and `factor` are the same data, on the unknowns.
new_problem <- function(chunk, periodic) {
  size <- dim(chunk$band)[2L]
  unknown <- unknown_of_spline(size, chunk$degree, periodic)
  rows <- factor_rows(chunk)
  factor <- list(band = chunk$band, rhs = chunk$rhs, rss = as.double(chunk$rss))
  if (periodic) {
    size <- max(unknown)
    rows <- rows_on_unknowns(rows, unknown)
    factor <- reduce_rows(rows, size)
    factor$rss <- factor$rss + chunk$rss
  }
  list(
    chunk = chunk, periodic = periodic, unknown = unknown, size = size, rows = rows,
    factor = factor
  )
}

problem_curve <- function(problem, coef) {
  if (!all(is.finite(coef))) abort_overflow()
  chunk <- problem$chunk
  new_bspline(
    chunk$knots, take_rows(coef, problem$unknown), chunk$degree, problem$periodic, chunk$axis
  )
}

# `penalty` is a triangle like the data's, which annihilates a constant.
solve_problem <- function(problem, penalty = NULL, lambda = 0) {
  unless_overflow(.Call(ffi_penalised_solve, problem$factor, penalty, lambda))
}

# `lambda` is a number, or a goal from as_lambda(). One that is chosen is at least `least`,
# and comes with its `goal` and its GCV `score`.
solve_smoothly <- function(problem, lambda, least = 0) {
  if (is.double(lambda) && lambda == 0) {
    return(solve_problem(problem))
  }
  penalty <- roughness_triangle(problem)
  if (is.double(lambda)) {
    return(solve_problem(problem, penalty, lambda))
  }
  best <- search_lambda(problem, penalty, lambda, c(least, Inf), refine = TRUE)
  solution <- solve_problem(problem, penalty, best[1L])
  n <- problem$chunk$n
  score <- if (lambda$criterion == "gcv") best[2L] else gcv_of(sum(solution$rss), n, solution$edf)
  c(solution, list(goal = lambda, score = score))
}

residual_squares <- function(problem, coef) {
  problem$chunk$rss + sum((multiply_rows(problem$rows, coef) - problem$rows$rhs)^2)
}

# The variance of each row times the coefficients, in units of sigma^2.
row_variances <- function(rows, band, pinned) {
  variances <- row_leverages(band, rows)
  for (j in seq_len(if (is.null(pinned)) 0L else ncol(pinned))) {
    variances <- variances - multiply_rows(rows, pinned[, j])^2
  }
  pmax(variances, 0)
}

# The triangle whose squared product with the unknowns is the integral of s''^2.
roughness_triangle <- function(problem) {
  penalty <- unless_overflow(.Call(ffi_roughness, problem$chunk$knots, problem$chunk$degree))
  if (!problem$periodic) {
    return(penalty$band)
  }
  folded_penalty(factor_rows(penalty), problem$unknown)
}

# A penalty's rows on periodic B-splines, as a triangle on the unknowns.
folded_penalty <- function(rows, unknown) {
  size <- max(unknown)
  band <- reduce_rows(rows_on_unknowns(rows, unknown), size)$band
  # A constant costs nothing, so the last row is only rounding error.
  band[, size] <- 0
  band
}
