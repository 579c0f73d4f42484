# Solves the reduced problem of a fit, with or without a penalty.
#
# A solution holds `coef` and `band`, the penalised triangle, both on the
# problem's unknowns. Constraints add `pinned`: the covariance is
# sigma^2 ((R'R)^-1 - pinned pinned').

new_problem <- function(chunk, periodic) {
  unknown <- unknown_of_spline(length(chunk$rhs), chunk$degree, periodic)
  list(
    chunk = chunk, periodic = periodic, unknown = unknown, size = max(unknown),
    rows = rows_on_unknowns(factor_rows(chunk), unknown)
  )
}

problem_curve <- function(problem, coef) {
  if (!all(is.finite(coef))) abort_overflow()
  chunk <- problem$chunk
  new_bspline(
    chunk$knots, coef[problem$unknown], chunk$degree, problem$periodic, chunk$axis
  )
}

solve_problem <- function(problem, penalty = NULL, lambda = 0) {
  if (is.null(penalty)) penalty <- list(first = integer(), values = matrix(0, 1L, 0L))
  factor <- stack_rows(problem$rows, penalty, problem$size, sqrt(lambda))
  list(
    coef = .Call(ffi_band_solve, factor$band, factor$rhs), band = factor$band,
    lambda = lambda
  )
}

residual_squares <- function(problem, coef) {
  problem$chunk$rss + sum((multiply_rows(problem$rows, coef) - problem$rows$rhs)^2)
}

# About the weighted mean. B-splines sum to 1, so the factor holds that too.
total_squares <- function(problem) {
  ones <- colSums(problem$rows$values)
  mean <- sum(ones * problem$rows$rhs) / sum(ones^2)
  residual_squares(problem, rep(mean, problem$size))
}

# The trace of the hat matrix.
effective_df <- function(problem, solution) {
  pinned <- solution$pinned
  if (solution$lambda == 0) {
    return(as.double(problem$size - if (is.null(pinned)) 0L else ncol(pinned)))
  }
  sum(row_variances(problem$rows, solution$band, pinned))
}

# The variance of each row times the coefficients, in units of sigma^2.
row_variances <- function(rows, band, pinned) {
  variances <- row_leverages(band, rows)
  for (j in seq_len(if (is.null(pinned)) 0L else ncol(pinned))) {
    variances <- variances - multiply_rows(rows, pinned[, j])^2
  }
  pmax(variances, 0)
}

# Rows whose squared product with the coefficients is the integral of s''^2.
roughness_rows <- function(problem) {
  degree <- problem$chunk$degree
  # Nodes far from 0, as with timestamps, would be rounded.
  knots <- problem$chunk$knots - problem$chunk$knots[degree + 1L]
  rule <- gauss_points(spline_breaks(knots, degree), degree - 1L)
  rows <- basis_rows(knots, degree, rule$nodes, 2L)
  rows$values <- rows$values * rep(sqrt(rule$weights), each = degree + 1L)
  rows_on_unknowns(rows, problem$unknown)
}

# GCV often has several minima, so a grid finds the best before it is refined.
gcv_lambda <- function(problem, penalty) {
  n <- problem$chunk$n
  score <- function(log_lambda) {
    solution <- solve_problem(problem, penalty, 10^log_lambda)
    spare <- n - effective_df(problem, solution)
    gcv <- n * residual_squares(problem, solution$coef) / spare^2
    if (is.finite(gcv) && spare > 0.01) gcv else .Machine$double.xmax
  }
  # From a penalty that the stiffest coefficient does not feel, to one that
  # leaves a straight line or else swamps the data in rounding error.
  weight <- sum(problem$rows$values^2)
  stiffest <- log10(weight) - log10(max(column_squares(penalty, problem$size)))
  width <- diff(spline_domain(problem$chunk$knots, problem$chunk$degree))
  lowest <- stiffest - log10(problem$size) - 6
  highest <- min(log10(weight) + 3 * log10(width) + 4, stiffest + 19)
  if (weight == 0) {
    return(1)
  }
  if (!isTRUE(lowest > -300 && highest < 300)) abort_overflow()
  grid <- seq(max(highest, lowest), lowest, by = -0.5)
  scores <- vapply(grid, score, numeric(1L))
  best <- grid[which.min(scores)]
  refined <- stats::optimize(score, best + c(-0.5, 0.5), tol = 1e-4)
  10^(if (refined$objective < min(scores)) refined$minimum else best)
}

# The unknown least determined, if its column lies within 1e-12 of the span of
# the others; else NA. A small diagonal alone would miss some such columns.
undetermined_unknown <- function(band) {
  size <- ncol(band)
  squares <- column_squares(list(first = seq_len(size), values = band), size)
  tiny <- c(which(squares == 0), which(band[1L, ]^2 <= 1e-24 * squares))
  if (length(tiny) > 0L) {
    return(tiny[1L])
  }
  units <- list(first = seq_len(size), values = matrix(sqrt(squares), 1L))
  inflation <- row_leverages(band, units)
  inflation[is.na(inflation)] <- Inf
  if (max(inflation) > 1e24) which.max(inflation) else NA
}

check_determined <- function(problem, solution, data) {
  unknown <- undetermined_unknown(solution$band)
  if (is.na(unknown)) {
    return(invisible())
  }
  chunk <- problem$chunk
  domain <- spline_domain(chunk$knots, chunk$degree)
  breaks <- chunk$knots[match(unknown, problem$unknown) + 0:(chunk$degree + 1L)]
  breaks <- unique(pmin(pmax(breaks, domain[1L]), domain[2L]))
  abort(
    "singular", "The data do not determine the spline on ",
    show_range(range(breaks), chunk$axis), ": ",
    describe_shortage(breaks, data, problem), ".\n",
    if (solution$lambda == 0) {
      "Use fewer knots, or a penalty such as `lambda = \"gcv\"`."
    } else {
      "Use fewer knots, or a less extreme `lambda`."
    }
  )
}

describe_shortage <- function(breaks, data, problem) {
  if (is.null(data)) {
    return("the knot intervals there hold too few distinct values of `x`")
  }
  chunk <- problem$chunk
  x <- if (is.null(data$weights)) data$x else data$x[data$weights > 0]
  if (problem$periodic) x <- wrap_points(x, spline_domain(chunk$knots, chunk$degree))
  x <- unique(x[x > breaks[1L] & x < breaks[length(breaks)] & !x %in% breaks])
  counts <- tabulate(findInterval(x, breaks), length(breaks) - 1L)
  at <- which.min(counts)
  paste0(
    "the knot interval ", show_range(breaks[at + 0:1], chunk$axis), " has ",
    if (counts[at] == 0L) "no" else paste("only", counts[at], "distinct"),
    " `x` inside it"
  )
}
