# Turns `shape` and `constraints` into linear conditions on a fit's unknowns.
#
# Conditions are list(normals, bounds, equal): a row of `normals` times the
# unknowns is at least its bound, or equals it.

shapes <- data.frame(
  deriv = c(1L, 1L, 2L, 2L, 0L), sign = c(1, -1, 1, -1, 1),
  row.names = c("increasing", "decreasing", "convex", "concave", "nonnegative")
)

as_shape <- function(shape) {
  if (!is.null(shape) && !is.character(shape)) {
    abort_argument("shape", "a character vector", shape)
  }
  unique(vapply(shape, as_choice, "", rownames(shapes), "shape", USE.NAMES = FALSE))
}

as_constraints <- function(constraints, problem) {
  if (is.null(constraints)) {
    return(NULL)
  }
  columns <- names(constraints)
  if (!is.data.frame(constraints) || !all(c("x", "value") %in% columns) ||
        !all(columns %in% c("x", "deriv", "type", "value"))) {
    abort(
      "argument", "`constraints` must be a data frame with the columns `x`, ",
      "`deriv`, `type` and `value`."
    )
  }
  if (nrow(constraints) == 0L) {
    return(NULL)
  }
  chunk <- problem$chunk
  x <- as_finite_points(constraints$x, "constraints$x", chunk$axis)
  domain <- spline_domain(chunk$knots, chunk$degree)
  if (problem$periodic) x <- wrap_points(x, domain)
  check_inside(x, domain, "constraints$x", "Widen `Boundary.knots`.", chunk$axis)
  type <- as.character(if ("type" %in% columns) constraints$type else "==")
  unknown <- setdiff(type, c("==", "<=", ">="))
  if (length(unknown) > 0L) {
    abort_argument("constraints$type", "\"==\", \"<=\" or \">=\"", unknown[1L])
  }
  deriv <- if ("deriv" %in% columns) constraints$deriv else 0L
  data.frame(
    x = x, deriv = as_orders(deriv, "constraints$deriv"), type = type,
    value = as_finite_points(constraints$value, "constraints$value")
  )
}

new_conditions <- function(normals, bounds = 0, equal = FALSE) {
  count <- nrow(normals)
  list(normals = normals, bounds = rep_len(bounds, count), equal = rep_len(equal, count))
}

bind_conditions <- function(parts) {
  field <- function(name) lapply(parts, `[[`, name)
  list(
    normals = do.call(rbind, field("normals")), bounds = unlist(field("bounds")),
    equal = unlist(field("equal"))
  )
}

normals_at <- function(problem, x, deriv, side = "right") {
  rows <- basis_rows(problem$chunk$knots, problem$chunk$degree, x, deriv, side)
  dense_rows(rows_on_unknowns(rows, problem$unknown), problem$size)
}

point_conditions <- function(problem, constraints) {
  lapply(split(constraints, constraints$deriv), function(part) {
    sign <- ifelse(part$type == "<=", -1, 1)
    normals <- sign * normals_at(problem, part$x, part$deriv[1L])
    new_conditions(normals, sign * part$value, part$type == "==")
  })
}

# The signs that the shapes ask of the derivatives; 0 means that it vanishes.
shape_signs <- function(shape, periodic) {
  wanted <- shapes[shape, ]
  if (periodic && any(wanted$deriv > 0L)) {
    # Only a constant is both periodic and monotone or convex.
    wanted <- rbind(wanted[wanted$deriv == 0L, ], shapes[1:2, ])
  }
  signs <- tapply(wanted$sign, wanted$deriv, sum)
  data.frame(deriv = as.integer(names(signs)), sign = as.vector(signs))
}

# A first, finite set of conditions for one sign: at enough points to fix each
# piece, and on whatever jumps at a repeated knot.
sign_conditions <- function(problem, deriv, sign) {
  degree <- problem$chunk$degree
  breaks <- spline_breaks(problem$chunk$knots, degree)
  inner <- breaks[-c(1L, length(breaks))]
  repeats <- tabulate(match(problem$chunk$knots, inner), length(inner))
  jumps <- function(order) {
    at <- inner[repeats > degree - order & order <= degree]
    normals_at(problem, at, order) - normals_at(problem, at, order, "left")
  }
  steps <- degree - deriv + 1L
  fractions <- (seq_len(max(steps, 0L)) - 1) / steps
  sites <- rep(breaks[-length(breaks)], each = length(fractions)) +
    as.vector(outer(fractions, diff(breaks)))
  ends <- if (steps > 1L) breaks[-1L][c(repeats >= steps, TRUE)] else numeric()
  normals <- rbind(
    normals_at(problem, sites, deriv), normals_at(problem, ends, deriv, "left"),
    if (deriv > 0L) jumps(deriv - 1L)
  )
  bind_conditions(c(
    list(new_conditions(if (sign < 0) -normals else normals, 0, sign == 0)),
    if (deriv == 2L) list(new_conditions(jumps(0L), 0, TRUE))
  ))
}

# The error in the coefficients below which a wrong sign is only rounding. The
# conditions that the solver was given show how exact it could be.
coef_tolerance <- function(conditions, coef, free) {
  scale <- max(abs(c(coef, free)))
  misses <- (conditions$bounds - conditions$normals %*% coef) / rowSums(abs(conditions$normals))
  min(max(1e-12 * scale, 2 * misses, na.rm = TRUE), 1e-8 * scale)
}

# Conditions at the local extremes where the curve still has the wrong sign.
sign_cuts <- function(problem, s, tolerance, deriv, sign) {
  nodes <- numeric()
  if (sign != 0 && s$degree - deriv > 1L) {
    nodes <- setdiff(monotone_nodes(s, deriv), curve_breaks(s))
  }
  normals <- sign * normals_at(problem, nodes, deriv)
  values <- sign * curve_values(s, nodes, deriv)
  normals[values < -tolerance * rowSums(abs(normals)), , drop = FALSE]
}

# A shape is infinitely many conditions. Each round solves with finitely many
# and adds those most violated, keeping the active and the recent ones.
constrain <- function(problem, solution, shape, constraints) {
  signs <- shape_signs(shape, problem$periodic)
  fixed <- bind_conditions(c(
    Map(sign_conditions, list(problem)[nrow(signs) > 0L], signs$deriv, signs$sign),
    if (!is.null(constraints)) point_conditions(problem, constraints)
  ))
  triangle <- dense_triangle(solution$band)
  cuts <- matrix(0, 0L, problem$size)
  born <- integer()
  for (round in seq_len(100L)) {
    conditions <- bind_conditions(list(fixed, new_conditions(cuts)))
    result <- withCallingHandlers(
      project_solution(triangle, solution$coef, conditions),
      bsplinec_error_infeasible = function(condition) if (is.null(constraints)) abort_unshapable()
    )
    s <- problem_curve(problem, result$coef)
    tolerance <- coef_tolerance(conditions, result$coef, solution$coef)
    fresh <- do.call(rbind, Map(
      function(deriv, sign) sign_cuts(problem, s, tolerance, deriv, sign),
      signs$deriv, signs$sign
    ))
    if (NROW(fresh) == 0L) break
    kept <- result$active[-seq_along(fixed$bounds)] | born > round - 4L
    cuts <- rbind(cuts[kept, , drop = FALSE], fresh)
    born <- c(born[kept], rep(round, nrow(fresh)))
  }
  if (NROW(fresh) > 0L) abort_unshapable()
  solution$coef <- result$coef + if ("nonnegative" %in% shape) shortfall(s) else 0
  solution$pinned <- result$pinned
  solution$shape <- shape
  solution$has_inequalities <- !all(fixed$equal)
  solution
}

# The zero curve has every shape, so only rounding can make one unreachable.
abort_unshapable <- function() {
  abort(
    "singular", "The data determine the spline too weakly to give it this `shape`.",
    "\nUse fewer knots, or a larger `lambda`."
  )
}

# What lifts a curve that touches 0 clear of rounding, so that sqrt() is safe.
shortfall <- function(s) {
  nodes <- monotone_nodes(s)
  least <- min(curve_values(s, nodes), curve_values(s, nodes, 0L, "left"))
  max(8 * (s$degree + 1) * .Machine$double.eps * max(abs(s$coef)) - least, 0)
}
