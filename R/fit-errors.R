# The uncertainty of a fit: its covariance, standard errors and leverages.

has_standard_errors <- function(fit) !is_saturated(fit) && !anyNA(error_sigma(fit))

# A fit under inequalities has those of its `free` fit, unless it was saved before format 4.
error_sigma <- function(fit) if (is.null(fit[["free"]])) sigma(fit) else fit$free$sigma

error_df <- function(fit) if (is.null(fit[["free"]])) df.residual(fit) else fit$free$df

warn_inequalities <- function(what) {
  warn(
    "A fit under a `shape` or inequality constraints has no valid ", what,
    ", so they are NA.\nBootstrap it instead."
  )
}

# The residual scale for standard errors, or NA with a warning if there are none.
error_scale <- function(fit, scale = NULL) {
  if (is.null(scale)) scale <- if (is_saturated(check_fit(fit))) NA_real_ else error_sigma(fit)
  if (anyNA(scale)) {
    warn(
      "The fit passes through the data, which leaves nothing to estimate ",
      "standard errors from, so they are NA."
    )
  }
  scale
}

covariance_matrix <- function(fit, scale) {
  if (is.na(scale)) {
    return(matrix(NA_real_, length(fit$coef), length(fit$coef)))
  }
  if (any(fit$band[1L, ] == 0)) abort_damaged()
  unless_overflow(.Call(ffi_covariance, fit$band, fit$pinned, fit_unknowns(fit), scale))
}

most_joint_coefs <- 1e4

# The covariance of all the coefficients, curve after curve, as for a multivariate lm().
joint_covariance <- function(fit, scale) {
  if (length(fit$coef) > most_joint_coefs) {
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

# The standard errors of `count` combinations of the coefficients, with a column for each of
# several curves. `rows_at(i)` gives some of them, as rows on each axis. Blocks bound the memory,
# and the wait for Ctrl-C; each costs a pass over the triangle, so none is shorter than that.
errors_of_rows <- function(fit, scale, count, rows_at) {
  unit <- rep(NA_real_, count)
  if (!anyNA(scale)) {
    variances <- unit_variances(fit)
    block <- max(block_cells %/% (sum(fit$degree) + 9)^2, ncol(fit$band))
    for (done in (seq_len(ceiling(count / block)) - 1) * block) {
      i <- (done + 1):min(done + block, count)
      unit[i] <- sqrt(variances(rows_at(i)))
    }
  }
  scaled_errors(unit, fit, scale)
}

scaled_errors <- function(unit, fit, scale) {
  errors <- if (has_several_curves(fit)) {
    with_column_names(outer(unit, rep_len(unname(scale), length(fit$rss))), colnames(fit$coef))
  } else {
    unit * scale
  }
  if (anyNA(scale) || all(is.finite(errors))) errors else abort_overflow()
}

# The B-splines of each axis at `points`, continued as the fit is. The values have been through
# `outside`, so here it need refuse nothing, and a point that has no value gets any row.
rows_on_axes <- function(axes, points, deriv = 0L, side = "right", outside = "extrapolate") {
  if (outside == "na") outside <- "constant"
  Map(axes, points, deriv, f = function(axis, at, deriv) {
    if (anyNA(at)) at[is.na(at)] <- curve_domain(axis)[1L]
    curve_rows(axis, at, deriv, side, outside)
  })
}

# With `grid`, at every combination of the points.
errors_at <- function(fit, scale, points, grid = FALSE, ...) {
  counts <- as.double(lengths(points))
  axes <- fit_axes(fit)
  errors_of_rows(fit, scale, if (grid) prod(counts) else counts[1L], function(i) {
    at <- if (grid) list((i - 1) %% counts[1L] + 1, (i - 1) %/% counts[1L] + 1) else list(i)
    rows_on_axes(axes, Map(`[`, points, at), ...)
  })
}

coefficient_errors <- function(fit, scale) {
  size <- vapply(fit_axes(fit), function(axis) NROW(axis$coef), 0L)
  errors_of_rows(fit, scale, prod(size), function(i) {
    places <- arrayInd(i, size)
    lapply(seq_along(size), function(k) {
      unit <- c(1, numeric(fit$degree[[k]]))
      list(first = as.integer(places[, k]), values = matrix(unit, length(unit), length(i)))
    })
  })
}

# The non-zeros of the basis at the data: a matrix of their `values` and one of their `columns`,
# each with a column for each row of data.
basis_entries <- function(fit) {
  axes <- fit_axes(fit)
  entries <- list(values = matrix(1, 1L, length(fit_data(fit)$x)), width = 1L)
  entries$columns <- entries$values
  for (k in seq_along(axes)) {
    rows <- rows_on_axes(axes[k], fit$data[k])[[1L]]
    size <- NROW(axes[[k]]$coef)
    columns <- matrix(entry_columns(rows, size), nrow(rows$values))
    old <- rep(seq_len(nrow(entries$values)), nrow(columns))
    new <- rep(seq_len(nrow(columns)), each = nrow(entries$values))
    entries <- list(
      values = entries$values[old, , drop = FALSE] * rows$values[new, , drop = FALSE],
      columns = entries$columns[old, , drop = FALSE] +
        (columns[new, , drop = FALSE] - 1L) * entries$width,
      width = entries$width * size
    )
  }
  entries
}

# Var(f - m) = Var(f) - 2 Cov(f, m) + Var(m), for the fit's mean m over its data and a scale of
# 1. `values_of(fit)` evaluates a fit where `errors` are.
centred_errors <- function(fit, errors, values_of) {
  entries <- basis_entries(fit)
  all <- seq_len(entries$width)
  mean_row <- c(rowsum(c(entries$values, 0 * all), c(entries$columns, all))) / length(fit$data$x)
  fit$coef[] <- covariance_matrix(fit, 1) %*% mean_row
  variances <- errors^2 - 2 * c(values_of(fit)) + sum(mean_row * fit$coef)
  sqrt(variances * (variances > rounding_tolerance(errors^2)))
}

#' @rdname predict.spline_fit
#' @export
vcov.bsplinec_fit <- function(object, complete = TRUE, ...) {
  reject_dots(...)
  as_flag(complete, "complete")
  scale <- error_scale(object)
  covariance <- if (has_several_curves(object)) joint_covariance else covariance_matrix
  within_memory(covariance(object, scale))
}

#' @rdname predict.spline_fit
#' @export
confint.bsplinec_fit <- function(object, parm, level = 0.95, ...) {
  reject_dots(...)
  labels <- coefficient_labels(check_fit(object))
  chosen <- seq_along(labels)
  if (!missing(parm)) chosen <- chosen_positions(parm, labels, "parm", "coefficients")
  reach <- t_quantile(level, min(error_df(object)))
  errors <- coefficient_errors(object, error_scale(object))
  interval_table(object$coef[chosen], reach * errors[chosen], labels[chosen], level)
}
