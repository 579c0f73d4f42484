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
    factor <- band_factor(rows, size)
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

# `lambda` is a number, or a goal from as_lambda(); one that is chosen is at least `least`. A
# penalised solution has its `goal`, the triangle `roughness`, and the `penalty` of each curve.
solve_smoothly <- function(problem, lambda, least = 0) {
  if (is.double(lambda) && lambda == 0) {
    return(solve_problem(problem))
  }
  roughness <- roughness_triangle(problem)
  goal <- if (is.list(lambda)) lambda
  if (!is.null(goal)) lambda <- search_lambda(problem, roughness, goal, c(least, Inf), TRUE)[1L]
  solution <- solve_problem(problem, roughness, lambda)
  c(solution, list(goal = goal, roughness = roughness, penalty = penalties(problem, solution$coef)))
}

# lambda c'Sc = (Rc)' (rhs - Rc) at the solution c, which unlike the left side stays accurate at
# any lambda. A constant changes neither.
penalties <- function(problem, coef) {
  if (is.matrix(coef)) {
    of_curve <- function(k) penalties(one_problem(problem, k), coef[, k])
    return(vapply(seq_len(ncol(coef)), of_curve, 0))
  }
  rows <- factor_rows(problem$factor)
  max(sum(multiply_rows(rows, coef - coef[1L]) * (rows$rhs - multiply_rows(rows, coef))), 0)
}

residual_squares <- function(problem, coef) {
  problem$chunk$rss + sum((multiply_rows(problem$rows, coef) - problem$rows$rhs)^2)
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
  band <- band_factor(rows_on_unknowns(rows, unknown), size)$band
  # A constant costs nothing, so the last row is only rounding error.
  band[, size] <- 0
  band
}
