# The banded problem of a fitted surface, and its solution.
#
# It is posed on the unit square, with `z` within [-1, 1] and weights that add up to 1. A
# lambda on those scales is called a stiffness, and means the same on any basis.

# What the core needs to know of an axis to find its unknowns.
band_axis <- function(knots, degree, periodic) {
  unknown <- unknown_of_spline(length(knots) - degree - 1L, degree, periodic)
  list(
    knots = knots, degree = degree, periodic = periodic, unknown = as.integer(unknown),
    size = as.integer(max(unknown))
  )
}

# The axes as the core takes them: first that along which the unknowns run fastest.
axis_order <- function(axes) {
  field <- function(name) c(axes$x[[name]], axes$y[[name]])
  widths <- band_widths(field("size"), field("degree"), field("periodic"))
  if (widths[1L] <= widths[2L]) 1:2 else 2:1
}

# A matrix of the unknown that each coefficient is.
surface_unknowns <- function(axes) {
  steps <- if (axis_order(axes)[1L] == 1L) c(1L, axes$x$size) else c(axes$y$size, 1L)
  outer((axes$x$unknown - 1L) * steps[1L], (axes$y$unknown - 1L) * steps[2L], `+`) + 1L
}

problem_axis <- function(plan, is_scored) {
  axis <- on_unit_axis(band_axis(plan_knots(plan, plan$interior), plan$degree, plan$periodic))
  axis$rounding <- plan$tolerance / axis$width
  if (is_scored) with_spectrum(axis) else axis
}

# An axis with its `width`, and the triangles of its penalty once that is scaled to 1.
on_unit_axis <- function(axis) {
  degree <- axis$degree
  domain <- spline_domain(axis$knots, degree)
  axis$width <- diff(domain)
  unit <- (axis$knots - domain[1L]) / axis$width
  axis$line <- if (!axis$periodic && degree > 0L) greville(unit, degree, 0.5)
  axis$gram <- gram_triangle(unit, degree)
  axis$roughness <- if (degree < 2L || axis$size == 1L) {
    0 * axis$gram
  } else {
    unless_overflow(.Call(ffi_roughness, unit, degree))$band
  }
  axis
}

# The lambdas that are 1 on the unit square.
lambda_units <- function(axes) {
  widths <- c(axes$x$width, axes$y$width)
  widths^2 * (widths / rev(widths))
}

# c(nullity, log |S|) for lambdas on the unit square, where S is diagonal on the modes.
surface_penalty_measures <- function(axes, lambda) {
  x <- axes$x
  y <- axes$y
  modes <- lambda[[1L]] * x$spectrum + rep(lambda[[2L]] * y$spectrum, each = x$size)
  c(sum(modes == 0), sum(log(modes[modes > 0])) + y$size * x$log_gram + x$size * y$log_gram)
}

# The roughness of each of the axis's orthonormal modes, and the log determinant of its Gram
# matrix. The modes of a surface are their products.
with_spectrum <- function(axis) {
  on_unknowns <- function(band) {
    rows <- dense_rows(list(first = seq_len(ncol(band)), values = band), ncol(band))
    t(rowsum(t(rows), axis$unknown))
  }
  root <- on_unknowns(axis$gram)
  if (axis$periodic) root <- qr.R(qr(root, tol = 0))
  modes <- backsolve(root, t(on_unknowns(axis$roughness)), transpose = TRUE)
  if (!all(is.finite(modes))) abort_overflow()
  values <- svd(modes, 0L, 0L)$d
  is_straight <- seq_along(values) >= axis$size - !axis$periodic
  values[is_straight | values < least_mode_share * values[1L]] <- 0
  c(axis, list(spectrum = values^2, log_gram = 2 * sum(log(abs(diag(root))))))
}

# A singular value below this share of the largest is rounding.
least_mode_share <- 1e-14

surface_problem <- function(data, plans, is_scored) {
  field <- function(name) c(plans[[1L]][[name]], plans[[2L]][[name]])
  check_surface_size(field("size"), field("degree"), field("periodic"))
  axes <- stats::setNames(lapply(plans, problem_axis, is_scored), c("x", "y"))
  order <- axis_order(axes)
  reduced <- unless_overflow(.Call(
    ffi_surface_reduce, axes[order], data[[order[1L]]], data[[order[2L]]], data$z, data$weights,
    c(data$centre, 1 / data$spread, 1 / data$total_weight)
  ))
  problem <- list(
    axes = axes, order = order, reduced = reduced, n = data$n, scales = data$axes,
    lambda_units = data$total_weight * lambda_units(axes),
    noise_floor = (2^-50 * (64 + abs(data$centre) / data$spread))^2
  )
  if (is_scored) problem$products <- .Call(ffi_surface_products, axes[order], reduced)
  c(problem, fit_bilinear(problem))
}

# No penalty sees 1, x, y or x y, so the data must. Gives the sums of squares about the mean
# and about the best of those surfaces.
fit_bilinear <- function(problem) {
  reduced <- problem$reduced
  axes <- problem$axes[problem$order]
  lines <- lapply(axes, function(axis) cbind(rep(1, axis$size), axis$line))
  shapes <- kronecker(lines[[2L]], lines[[1L]])
  rows <- factor_rows(reduced)
  design <- matrix(apply(shapes, 2L, multiply_rows, rows = rows), ncol = ncol(shapes))
  tolerance <- max(1e-11, axes[[1L]]$rounding / 16, axes[[2L]]$rounding / 16)
  is_deficient <- function(count) min(svd(design[, seq_len(count)], 0L, 0L)$d) < tolerance
  if (is_deficient(min(ncol(design), 3L))) abort_one_line()
  if (is_deficient(ncol(design))) {
    abort(
      "singular", "The points do not determine the surface's twist, a multiple of x * y: ",
      "they are only three, or lie on one hyperbola, such as a line along each axis.\n",
      "Add a point away from the others."
    )
  }
  effects <- qr.qty(qr(design, tol = 0), reduced$rhs)
  list(
    tss = reduced$rss + sum(effects[-1L]^2),
    bilinear_rss = reduced$rss + sum(effects[-seq_len(ncol(design))]^2)
  )
}

abort_one_line <- function(reason = NULL) {
  abort(
    "singular", "The points lie on one line", if (!is.null(reason)) ": ", reason,
    ", so they do not determine a surface.\nFit a curve along it with spline_fit()."
  )
}

# Beyond this the surface is straight to ten digits, and more would only add rounding.
most_stiffness <- 1e8

as_stiffness <- function(problem, lambda) {
  stiffness <- ifelse(lambda == 0, 0, pmin(lambda / problem$lambda_units, most_stiffness))
  if (anyNA(stiffness)) abort_overflow()
  stiffness
}

# A candidate is a `problem` with a `stiffness`, and with `lambda` as it was asked for.
solve_surface <- function(candidate) {
  problem <- candidate$problem
  solution <- .Call(
    ffi_surface_solve, problem$axes[problem$order], problem$reduced,
    candidate$stiffness[problem$order]
  )
  lambda <- candidate$lambda
  if (is.character(lambda)) {
    is_penalised <- c(problem$axes$x$degree, problem$axes$y$degree) >= 2L
    lambda <- ifelse(is_penalised, candidate$stiffness * problem$lambda_units, 0)
    if (!all(is.finite(lambda) & lambda > 0 | !is_penalised)) abort_overflow()
  }
  if (!is.character(candidate$lambda) || any(lambda == 0) || !all(is.finite(solution$variances))) {
    check_patches(problem, solution, lambda)
  }
  c(solution, list(
    lambda = c(x = lambda[1L], y = lambda[2L]), rss = solution$measures[3L],
    edf = min(solution$measures[4L], problem$n)
  ))
}

# A lost pivot spoils the variances of all before it, so it is named first.
check_patches <- function(problem, solution, lambda) {
  squares <- problem$reduced$squares
  pivots <- solution$band[1L, ]^2
  inflation <- abs(solution$variances) * squares
  weakest <- c(
    which(pivots == 0 & squares == 0), which(pivots * most_inflation <= 100 * squares),
    rev(which(!is.finite(inflation))),
    if (isTRUE(100 * max(inflation) > most_inflation)) which.max(inflation)
  )[1L]
  if (is.na(weakest)) {
    return(invisible())
  }
  unknowns <- surface_unknowns(problem$axes)
  place <- arrayInd(match(weakest, unknowns), dim(unknowns))
  sides <- vapply(1:2, function(i) {
    ends <- range(support_breaks(problem$axes[[i]]$knots, problem$axes[[i]]$degree, place[i]))
    scale <- problem$scales[[i]]
    show_range(if (is.null(scale)) signif(ends, display_digits(ends)) else ends, scale)
  }, "")
  abort_undetermined(
    paste("surface for x in", sides[1L], "and y in", sides[2L]),
    paste("that patch has", if (squares[weakest] == 0) "no points" else "too few distinct points"),
    all(lambda > 0), if (all(lambda > 0)) "Use fewer knots" else "Use fewer knots, a lower `degree`"
  )
}

# An empty corner may overshoot, so only points between two of the data count.
warn_if_surface_overshoots <- function(fit, data) {
  range <- data$extents$z
  if (!any(is_beyond_reach(fit$coef, range[1L], range[2L]))) {
    return(invisible())
  }
  points <- data[c("x", "y")]
  shares <- Map(points, data$extents[1:2], f = function(at, ends) {
    (at - ends[1L]) / max(diff(ends), 1e-300)
  })
  corners <- grDevices::chull(shares)
  corners <- corners[even_sample(length(corners), 50L)]
  others <- c(corners, even_sample(data$n, 200L))
  between <- lapply(points, function(at) c(outer(at[corners] / 2, at[others] / 2, `+`)))
  values <- predict.bspline_surface(fit, between, outside = "constant")
  found <- find_overshoot(between, values, range)
  advice <- "Use fewer knots or a larger `lambda`, or transform skewed variables."
  if (!is.null(found)) warn_of_overshoot(found, data$axes, "the response", advice)
}
