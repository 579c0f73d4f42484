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
  if (!is_finite_double(fields$coef)) abort_damaged()
  check_axes_shape(fields)
}

# All of that check but the coefficients' values.
check_axes_shape <- function(fields) {
  coef <- fields$coef
  size <- dim(coef)
  if (length(size) != length(fields$knots) || !is.double(coef) || is.object(coef)) abort_damaged()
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

# `lower` and `upper` have a row for each box and a column for each axis. Only the coefficients
# that a box covers are read, so only those are checked.
box_integrals <- function(object, lower, upper) {
  known <- which(rowSums(is.na(lower) | is.na(upper)) == 0)
  sides <- lapply(seq_along(object$knots), function(k) {
    box_sides(object, k, lower[known, k], upper[known, k])
  })
  integrals <- rep(NA_real_, nrow(lower))
  integrals[known] <- vapply(seq_along(known), function(i) {
    box_integral(object, lapply(sides, function(side) side[i, ]))
  }, 0)
  integrals
}

# A row for each range on axis k: its limits, the first and last B-splines that reach between
# them, and how often it crosses the seam of a periodic axis.
box_sides <- function(object, k, lower, upper) {
  knots <- object$knots[[k]]
  degree <- object$degree[[k]]
  from <- lower
  to <- upper
  cycles <- numeric(length(lower))
  if (periodic_axes(object)[[k]]) {
    domain <- axis_domain(object, k)
    from <- wrap_points(lower, domain)
    to <- wrap_points(upper, domain)
    cycles <- round(((upper - to) - (lower - from)) / diff(domain))
    if (!all(is.finite(cycles))) abort_overflow()
  }
  pieces <- c(degree + 1L, dim(object$coef)[k])
  piece_of <- function(x, ...) clamped_to(findInterval(x, knots, ...), pieces)
  cbind(
    from = from, to = to, cycles = cycles,
    first = piece_of(pmin(from, to), left.open = TRUE) - degree, last = piece_of(pmax(from, to)),
    # A range that goes round by the seam leaves a gap between its limits.
    before_gap = piece_of(pmin(from, to)) + degree + 1L,
    after_gap = piece_of(pmax(from, to), left.open = TRUE) - degree
  )
}

# The B-splines that a row of box_sides() needs, out of `count`. The curve without those in a gap
# differs only in the gap, which the integral over the period adds and the rest takes away.
covered_splines <- function(side, count) {
  side <- as.list(side)
  if (side$cycles == 0) {
    side$first:side$last
  } else if (side$cycles == sign(side$from - side$to) && side$before_gap < side$after_gap) {
    c(seq_len(side$before_gap), side$after_gap:count)
  } else {
    seq_len(count)
  }
}

# Integrating along the first axis leaves the coefficients of a spline in the others.
box_integral <- function(object, sides) {
  coef <- object$coef
  covered <- Map(covered_splines, sides, dim(coef))
  size <- lengths(covered)
  if (any(size < dim(coef))) coef <- do.call(`[`, c(list(coef), covered))
  if (!is_finite_double(coef)) abort_damaged()
  for (k in seq_along(size)) {
    shape <- c(size[k], length(coef) %/% size[k])
    if (!identical(dim(coef), shape)) dim(coef) <- shape
    degree <- object$degree[[k]]
    knots <- object$knots[[k]][c(covered[[k]], covered[[k]][size[k]] + seq_len(degree + 1L))]
    curves <- new_bspline(knots, coef, degree)
    side <- sides[[k]]
    coef <- exact_integrals(curves, side[["from"]], side[["to"]])
    if (side[["cycles"]] != 0) {
      domain <- axis_domain(object, k)
      coef <- coef + side[["cycles"]] * exact_integrals(curves, domain[1L], domain[2L])
      if (!all(is.finite(coef))) abort_overflow()
    }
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

# The fields of a surface or a grid, differentiated so often along each axis.
differentiate_axes <- function(fields, orders) {
  for (k in which(orders > 0L)) {
    size <- dim(fields$coef)
    turn <- c(k, seq_along(size)[-k])
    slope <- deriv(axis_curves(fields, k, matrix(aperm(fields$coef, turn), size[k])), orders[k])
    fields$coef <- aperm(array(slope$coef, c(NROW(slope$coef), size[-k])), order(turn))
    fields$knots[[k]] <- slope$knots
    fields$degree[k] <- slope$degree
  }
  fields
}
