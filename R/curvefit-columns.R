# Fits to a matrix `y`, whose curves share the triangle and `lambda`.

#' @section Several curves:
#' A matrix `y`, or `cbind(u, v) ~ x`, fits a curve to each column with one factorisation,
#' one set of knots and one `lambda`. That makes parametric curves, closed ones with
#' `periodic = TRUE`, and smooths functional data. As in [lm()], a row with any `NA` is
#' dropped from every column.
#'
#' `"gcv"` and `"reml"` pool the columns' sums of squares, so put columns of different
#' units on one scale first. Each curve meets `shape` and `constraints` by itself, and
#' under inequalities has its own `edf`.
#' @name spline_fit
#' @rdname spline_fit
#' @order 8
NULL

# A matrix of one row is a vector, unless there is one `x`.
has_several_columns <- function(y, x) {
  length(dim(y)) == 2L && ncol(y) > 1L && (nrow(y) != 1L || length(x) == 1L)
}

# A double matrix with at most column names, copied only if it is not one already.
as_responses <- function(y) {
  if (is.data.frame(y)) y <- numeric_columns(y, "y")
  if (is.double(y) && all(names(attributes(y)) %in% c("dim", "dimnames")) && is.null(rownames(y))) {
    return(y)
  }
  with_column_names(structure(as_numbers(y, "y"), dim = dim(y)), colnames(y))
}

one_problem <- function(problem, which) {
  for (part in c("chunk", "factor", "rows")) {
    problem[[part]]$rhs <- problem[[part]]$rhs[, which]
    problem[[part]]$rss <- problem[[part]]$rss[which]
  }
  problem$chunk$ranges <- problem$chunk$ranges[c(1:2, 2L * which + 1:2)]
  problem
}

# The solution under `shape` and `constraints`, which each curve meets by itself.
constrain_each <- function(problem, solution, shape, constraints, data) {
  if (!is.matrix(solution$coef)) {
    solution <- constrain(problem, solution, shape, constraints, data)
    solution$rss <- residual_squares(problem, solution$coef)
    return(solution)
  }
  free <- solution
  edf <- scales <- numeric(ncol(free$coef))
  for (k in seq_along(edf)) {
    one <- replace(free, "coef", list(free$coef[, k]))
    one <- constrain_each(one_problem(problem, k), one, shape, constraints, data)
    solution$coef[, k] <- one$coef
    solution$rss[k] <- one$rss
    edf[k] <- one$edf
    scales[k] <- c(one$free$sigma, NA)[1L]
  }
  one[c("coef", "rss")] <- solution[c("coef", "rss")]
  if (one$has_inequalities) {
    one$edf <- edf
    one$free$sigma <- scales
  }
  one
}
