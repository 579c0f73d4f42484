# A step under shapes. Each is for a curve whose B-spline coefficients are its `rows` times the
# model's. It has the `problem` and the `signs` of curvefit-shape.R.
#
# With the covariance G'G of all those coefficients, a change G'e costs |e|^2 in the step's sum of
# squares. So the programme is for the shortest e, whatever the size of the model.

# The share of a curve's range by which it may miss its shape.
shape_slack <- 1e-11
most_shape_rounds <- 50L

# The coefficients nearest to the free `coef` of a quadratic that have the shapes.
with_shapes <- function(coef, quadratic, shapes) {
  estimate <- estimate_fields(quadratic, coef, NULL)
  if (!is_wide(estimate)) estimate$spread <- triangle_spread(estimate)
  sums <- t(do.call(rbind, lapply(shapes, `[[`, "rows")))
  parts <- svd(inverse_columns(estimate, integer(), sums))
  kept <- which(parts$d > 1e-13 * parts$d[1L])
  axes <- parts$v[, kept, drop = FALSE]
  free <- as.vector(coef %*% sums)
  change <- shortest_change(free, t(t(axes) * parts$d[kept]), shapes)
  root <- estimate$spread$root
  coef + as.vector(crossprod(root, parts$u[seq_len(nrow(root)), kept, drop = FALSE] %*% change)) +
    own_product(estimate$spread$own, as.vector(sums %*% (axes %*% (change / parts$d[kept]))))
}

# The shortest e for which the curves with the coefficients `free` + `images` e have their shapes.
shortest_change <- function(free, images, shapes) {
  owner <- rep(seq_along(shapes), vapply(shapes, function(shape) nrow(shape$rows), 0L))
  on_change <- function(conditions, k) {
    rows <- dense_rows(conditions, sum(owner == k))
    # Any coefficients meet some conditions but for rounding, as a natural end has no curvature.
    own <- shapes[[k]]$rows[, colSums(shapes[[k]]$rows != 0) > 0, drop = FALSE]
    is_void <- rowSums(abs(rows %*% own)) <= rounding_tolerance(
      64 * rowSums(abs(rows) %*% abs(own))
    )
    rows[is_void, ] <- 0
    values <- t(rows %*% images[owner == k, , drop = FALSE])
    whole <- list(first = rep(1L, ncol(values)), values = values)
    problem <- list(unknown = seq_len(ncol(images)))
    # What no change can reach is met, but for rounding.
    bounds <- -as.vector(rows %*% free[owner == k]) * (colSums(abs(values)) > 0)
    new_conditions(problem, whole, 1, bounds, conditions$equal)
  }
  each <- function(f) bind_conditions(lapply(seq_along(shapes), function(k) on_change(f(k), k)))
  conditions <- each(function(k) {
    signs <- shapes[[k]]$signs
    bind_conditions(Map(sign_conditions, shapes[[k]]["problem"], signs$deriv, signs$sign))
  })
  unit <- list(band = matrix(1, 1L, ncol(images)), rhs = numeric(ncol(images)))
  objective <- list(factor = unit, rows = factor_rows(unit), size = ncol(images))
  change <- unit$rhs
  for (round in seq_len(most_shape_rounds)) {
    if (worst_miss(conditions, change) > 0) {
      change <- solve_programme(new_programme(objective, 0, conditions), conditions, TRUE)
    }
    coef <- free + as.vector(images %*% change)
    dips <- each(function(k) {
      own <- coef[owner == k]
      signs <- curved_signs(shapes[[k]]$signs, shapes[[k]]$problem$chunk$degree)
      slack <- shape_slack * max(abs(own), abs(free[owner == k]))
      dip_conditions(shapes[[k]]$problem, own, signs, slack)
    })
    if (length(dips$first) == 0L) break
    conditions <- bind_conditions(list(conditions, dips))
  }
  change
}
