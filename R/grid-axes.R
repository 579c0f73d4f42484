# What grids and surfaces share. Both have `knots`, `degree` and `axes`, with an element for
# each axis, an array `coef`, and `periodic` if any axis wraps.

max_axes <- 6L

# The bare fields, checked as far as a constant time allows.
axis_fields <- function(object, counts = seq_len(max_axes)) {
  fields <- check_object(object)
  count <- length(fields[["knots"]])
  if (!any(count == counts) || any(lengths(fields[c("degree", "axes")]) != count) ||
        !is.list(fields$knots) || !is.list(fields$axes) || !is.numeric(fields$degree)) {
    abort_damaged()
  }
  fields
}

# The full check of those fields.
check_axes <- function(fields) {
  size <- dim(fields$coef)
  if (length(size) != length(fields$knots) || !is_finite_double(fields$coef)) abort_damaged()
  for (k in seq_along(size)) check_curve(axis_curves(fields, k, numeric(size[k])))
  fields
}

# The curves along axis k that have these coefficients.
axis_curves <- function(object, k, coef) {
  periodic <- periodic_axes(object)[[k]]
  new_bspline(object$knots[[k]], coef, object$degree[[k]], periodic, object$axes[[k]])
}

axis_domain <- function(object, k) spline_domain(object$knots[[k]], object$degree[[k]])

# `points` has a bare vector or a column of doubles for each axis; messages use the `labels`.
evaluate_axes <- function(fields, points, labels, deriv, grid, outside) {
  axes <- vector("list", length(deriv))
  rules <- rep(as_outside(outside), length(axes))
  if (!is.null(fields[["periodic"]])) rules[periodic_axes(fields)] <- "wrap"
  for (k in seq_along(axes)) {
    at <- if (is.list(points)) points[[k]] else points
    axes[[k]] <- list(fields$knots[[k]], fields$degree[[k]], deriv[k], rules[k], at)
  }
  values <- .Call(ffi_grid_evaluate, axes, fields$coef, grid)
  if (!is.character(values)) {
    return(values)
  }
  check_axes(fields)
  if (!is.list(points)) points <- matrix_columns(points)
  for (k in which(values != "overflow" & !rules %in% c("na", "constant"))) {
    check_not_infinite(points[[k]], labels[k])
    if (rules[k] == "error") {
      as_inside(points[[k]], axis_domain(fields, k), labels[k], outside_advice, fields$axes[[k]])
    }
  }
  abort_overflow()
}

as_axis_limits <- function(limits, name, object, k) {
  limits <- as_points(limits, name, object$axes[[k]])
  check_not_infinite(limits, name)
  if (periodic_axes(object)[k]) {
    return(limits)
  }
  as_inside(limits, axis_domain(object, k), name, NULL, object$axes[[k]])
}

# Integrating along the first axis leaves the coefficients of a spline in the others.
box_integral <- function(object, lower, upper) {
  if (anyNA(c(lower, upper))) {
    return(NA_real_)
  }
  coef <- object$coef
  size <- dim(coef)
  for (k in seq_along(size)) {
    shape <- c(size[k], length(coef) %/% size[k])
    if (!identical(dim(coef), shape)) dim(coef) <- shape
    curves <- axis_curves(object, k, coef)
    integrals <- if (curves$periodic) periodic_integrals else exact_integrals
    coef <- integrals(curves, lower[k], upper[k])
  }
  coef[[1L]]
}

print_axes <- function(object, class, labels) {
  cat(
    "<", class, "> degree ", paste(object$degree, collapse = " by "), ", ",
    paste(dim(object$coef), collapse = " by "), " coefficients\n",
    sep = ""
  )
  for (k in seq_along(labels)) {
    interior <- select_knots(object$knots[[k]], object$degree[[k]], "interior")
    domain <- axis_domain(object, k)
    print_knots(interior, domain, object$axes[[k]], paste0(labels[k], " "))
    if (periodic_axes(object)[k]) {
      cat("  ", labels[k], " is periodic, with period ", format(diff(domain)), "\n", sep = "")
    }
  }
  invisible(object)
}

# Which axes of a surface or a grid wrap.
periodic_axes <- function(object) {
  periodic <- object[["periodic"]]
  if (is.null(periodic)) {
    return(logical(length(object$knots)))
  }
  if (!is.logical(periodic) || length(periodic) != length(object$knots) || anyNA(periodic)) {
    abort_damaged()
  }
  periodic
}
