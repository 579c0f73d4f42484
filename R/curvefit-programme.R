# The quadratic programme of a constrained fit, which src/core/band/programme.c solves.

# How much more a condition weighs than the data, at most. Its square is beyond the
# precision of doubles, and yet the rounding in dependent conditions stays negligible.
rigidity <- 2^32

# The penalised factor, with the sizes that the search starts from. `level` is the best
# constant, and `reach` how far from it the data or the conditions lie.
new_programme <- function(problem, lambda, conditions) {
  factor <- problem$factor
  if (lambda > 0) {
    penalty <- list(first = seq_len(problem$size), values = roughness_triangle(problem))
    factor <- stack_rows(factor_rows(factor), penalty, problem$size, sqrt(lambda))
  }
  ones <- colSums(problem$rows$values)
  # Squares are taken in units that keep them within the range of doubles.
  unit <- max(abs(ones))
  if (unit == 0) unit <- 1
  ones <- ones / unit
  weight <- max(sum(ones^2), 1)
  rhs <- problem$rows$rhs / unit
  level <- sum(ones * rhs) / weight
  reach <- max(
    abs(rhs - level * ones), worst_miss(conditions, rep(level, problem$size)),
    rounding_tolerance(abs(level))
  )
  if (!is.finite(reach)) abort_overflow()
  rows <- factor_rows(list(band = factor$band / unit, rhs = factor$rhs / unit))
  list(
    rows = rows, unit = unit, weight = weight, level = level, reach = reach,
    stiffness = pmax(colSums(abs(rows$values)), sqrt(weight))
  )
}

coef_scale <- function(programme, coef) max(abs(coef), programme$reach)

# What resists each condition: the stiffest of the rows that start in its columns.
condition_stiffness <- function(programme, conditions) {
  size <- length(programme$stiffness)
  most <- numeric(length(conditions$first))
  for (r in seq_len(nrow(conditions$values))) {
    most <- pmax(most, programme$stiffness[pmin(conditions$first + r - 1L, size)])
  }
  most
}

# The triangle with the conditions as further rows. Where they are held as equalities that
# changes no fit, and it is singular only if they and the data leave the fit open.
held_triangle <- function(programme, conditions, weight = sqrt(programme$weight)) {
  rows <- list(first = conditions$first, values = conditions$values)
  objective <- programme$rows
  objective$rhs[] <- 0
  programme$unit * stack_rows(objective, rows, length(objective$first), weight)$band
}

# Searches from the start, or from a pause at `coef`, until the gap to the optimum has
# shrunk to the share `pause` of what it was. Returns list(coef, slack, multiplier,
# is_solved), or NULL if it does not settle on coefficients that meet the conditions.
search_programme <- function(programme, conditions, coef = NULL, pause = 0) {
  scale <- if (programme$reach > 0) 2^round(log2(programme$reach)) else 1
  slack <- conditions$slack
  multiplier <- conditions$multiplier
  is_new <- is.na(slack)
  bounded <- !conditions$equal
  product <- if (all(is_new)) programme$weight else mean((slack * multiplier)[bounded & !is_new])
  if (is.null(coef)) coef <- rep(programme$level, length(programme$stiffness))
  room <- abs(condition_gaps(conditions, coef)) / scale + if (all(is_new)) 1 else 2^-52
  slack[is_new] <- (bounded * room)[is_new]
  multiplier[is_new] <- (bounded * product / room)[is_new]
  # Beyond this, nothing but rounding is left to pause for.
  if (!isTRUE(product > 1e-20 * programme$weight)) pause <- 0
  width <- max(nrow(programme$rows$values), nrow(conditions$values))
  search <- .Call(
    ffi_constrain, widen_rows(programme$rows, width)$values, programme$rows$rhs / scale,
    conditions$first, widen_rows(conditions, width)$values, conditions$rhs / scale,
    as.integer(conditions$equal), rigidity * condition_stiffness(programme, conditions),
    coef / scale, slack, multiplier, if (pause > 0) pause * product else 0
  )
  if (is.character(search)) {
    return(NULL)
  }
  search$coef <- scale * search$coef
  if (!all(is.finite(search$coef))) abort_overflow()
  allowed <- 1e-11 * max(abs(search$coef), scale)
  if (!search$is_solved || worst_miss(conditions, search$coef) <= allowed) search
}

# `is_feasible` says that the conditions are known not to contradict each other, as those
# of a shape cannot: the zero curve has them all.
solve_programme <- function(programme, conditions, is_feasible) {
  conditions$slack[] <- NA
  search <- search_programme(programme, conditions)
  if (!is.null(search)) {
    return(search$coef)
  }
  # If the conditions are to blame, they fail with the most benign objective too.
  ones <- rep(1, length(programme$stiffness))
  programme$rows[c("values", "rhs")] <- list(matrix(ones, 1L), programme$level * ones)
  programme$stiffness <- ones
  programme$weight <- length(ones)
  if (!is_feasible && is.null(search_programme(programme, conditions))) abort_infeasible()
  abort_unsettled()
}

abort_infeasible <- function() {
  abort(
    "infeasible", "No spline on these knots meets all of `shape` and ",
    "`constraints`.\nLook for two that contradict each other, or add knots."
  )
}

abort_unsettled <- function() {
  abort(
    "singular", "The data determine the spline too weakly to give it this `shape` or ",
    "these `constraints`.\nUse fewer knots, or a larger `lambda`."
  )
}
