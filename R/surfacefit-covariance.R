# The uncertainty of a fitted surface: its covariance, standard errors and leverages.

fitted_axes <- function(fit) {
  stats::setNames(Map(band_axis, fit$knots, fit$degree, periodic_axes(fit)), c("x", "y"))
}

surface_error_scale <- function(scale) {
  if (is.na(scale)) {
    warn(
      "The surface passes through the data, which leaves nothing to estimate ",
      "standard errors from, so they are NA."
    )
  }
  scale
}

# The standard errors of `count` combinations of the coefficients. Each is a product of a row
# on each axis, and `rows_at(i)` gives some of those. Blocks bound the memory.
product_errors <- function(fit, scale, count, rows_at) {
  errors <- rep(NA_real_, count)
  if (is.na(scale)) {
    return(errors)
  }
  order <- axis_order(fitted_axes(fit))
  axes <- fitted_axes(fit)[order]
  inverse <- .Call(ffi_surface_inverse, axes, fit$band)
  block <- 2^16
  for (done in (seq_len(ceiling(count / block)) - 1) * block) {
    i <- (done + 1):min(done + block, count)
    some <- scale * sqrt(.Call(ffi_surface_variances, axes, fit$band, inverse, rows_at(i)[order]))
    errors[i] <- if (all(is.finite(some))) some else abort_overflow()
  }
  errors
}

# The B-splines of an axis at some points, continued as the surface is. A point that has no
# value gets any row.
surface_axis_rows <- function(fit, axis, points, deriv, outside) {
  points[is.na(points)] <- surface_domain(fit, axis)[1L]
  curve <- axis_curves(fit, axis, numeric(dim(fit$coef)[axis]))
  # The values have been through `outside`, so here it need refuse nothing.
  if (outside %in% c("error", "na")) outside <- "constant"
  curve_rows(curve, points, deriv, "right", outside)
}

surface_errors <- function(fit, scale, points, grid = FALSE, deriv = c(0L, 0L), outside = "error") {
  counts <- as.double(lengths(points))
  product_errors(fit, scale, if (grid) prod(counts) else counts[1L], function(i) {
    at <- if (grid) list((i - 1) %% counts[1L] + 1, (i - 1) %/% counts[1L] + 1) else list(i, i)
    lapply(1:2, function(axis) {
      surface_axis_rows(fit, axis, points[[axis]][at[[axis]]], deriv[axis], outside)
    })
  })
}

surface_coef_errors <- function(fit, scale) {
  product_errors(fit, scale, length(fit$coef), function(i) {
    places <- arrayInd(i, dim(fit$coef))
    lapply(1:2, function(axis) {
      unit <- c(1, numeric(fit$degree[[axis]]))
      list(first = as.integer(places[, axis]), values = rep(unit, length(i)))
    })
  })
}

#' @rdname predict.surface_fit
#' @export
vcov.surface_fit <- function(object, complete = TRUE, ...) {
  reject_dots(...)
  as_flag(complete, "complete")
  scale <- surface_error_scale(sigma(object))
  unknowns <- as.vector(surface_unknowns(fitted_axes(object)))
  within_memory(if (is.na(scale)) {
    matrix(NA_real_, length(unknowns), length(unknowns))
  } else {
    unless_overflow(.Call(ffi_covariance, object$band, NULL, unknowns, scale))
  })
}

#' @rdname predict.surface_fit
#' @export
confint.surface_fit <- function(object, parm, level = 0.95, ...) {
  reject_dots(...)
  labels <- surface_coef_labels(check_surface_fit(object))
  chosen <- if (missing(parm)) seq_along(labels) else chosen_coefficients(parm, labels)
  reach <- t_quantile(level, df.residual(object))
  errors <- surface_coef_errors(object, surface_error_scale(sigma(object)))
  interval_table(object$coef[chosen], reach * errors[chosen], labels[chosen], level)
}

#' @rdname predict.surface_fit
#' @export
hatvalues.surface_fit <- function(model, ...) {
  reject_dots(...)
  points <- fit_data(model)[c("x", "y")]
  as_hat_values(surface_errors(model, 1, points), model)
}

#' @rdname predict.surface_fit
#' @export
rstandard.surface_fit <- rstandard.spline_fit

#' @rdname predict.surface_fit
#' @export
rstudent.surface_fit <- rstudent.spline_fit

#' @rdname predict.surface_fit
#' @export
cooks.distance.surface_fit <- cooks.distance.spline_fit
