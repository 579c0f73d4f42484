#' Interpolate with a spline
#'
#' Finds the spline through the points `(x, y)`, in time and memory linear in
#' their number. It covers SLATEC's BINTK and BINT4, and NAG e01bac.
#'
#' By default the knots are the points at odd degrees, and their midpoints at
#' even ones. That leaves `degree %/% 2` conditions at each end:
#'
#' * `"not-a-knot"` drops that many knots instead.
#' * `"natural"`, at odd degrees, sets the derivatives from `(degree + 1) / 2`
#'   to `degree - 1` to 0.
#' * `"periodic"` joins the ends, so the first and last `y` must agree.
#' * `list(left = c(d1 = 0), right = c(d2 = 1))` sets derivatives. A side may
#'   also be `"natural"`; one that is left out is not-a-knot. With several
#'   curves, `list(d1 = c(0, 1))` gives each its own value.
#'
#' With `slopes` the result is a Hermite cubic, with one continuous derivative.
#' `"monotone"` chooses them by Fritsch and Carlson's method, so that the curve
#' is monotone between each two points.
#'
#' @param x Numeric or date vector of distinct points, in any order.
#' @param y Numeric vector, or a matrix with one curve a column.
#' @param degree Whole number from 0 to 100.
#' @param knots Numeric vector, or `NULL`: the interior knots or the full
#'   sequence, told apart by their number.
#' @param ends String or list: the end conditions.
#' @param slopes `NULL`, `"monotone"`, or numeric and shaped like `y`: the first
#'   derivatives at `x`.
#' @return A [bspline()].
#' @section Errors:
#' `duplicate` for a repeated `x`; `nonfinite` for `NA`; `knots_count` for too
#' few points or the wrong number of knots; `singular` for knots that break the
#' Schoenberg-Whitney condition; `outside`; `knots_order`; `knots_multiplicity`;
#' `degree`; `argument`; `type`; `limit`. See [bsplinec-errors].
#' @seealso [spline_fit()] and [spline_smooth()] for noisy data.
#' @examples
#' s <- spline_interp(pressure$temperature, pressure$pressure)
#' predict(s, 310, deriv = 0:1)
#'
#' x <- 1:8
#' y <- c(0, 0, 0, 0.1, 0.9, 1, 1, 1)
#' plot(spline_interp(x, y, ends = "natural"))
#' lines(spline_interp(x, y, slopes = "monotone"), col = 2)
#' points(x, y)
#' @export
spline_interp <- function(x, y, degree = 3, knots = NULL, ends = "not-a-knot",
                          slopes = NULL) {
  degree <- as_degree(degree)
  check_given(missing(y), "y")
  check_basis_size(length(x))
  sites <- as_sites(x, "x", "Use spline_fit() or spline_smooth() for data with ties.")
  y <- as_curve_values(y, "y")
  check_same_length(sites$x, y, "x", "y")
  ends <- as_ends(ends, degree, NCOL(y))
  y <- in_site_order(y, sites)
  s <- if (!is.null(slopes)) {
    check_hermite(degree, knots, ends)
    hermite_spline(sites, y, slopes)
  } else if (identical(ends, "periodic")) {
    if (!is.null(knots)) {
      abort("argument", "A periodic interpolant chooses its own `knots`.")
    }
    periodic_interpolant(sites, y, degree)
  } else {
    interpolant(sites, y, degree, knots, ends)
  }
  if (is.null(dim(y))) dim(s$coef) <- NULL
  if (!is.null(colnames(y))) colnames(s$coef) <- colnames(y)
  s
}

# Distinct points in increasing order, with their places in the argument.
as_sites <- function(x, name, advice = NULL) {
  axis <- axis_of(x)
  x <- as_finite_points(x, name)
  places <- NULL
  if (!is.null(.Call(ffi_check_knots, x, 1L))) {
    places <- order(x)
    x <- x[places]
    tie <- attr(.Call(ffi_check_knots, x, 1L), "position")
    if (!is.null(tie)) {
      abort(
        "duplicate", "`", name, "` must not repeat, but ",
        show_element(name, places[tie]), " and ",
        show_element(name, places[tie + 1]), " are both ",
        show_number(x[tie], axis), ".", if (!is.null(advice)) "\n", advice
      )
    }
  }
  if (length(x) > 0L) check_span(x, name)
  list(x = x, places = places, axis = axis, name = name)
}

in_site_order <- function(values, sites) {
  if (is.null(sites$places)) {
    values
  } else if (is.matrix(values)) {
    values[sites$places, , drop = FALSE]
  } else {
    values[sites$places]
  }
}

check_enough_sites <- function(sites, least, degree) {
  least <- max(least, 2L)
  if (length(sites$x) < least) {
    abort(
      "knots_count", "`", sites$name, "` must have at least ", least,
      " points for this spline of degree ", degree, ", but it has ",
      length(sites$x), ".", if (least > 2L) "\nLower `degree`."
    )
  }
}

# `conditions` counts those at each end, each of which brings back one knot.
default_interp_knots <- function(sites, degree, conditions = c(0L, 0L)) {
  skipped <- degree %/% 2L - conditions
  check_enough_sites(sites, sum(skipped) + 1L + degree %% 2L, degree)
  .Call(ffi_interp_knots, sites$x, degree, as.integer(skipped))
}

given_interp_knots <- function(sites, degree, knots, size) {
  check_enough_sites(sites, degree + 1L - (size - length(sites$x)), degree)
  knots <- as_finite_points(knots, "knots", sites$axis)
  ends <- sites$x[c(1L, length(sites$x))]
  if (length(knots) == size - degree - 1L) {
    check_strictly_inside(knots, ends)
    knots <- clamped_knots(knots, ends, degree)
  } else if (length(knots) != size + degree + 1L) {
    abort(
      "knots_count", "`knots` must be the ", size - degree - 1L, " interior ",
      "knots or the full sequence of ", size + degree + 1L, ", but it has ",
      length(knots), "."
    )
  }
  knots <- as_spline_knots(knots, degree)
  given <- if (is.null(sites$places)) sites$x else sites$x[order(sites$places)]
  check_inside(given, spline_domain(knots, degree), "x", NULL, sites$axis)
  knots
}

interpolant <- function(sites, y, degree, knots, ends) {
  conditions <- c(length(ends$left$orders), length(ends$right$orders))
  knots <- if (is.null(knots)) {
    default_interp_knots(sites, degree, conditions)
  } else {
    given_interp_knots(sites, degree, knots, length(sites$x) + sum(conditions))
  }
  # A polynomial below the lowest order given must be fixed by the points alone.
  orders <- c(ends$left$orders, ends$right$orders)
  if (length(orders) > 0L) check_enough_sites(sites, min(orders), degree)
  rows_at <- function(x, orders) {
    vapply(orders, function(order) {
      as.vector(basis_rows(knots, degree, x, order)$values)
    }, numeric(degree + 1L))
  }
  # Higher derivatives reach further in, so their rows stand further in.
  inward <- rev(seq_len(conditions[2L]))
  rows <- list(
    rows_at(sites$x[1L], ends$left$orders), ends$left$values,
    rows_at(sites$x[length(sites$x)], ends$right$orders[inward]),
    ends$right$values[inward, ], 1L
  )
  coef <- solve_collocation(sites, y, knots, degree, rows)
  new_bspline(knots, coef, degree, axis = sites$axis)
}

solve_collocation <- function(sites, y, knots, degree, end_rows) {
  coef <- .Call(ffi_interp_solve, knots, degree, sites$x, y, end_rows)
  if (is.character(coef)) abort_collocation(coef, sites)
  coef
}

abort_collocation <- function(fault, sites) {
  at <- attr(fault, "position")
  place <- if (is.null(sites$places)) at else sites$places[at]
  point <- paste(
    show_element(sites$name, place), "=", show_number(sites$x[at], sites$axis)
  )
  switch(fault,
    uninterlaced = abort(
      "singular", "The knots break the Schoenberg-Whitney condition at ", point,
      ": in order, each point must lie where its own B-spline is not zero.\n",
      "Spread the knots as the points are spread."
    ),
    singular = abort(
      "singular", "The interpolation system is singular at ", point,
      ".\nThe points there are too close together for their spacing elsewhere."
    ),
    abort_overflow()
  )
}

# Solves on knots that go on periodically, with the outer coefficients as extra
# unknowns, and then chooses those to equal their copies a period away.
periodic_interpolant <- function(sites, y, degree) {
  check_enough_sites(sites, 2L, degree)
  x <- sites$x
  n <- length(x)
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
  unit <- diag(degree + 1L)
  given <- cbind(matrix(0, 2L * half, ncol(y)), diag(nrow = 2L * half))
  head <- seq_len(half)
  rows <- list(
    unit[, head], given[head, ], unit[, degree + 1L - half + head],
    given[half + head, ], 0L
  )
  padded <- cbind(y, matrix(0, n, 2L * half))
  solved <- solve_collocation(sites, padded, knots, degree, rows)
  coef <- solved[, curves, drop = FALSE]
  if (half > 0L) {
    copies <- c(head + n - 1L, nrow(solved) - half + head - (n - 1L))
    response <- solved[, -curves, drop = FALSE]
    outer <- tryCatch(
      solve(diag(2L * half) - response[copies, ], coef[copies, , drop = FALSE], tol = 0),
      error = function(condition) {
        abort_collocation(structure("singular", position = 1L), sites)
      }
    )
    coef <- coef + response %*% outer
  }
  on_knots(new_bspline(knots, coef, degree, TRUE, sites$axis), clamped)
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
