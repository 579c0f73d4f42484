# Fits to a matrix `y`. Whatever is a vector for one curve is a matrix with a column for
# each, and whatever is a number is a vector. They share the triangle and `lambda`.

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

# The fit of one column.
one_fit <- function(fit, which) {
  if (!is.matrix(fit$coef)) {
    return(fit)
  }
  fit$coef <- as.vector(fit$coef[, which])
  fit$rss <- fit$rss[[which]]
  fit$tss <- fit$tss[[which]]
  fit$edf <- fit$edf[[min(which, length(fit$edf))]]
  if (!is.null(fit$data)) fit$data$y <- as.vector(fit$data$y[, which])
  fit
}

response_labels <- function(fit) {
  labels <- paste0("Y", seq_len(NCOL(fit$coef)))
  given <- colnames(fit$coef)
  is_named <- !is.na(given) & nzchar(given)
  replace(labels, which(is_named), given[is_named])
}

# The solution under `shape` and `constraints`, which each curve meets by itself.
constrain_each <- function(problem, solution, shape, constraints, data) {
  if (!is.matrix(solution$coef)) {
    solution <- constrain(problem, solution, shape, constraints, data)
    solution$rss <- residual_squares(problem, solution$coef)
    return(solution)
  }
  free <- solution
  edf <- numeric(ncol(free$coef))
  for (k in seq_along(edf)) {
    one <- replace(free, "coef", list(free$coef[, k]))
    one <- constrain_each(one_problem(problem, k), one, shape, constraints, data)
    solution$coef[, k] <- one$coef
    solution$rss[k] <- one$rss
    edf[k] <- one$edf
  }
  one[c("coef", "rss")] <- solution[c("coef", "rss")]
  if (one$has_inequalities) one$edf <- edf
  one
}

# `errors_of(fit, scale)` for each curve. They differ only in scale.
errors_of_each <- function(fit, scale, errors_of) {
  if (!is.matrix(fit$coef)) {
    return(errors_of(fit, scale))
  }
  unit <- errors_of(one_fit(fit, 1L), if (anyNA(scale)) NA_real_ else 1)
  errors <- outer(unit, rep_len(unname(scale), ncol(fit$coef)))
  if (any(is.infinite(errors))) abort_overflow()
  with_column_names(errors, colnames(fit$coef))
}

# The covariance of all the coefficients, curve after curve, as for a multivariate lm().
joint_covariance <- function(fit, scale) {
  if (length(fit$coef) > 1e4) {
    abort(
      "limit", "vcov() takes at most 10,000 coefficients, but the curves have ",
      show_count(length(fit$coef)), ".\nsummary() has their standard errors."
    )
  }
  between <- matrix(NA_real_, ncol(fit$coef), ncol(fit$coef))
  if (!is.null(fit$data) && !anyNA(scale)) {
    fit$na.action <- NULL
    between <- crossprod(residuals(fit, "pearson")) / df.residual(fit)
  }
  diag(between) <- scale^2
  unit <- covariance_matrix(one_fit(fit, 1L), if (anyNA(scale)) NA else 1)
  covariance <- kronecker(between, unit)
  if (any(is.infinite(covariance) | is.nan(covariance))) abort_overflow()
  structure(covariance, dimnames = rep(list(coefficient_labels(fit)), 2L))
}
