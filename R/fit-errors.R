# The uncertainty of a fit: its covariance, standard errors and leverages.

has_standard_errors <- function(fit) !fit$has_inequalities && !anyNA(sigma(fit))

warn_inequalities <- function(what) {
  warn(
    "A fit under a `shape` or inequality constraints has no valid ", what,
    ", so they are NA.\nBootstrap it instead."
  )
}

# The residual scale for standard errors, or NA with a warning if there are none.
error_scale <- function(fit, scale = sigma(fit)) {
  if (check_fit(fit)$has_inequalities) {
    warn_inequalities("standard errors")
    return(NA_real_)
  }
  if (anyNA(scale)) {
    warn(
      "The fit passes through the data, which leaves nothing to estimate ",
      "standard errors from, so they are NA."
    )
  }
  scale
}

fit_unknowns <- function(fit) {
  unknown_of_spline(NROW(fit$coef), fit$degree, fit$periodic)
}

covariance_matrix <- function(fit, scale) {
  if (is.na(scale)) {
    return(matrix(NA_real_, length(fit$coef), length(fit$coef)))
  }
  if (any(fit$band[1L, ] == 0)) abort_damaged()
  unless_overflow(.Call(ffi_covariance, fit$band, fit$pinned, fit_unknowns(fit), scale))
}

# The standard errors of `count` combinations of the B-splines, of which `rows_at(i)`
# gives some. Blocks bound the memory, and the wait for Ctrl-C. Each block costs a
# pass over the factor, so none is shorter than that.
errors_of_rows <- function(fit, scale, count, rows_at) {
  errors <- rep(NA_real_, count)
  if (is.na(scale)) {
    return(errors)
  }
  unknown <- fit_unknowns(fit)
  block <- max(2^22 %/% (nrow(fit$band) + 8)^2, length(unknown))
  for (done in (seq_len(ceiling(count / block)) - 1) * block) {
    i <- (done + 1):min(done + block, count)
    rows <- rows_on_unknowns(rows_at(i), unknown)
    some <- scale * sqrt(row_variances(rows, fit$band, fit$pinned))
    errors[i] <- if (all(is.finite(some))) some else abort_overflow()
  }
  errors
}

coefficient_errors <- function(fit, scale) {
  units <- function(i) list(first = i, values = matrix(1, 1L, length(i)))
  errors_of_each(fit, scale, function(fit, scale) {
    errors_of_rows(fit, scale, length(fit$coef), units)
  })
}

standard_errors <- function(fit, scale, points, ...) {
  errors_of_rows(fit, scale, length(points), function(i) curve_rows(fit, points[i], ...))
}

# The standard errors of the curve less its mean over the data, from the curve's own.
centred_errors <- function(fit, scale, point_rows, errors) {
  size <- length(fit$coef)
  rows <- curve_rows(fit, fit$data$x)
  sums <- rowsum(c(rows$values, numeric(size)), c(entry_columns(rows, size), seq_len(size)))
  mean_row <- as.vector(sums) / length(fit$data$x)
  with_mean <- as.vector(covariance_matrix(fit, scale) %*% mean_row)
  shared <- multiply_rows(point_rows, with_mean)
  variances <- errors^2 - 2 * shared + sum(mean_row * with_mean)
  sqrt(variances * (variances > rounding_tolerance(errors^2)))
}

#' @rdname predict.spline_fit
#' @export
vcov.spline_fit <- function(object, complete = TRUE, ...) {
  reject_dots(...)
  as_flag(complete, "complete")
  scale <- error_scale(object)
  covariance <- if (is.matrix(object$coef)) joint_covariance else covariance_matrix
  within_memory(covariance(object, scale))
}

#' @rdname predict.spline_fit
#' @export
confint.spline_fit <- function(object, parm, level = 0.95, ...) {
  reject_dots(...)
  labels <- coefficient_labels(check_fit(object))
  chosen <- if (missing(parm)) seq_along(labels) else chosen_coefficients(parm, labels)
  reach <- t_quantile(level, min(df.residual(object)))
  errors <- coefficient_errors(object, error_scale(object))
  interval_table(object$coef[chosen], reach * errors[chosen], labels[chosen], level)
}

chosen_coefficients <- function(parm, labels) {
  chosen <- if (is.character(parm)) match(parm, labels) else parm
  if (!is.numeric(chosen) || !all(chosen %in% seq_along(labels))) {
    wanted <- paste0("whole numbers from 1 to ", length(labels), ", or names such as ")
    abort_argument("parm", paste0(wanted, "\"", labels[1L], "\""), parm)
  }
  as.vector(chosen)
}
