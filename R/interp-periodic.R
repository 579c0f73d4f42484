# Interpolants whose ends join, along a curve or along one axis of a grid.

# Without a `period`, the last site closes it. Several curves are a second axis, of degree 0.
periodic_interpolant <- function(sites, y, degree, period) {
  check_enough_sites(sites, 2L, degree)
  size <- c(length(sites$x), ncol(y))
  lines_at <- function(places) as.matrix(y)[places, , drop = FALSE]
  given <- sites$x
  end <- if (is.null(period)) given[size[1L]]
  if (is.null(period)) {
    check_closed(lines_at(c(1L, size[1L])), y)
    sites <- without_sites(replace(sites, "places", list(NULL)), size[1L])
  } else {
    sites <- without_closing_line(replace(sites, "places", list(NULL)), period, lines_at, "y")
  }
  system <- periodic_system(sites, degree, c(end, sites$x[1L] + period)[1L])
  columns <- if (NCOL(y) > 1L) list(axis_system(list(x = as.double(seq_len(ncol(y)))), 0L))
  # Solving about the first value keeps a constant exact, and the seam.
  level <- as.vector(take_rows(y, 1L))
  coef <- .Call(
    ffi_grid_interp, c(list(system), columns), y - rep(level, each = size[1L]),
    size[seq_len(1L + length(columns))]
  )
  if (is.character(coef)) abort_collocation(coef, system$sites)
  dim(coef) <- c(length(coef) / length(level), length(level))
  coef[c(1L, nrow(coef)), ] <- 0
  coef <- coef + rep(level, each = nrow(coef))
  if (!is_finite_double(coef)) abort_overflow()
  if (!is.matrix(y)) dim(coef) <- NULL
  new_bspline(system$knots, coef, degree, TRUE, sites$axis, system$x)
}

# `ends` are the first and last rows of `y`.
check_closed <- function(ends, y) {
  tolerance <- closing_share * apply(abs(as.matrix(y)), 2L, max)
  open <- which(abs(ends[2L, ] - ends[1L, ]) > tolerance)[1L]
  if (!is.na(open)) {
    abort(
      "argument", "A periodic `y` must end as it starts, but it is ",
      show_number(ends[1L, open]), " at the least `x` and ", show_number(ends[2L, open]),
      " at the greatest.\nGive the `period`, or repeat the first point one period later."
    )
  }
}

# Values a period apart may differ by this share of the largest.
closing_share <- sqrt(.Machine$double.eps)

# An angle that was printed to five decimals misses a full turn by less than this share of it.
printed_share <- 2^-19

# Is a last point that misses the end of its period on it? `gap` is to the point before.
is_printed_seam <- function(miss, period, gap) {
  abs(miss) <= min(printed_share * period, tie_share * gap)
}

# A period for each of `count` axes: a positive number, or NA where the axis does not wrap.
as_period <- function(period, count, labels = c("x", "y")) {
  if (is.null(period)) {
    return(rep(NA_real_, count))
  }
  period <- by_axis(period, "period", labels, NA)
  is_plain <- is.numeric(period) || is.logical(period) && all(is.na(period))
  if (!is_plain || !length(period) %in% c(1L, count) ||
        any(is.nan(period) | period <= 0 | period == Inf, na.rm = TRUE)) {
    wanted <- paste0("a positive number or NA", if (count > 1L) ", or one for each axis")
    abort_argument("period", wanted, period)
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
  gap <- diff(sites$x[n - 1:0])
  if (is_printed_seam(excess, period, gap)) slack <- max(slack, abs(excess))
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
  share <- max(closing_share, 4 * abs(excess) / gap)
  differ <- function(values) max(gaps) > share * max(abs(values))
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

# As axis_system(), for a period that has its `end` there. The core solves on knots that
# go on periodically, with the outer coefficients held at zero, and then applies `maps`.
periodic_system <- function(sites, degree, end) {
  sites$places <- site_places(sites)[c(seq_along(sites$x), 1L)]
  sites$x <- c(sites$x, end)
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

# The period of a curve on this `axis`, or NA. For dates and times it may be a difftime.
as_curve_period <- function(period, axis) {
  if (inherits(period, "difftime") && !is.null(axis)) {
    units <- switch(class(axis)[1L], Date = "days", POSIXct = "secs", units(axis))
    period <- as.double(period, units = units)
  }
  as_period(period, 1L, NULL)
}
