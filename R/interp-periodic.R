# Interpolants whose ends join.

# Solves on knots that go on periodically, with the outer coefficients as extra
# unknowns, and then chooses those to equal their copies a period away.
periodic_interpolant <- function(sites, y, degree) {
  check_enough_sites(sites, 2L, degree)
  x <- sites$x
  n <- length(x)
  is_vector <- !is.matrix(y)
  y <- as_periodic_values(as.matrix(y))
  half <- degree %/% 2L
  clamped <- default_interp_knots(sites, degree, c(half, half))
  knots <- if (degree %% 2L == 1L) {
    periodic_knots(x[-c(1L, n)], x[c(1L, n)], degree)
  } else {
    wide <- periodic_knots(x[-c(1L, n)], x[c(1L, n)], degree + 1L)
    wide[-1L] / 2 + wide[-length(wide)] / 2
  }
  check_span(knots, "x")
  curves <- seq_len(ncol(y))
  guess <- outer(rep(1, 2L * half), y[1L, ])
  given <- cbind(guess, diag(nrow = 2L * half))
  head <- seq_len(half)
  ends <- list(list(head - 1L, given[head, ]), list(head - 1L, given[half + rev(head), ]))
  padded <- cbind(y, matrix(0, n, 2L * half))
  solved <- solve_collocation(sites, padded, knots, degree, ends, "coefficients")
  coef <- solved[, curves, drop = FALSE]
  if (half > 0L) {
    copies <- c(head + n - 1L, nrow(solved) - half + head - (n - 1L))
    response <- solved[, -curves, drop = FALSE]
    misses <- coef[copies, , drop = FALSE] - guess
    correction <- tryCatch(
      solve(diag(2L * half) - response[copies, ], misses, tol = 0),
      error = function(condition) {
        abort_collocation(structure("singular", position = 1L), sites)
      }
    )
    coef <- coef + response %*% correction
  }
  if (is_vector) dim(coef) <- NULL
  on_knots(new_bspline(knots, coef, degree, TRUE, sites$axis, x), clamped)
}

as_periodic_values <- function(y) {
  n <- nrow(y)
  tolerance <- sqrt(.Machine$double.eps) * apply(abs(y), 2L, max)
  open <- which(abs(y[n, ] - y[1L, ]) > tolerance)[1L]
  if (!is.na(open)) {
    abort(
      "argument", "A periodic `y` must end as it starts, but it is ",
      show_number(y[1L, open]), " at the least `x` and ", show_number(y[n, open]),
      " at the greatest.\nRepeat the first point one period later."
    )
  }
  y[n, ] <- y[1L, ]
  y
}

# A period for each of `count` axes: a positive number, or NA where the axis does not wrap.
as_period <- function(period, count, labels = c("x", "y")) {
  if (is.null(period)) {
    return(rep(NA_real_, count))
  }
  if (is.numeric(period)) period <- by_axis(period, "period", labels, NA)
  is_plain <- is.numeric(period) || is.logical(period) && all(is.na(period))
  if (!is_plain || !length(period) %in% c(1L, count) ||
        any(is.nan(period) | period <= 0 | period == Inf, na.rm = TRUE)) {
    abort_argument("period", "a positive number or NA, or one for each axis", period)
  }
  rep_len(as.double(period), count)
}

# The sites without the last, if that is the first again a period later.
without_closing_line <- function(sites, period, lines_at, name) {
  check_enough_sites(sites, 2L, 1L)
  n <- length(sites$x)
  ends <- sites$x[c(1L, n)]
  excess <- diff(ends) - period
  slack <- rounding_tolerance(max(abs(ends)))
  if (diff(ends) <= rounding_tolerance(period)) {
    abort(
      "argument", "`period` is ", show_number(period), ", so long that the points of `",
      sites$name, "` differ only by rounding within it."
    )
  }
  if (excess < -slack) {
    return(sites)
  }
  if (excess > slack || period <= slack) {
    abort(
      "argument", "`", sites$name, "` must span at most its period, ", show_number(period),
      ", but its range is ", show_range(ends, sites$axis), "."
    )
  }
  lines <- lines_at(site_places(sites)[c(1L, n)])
  gaps <- abs(lines[2L, ] - lines[1L, ])
  # The lines themselves may be all but zero, so then the whole grid sets the scale.
  differ <- function(values) max(gaps) > sqrt(.Machine$double.eps) * max(abs(values))
  if (differ(lines) && differ(lines_at(site_places(sites)))) {
    worst <- lines[, which.max(gaps)]
    abort(
      "argument", "`", name, "` must repeat after a period, but it is ", show_number(worst[1L]),
      " where `", sites$name, "` is ", show_number(ends[1L], sites$axis), " and ",
      show_number(worst[2L]), " where it is ", show_number(ends[2L], sites$axis),
      ".\nLeave out one of those two grid lines, or correct `period`."
    )
  }
  without_sites(sites, n)
}

# As axis_system(), for the periodic curves of spline_interp(). The core solves on knots that
# go on periodically, with the outer coefficients held at zero, and then applies `maps`.
periodic_system <- function(sites, degree, period) {
  sites$places <- site_places(sites)[c(seq_along(sites$x), 1L)]
  sites$x <- c(sites$x, sites$x[1L] + period)
  n <- length(sites$x)
  half <- degree %/% 2L
  check_span(sites$x, sites$name)
  is_even <- degree %% 2L == 0L
  wrapped <- periodic_knots(sites$x[-c(1L, n)], sites$x[c(1L, n)], degree + is_even)
  if (is_even) wrapped <- wrapped[-1L] / 2 + wrapped[-length(wrapped)] / 2
  check_span(wrapped, sites$name)
  clamped <- default_interp_knots(sites, degree, c(half, half))
  list(
    degree = degree, solved_on = wrapped, x = sites$x,
    places = c(integer(half), sites$places, integer(half)),
    maps = if (half > 0L) seam_maps(sites, wrapped, clamped, degree),
    knots = clamped, sites = sites
  )
}

# Three maps: the first finds the outer coefficients that will equal their copies a period away,
# the second spreads their effect, and the third clamps the knots. Their product would lose digits.
seam_maps <- function(sites, wrapped, clamped, degree) {
  half <- degree %/% 2L
  head <- seq_len(half)
  size <- length(sites$x) + 2L * half
  outer <- c(head, size - half + head)
  copies <- outer + rep(c(1L, -1L), each = half) * (length(sites$x) - 1L)
  units <- function(picked) {
    columns <- matrix(0, size, length(picked))
    columns[cbind(picked, seq_along(picked))] <- 1
    columns
  }
  given <- diag(2L * half)
  ends <- list(list(head - 1L, given[head, ]), list(head - 1L, given[half + rev(head), ]))
  zeros <- matrix(0, length(sites$x), 2L * half)
  response <- solve_collocation(sites, zeros, wrapped, degree, ends, "coefficients")
  sources <- unique(copies)
  closing <- units(sources)
  closing[outer, ] <- closing[outer, ] + tryCatch(
    solve(given - response[copies, ], closing[copies, , drop = FALSE], tol = 0),
    error = function(condition) abort_collocation(structure("singular", position = 1L), sites)
  )
  edges <- unique(c(seq_len(degree + 1L), size - 0:degree))
  clamping <- on_knots(new_bspline(wrapped, units(edges), degree), clamped)$coef
  list(
    list(picked = sources, columns = closing), list(picked = outer, columns = response),
    list(picked = edges, columns = clamping)
  )
}
