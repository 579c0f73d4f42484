# A `shape`: a sign for a derivative everywhere, which is infinitely many conditions.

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

# The problem on a domain of width about 1, by exact steps. That changes no shape, but
# keeps derivatives within range, and points as fine as if `x` were not a timestamp.
on_unit_domain <- function(problem) {
  knots <- problem$chunk$knots
  if (max(knots) - min(knots) <= min(abs(knots))) knots <- knots - knots[1L]
  width <- diff(spline_domain(knots, problem$chunk$degree))
  problem$chunk$knots <- knots / 2^floor(log2(width))
  problem
}

# The signs that the shapes ask of the derivatives; 0 means that it vanishes.
shape_signs <- function(shape, periodic) {
  wanted <- rownames(shapes) %in% shape
  # Only a constant is both periodic and monotone or convex.
  if (periodic && any(wanted & shapes$deriv > 0L)) {
    wanted <- shapes$deriv == 1L | (wanted & shapes$deriv == 0L)
  }
  derivs <- unique(shapes$deriv[wanted])
  net_sign <- function(deriv) sum(shapes$sign[wanted & shapes$deriv == deriv])
  list(deriv = derivs, sign = vapply(derivs, net_sign, 0))
}

# Those that the first conditions do not settle, since a piece can turn between them.
curved_signs <- function(signs, degree) {
  lapply(signs, `[`, signs$sign != 0 & degree - signs$deriv > 1L)
}

# A first, finite set of conditions for one sign: at enough points to fix each
# piece, and on whatever jumps at a repeated knot.
sign_conditions <- function(problem, deriv, sign) {
  degree <- problem$chunk$degree
  breaks <- spline_breaks(problem$chunk$knots, degree)
  inner <- breaks[-c(1L, length(breaks))]
  repeats <- tabulate(match(problem$chunk$knots, inner), length(inner))
  jumps <- function(order) {
    rows_across(problem, inner[repeats > degree - order & order <= degree], order)
  }
  left <- degree - deriv
  steps <- if (left == 0L) 1L else max(left, 0L)
  fractions <- (seq_len(steps) - 1) / steps
  sites <- rep(breaks[-length(breaks)], each = length(fractions)) +
    as.vector(outer(fractions, diff(breaks)))
  ends <- if (left > 0L) breaks[-1L][c(repeats > left, TRUE)] else numeric()
  signed <- function(rows) new_conditions(problem, rows, if (sign < 0) -1 else 1, 0, sign == 0)
  bind_conditions(c(
    list(signed(spline_rows(problem, sites, deriv))),
    list(signed(spline_rows(problem, ends, deriv, "left"))),
    if (deriv > 0L) list(signed(jumps(deriv - 1L))),
    if (deriv == 2L) list(new_conditions(problem, jumps(0L), equal = TRUE))
  ))
}

# The rows of a derivative's value on the right, less that on the left.
rows_across <- function(problem, x, deriv) {
  right <- spline_rows(problem, x, deriv)
  rows <- spline_rows(problem, x, deriv, "left")
  width <- nrow(rows$values)
  offset <- right$first - rows$first
  rows <- widen_rows(rows, width + max(offset, 0L))
  cells <- cbind(rep(offset, each = width) + seq_len(width), rep(seq_along(x), each = width))
  rows$values <- -rows$values
  rows$values[cells] <- rows$values[cells] + as.vector(right$values)
  rows
}

# The points inside the pieces at which a derivative turns.
inner_turns <- function(s, deriv) {
  breaks <- curve_breaks(s)
  if (s$degree - deriv > 2L) {
    return(setdiff(monotone_nodes(s, deriv), breaks))
  }
  # A parabola, as in a monotone cubic, needs no search for its vertex.
  starts <- breaks[-length(breaks)]
  x <- starts - curve_values(s, starts, deriv + 1L) / curve_values(s, starts, deriv + 2L)
  x[which(x > starts & x < breaks[-1L])]
}

# For each sign, f(x, deriv, sign) at the points inside the pieces where the derivative
# turns and is below `limit`, which is a size in the coefficients.
at_low_turns <- function(problem, s, signs, limit, f) {
  bind_conditions(Map(function(deriv, sign) {
    x <- inner_turns(s, deriv)
    lengths <- colSums(abs(spline_rows(problem, x, deriv)$values))
    f(x[sign * curve_values(s, x, deriv) < limit * lengths], deriv, sign)
  }, signs$deriv, signs$sign))
}

# Conditions across each dip to the wrong sign. The best curve touches 0 about there,
# so dividing the dip's width by 6 divides the next one's depth by 36.
dip_conditions <- function(problem, coef, signs, tolerance) {
  s <- problem_curve(problem, coef)
  breaks <- curve_breaks(s)
  at_low_turns(problem, s, signs, -tolerance, function(x, deriv, sign) {
    piece <- findInterval(x, breaks, all.inside = TRUE)
    half <- sqrt(abs(2 * curve_values(s, x, deriv) / curve_values(s, x, deriv + 2L)))
    half <- pmin(half, diff(breaks)[piece], na.rm = TRUE)
    sites <- x + outer(half, -2:2 / 3)
    sites <- sites[sites > breaks[piece] & sites < breaks[piece + 1L]]
    new_conditions(problem, spline_rows(problem, unique(sites), deriv), sign, is_dip = TRUE)
  })
}

# Drops the dips' conditions that bear little of their piece's load. Finer ones have taken
# over from them, and any that is needed after all comes back.
without_idle_dips <- function(conditions) {
  load <- conditions$multiplier
  heaviest <- numeric(max(conditions$first))
  ascending <- order(load, method = "radix")
  heaviest[conditions$first[ascending]] <- load[ascending]
  some_conditions(conditions, !conditions$is_dip | load > 0.03 * heaviest[conditions$first])
}

# The error in the coefficients, as a share of their scale, that is only rounding.
shape_rounding <- 2^-46

has_shape <- function(problem, coef, conditions, signs) {
  if (!all(is.finite(coef))) abort_overflow()
  # Where the data barely determine the spline it may be huge, which must not excuse the rest.
  tolerance <- shape_rounding * stats::median(abs(coef))
  all(condition_gaps(conditions, coef)[!conditions$equal] >= -tolerance) &&
    length(dip_conditions(problem, coef, signs, tolerance)$first) == 0L
}

# Solves with finitely many conditions, and adds more where the curve dips between them.
# Ever finer dips show as a search closes in. So it pauses on the way, and on seeing one
# goes back to the last pause that had none, which meets the new conditions too.
solve_shape <- function(problem, programme, conditions, signs, is_feasible) {
  if (length(signs$deriv) == 0L) {
    return(solve_programme(programme, conditions, is_feasible))
  }
  search <- search_programme(programme, conditions, NULL, 1e-5)
  paused <- NULL
  for (round in seq_len(200L)) {
    if (is.null(search)) {
      search <- list(coef = solve_programme(programme, conditions, is_feasible), is_solved = TRUE)
      conditions$slack[] <- NA
      paused <- NULL
    }
    tolerance <- max(
      shape_rounding * coef_scale(programme, search$coef), 2 * worst_miss(conditions, search$coef)
    )
    dips <- dip_conditions(problem, search$coef, signs, tolerance)
    if (length(dips$first) == 0L) {
      if (search$is_solved) {
        return(search$coef)
      }
      paused <- search$coef
      conditions[c("slack", "multiplier")] <- search[c("slack", "multiplier")]
      conditions <- without_idle_dips(conditions)
    }
    conditions <- bind_conditions(list(conditions, dips))
    search <- search_programme(programme, conditions, paused, if (is.null(paused)) 1e-5 else 1e-4)
  }
  abort_unsettled()
}

# The conditions that the fit only just meets. Where a derivative touches 0 inside a
# piece, the next one is 0 too.
touching_conditions <- function(problem, coef, conditions, signs, scale) {
  limit <- rounding_tolerance(scale)
  touch <- function(x, deriv, sign) {
    at_order <- function(order) new_conditions(problem, spline_rows(problem, x, order))
    bind_conditions(lapply(deriv + 0:1, at_order))
  }
  touches <- at_low_turns(problem, problem_curve(problem, coef), signs, limit, touch)
  is_met <- conditions$equal | condition_gaps(conditions, coef) <= limit
  bind_conditions(list(some_conditions(conditions, is_met), touches))
}

# Gives one value to the coefficients of each stretch that is flat but for rounding, and
# for the `error` that a search leaves.
level_flats <- function(problem, coef, error) {
  values <- coef[problem$unknown]
  noise <- rounding_tolerance(abs(values)) + error
  run <- cumsum(c(TRUE, abs(diff(values)) > noise[-1L]))
  # Such steps can add up to a real slope. Along a flat, each adds a rounding or two.
  start <- match(run, run)
  drift <- 4 * .Machine$double.eps * (seq_along(run) - start) * (abs(values) + error)
  is_sloped <- abs(values - values[start]) > noise + drift
  is_flat <- tabulate(run)[run] > max(problem$chunk$degree, 1L) & !run %in% run[is_sloped]
  last <- length(run)
  if (problem$periodic && problem$chunk$degree > 0L && is_flat[1L] && is_flat[last]) {
    run[run == run[last]] <- 1L
  }
  first <- values[match(run, run)]
  offsets <- rowsum(values - first, run) / tabulate(run)
  coef[problem$unknown[is_flat]] <- (first + offsets[run])[is_flat]
  coef
}

# What lifts a curve that touches 0 clear of rounding, so that sqrt() is safe.
shortfall <- function(s) {
  nodes <- monotone_nodes(s)
  least <- min(curve_values(s, nodes), curve_values(s, nodes, 0L, "left"))
  max(8 * (s$degree + 1) * .Machine$double.eps * max(abs(s$coef)) - least, 0)
}
