#' Fit data larger than memory, chunk by chunk
#'
#' A chunk is all that a least-squares fit needs of some rows: their banded
#' triangular factor. Its size depends on the knots and not on the rows. Make
#' chunks anywhere, such as on [parallel::parLapply()] or future.apply workers,
#' `merge()` them in any order, and give the result to [spline_fit()].
#'
#' The fit has the coefficients, residual sum of squares and standard errors of
#' a fit to all the rows at once, and takes penalties and constraints. It keeps
#' no data, so it has no `fitted()` or `residuals()`.
#' `vignette("large-data")` has an example.
#'
#' @inheritParams spline_fit
#' @param x,y For `spline_chunk()`, numeric vectors of one length, which may be
#'   0; `x` may be dates, and `y` a matrix with a column a curve. For `merge()` and
#'   `print()`, chunks.
#' @param knots Numeric vector, or `NULL`: the interior knots, the same for all
#'   chunks.
#' @param Boundary.knots Two numbers that enclose the `x` of all chunks.
#' @param ... Must be empty.
#' @return A list of class `"spline_chunk"`; from a formula, also of class
#'   `"spline_model_chunk"`.
#' @section Errors:
#' `argument` for merging chunks whose knots, degrees or columns differ; `outside`;
#' `nonfinite`; `knots_order`; `knots_multiplicity`; `degree`; `type`; `limit`.
#' See [bsplinec-errors].
#' @examples
#' parts <- split(cars, rep(1:5, 10))
#' chunks <- lapply(parts, function(part) {
#'   spline_chunk(part$speed, part$dist, knots = 15, Boundary.knots = c(4, 25))
#' })
#' spline_fit(Reduce(merge, chunks))
#' @order 1
#' @export
spline_chunk <- function(x, ...) {
  if (missing(x) && is_named_formula(...)) UseMethod("spline_chunk", y ~ x)
  UseMethod("spline_chunk")
}

#' @rdname spline_chunk
#' @order 2
#' @export
spline_chunk.default <- function(x, y, knots, Boundary.knots, degree = 3, # nolint: object_name.
                                 weights = NULL, ...) {
  reject_dots(...)
  check_given(missing(y), "y")
  check_given(missing(knots), "knots")
  check_given(missing(Boundary.knots), "Boundary.knots")
  degree <- as_degree(degree)
  data <- as_fit_data(x, y, weights)
  boundary <- as_boundary(Boundary.knots, data$axis)
  check_has_width(boundary)
  plan <- plan_axis(boundary, boundary, degree, FALSE)
  knots <- plan_knots(plan, if (!is.null(knots)) given_knots(plan, knots, data$axis))
  new_object(reduce_data(move_inside(data, boundary), knots, degree, FALSE), "spline_chunk")
}

# The fields of a chunk.
reduce_data <- function(data, knots, degree, periodic) {
  factor <- .Call(
    ffi_fit_reduce, knots, degree, data$x, data$y, data$weights,
    if (periodic) "wrap" else "error"
  )
  if (is.character(factor)) abort_overflow()
  list(
    knots = knots, degree = degree, axis = data$axis, band = factor$band,
    rhs = if (is.matrix(data$y)) with_column_names(factor$rhs, colnames(data$y)) else factor$rhs,
    rss = factor$rss, n = as.double(length(data$x)), n_dropped = data$totals[[2L]],
    sum_log_weights = data$totals[[3L]], ranges = data$ranges
  )
}

check_chunk <- function(chunk, name) {
  if (!identical(class(chunk)[1L], "spline_chunk")) {
    abort_argument(name, "a chunk from spline_chunk(x, y, ...)", chunk, "type")
  }
  fields <- check_object(chunk)
  check_curve(new_bspline(fields$knots, fields$rhs, fields$degree, axis = fields$axis))
  curves <- NCOL(fields$rhs)
  intact <- is_finite_double(fields$band) && has_curve_shape(fields$rhs) &&
    identical(dim(fields$band), as.integer(c(fields$degree + 1, NROW(fields$rhs)))) &&
    has_totals(fields, curves) && fields$n >= 0
  if (!intact || !is_ranges(fields$ranges, curves)) abort_damaged()
  chunk
}

has_curve_shape <- function(values) is.null(dim(values)) || (is.matrix(values) && ncol(values) > 1L)

is_ranges <- function(ranges, curves) {
  is.null(ranges) || (is.double(ranges) && are_numbers(ranges, 2L + 2L * curves) &&
    all(diff(ranges)[c(TRUE, FALSE)] >= 0))
}

# A chunk that has rows may lack their ranges, and then the whole does.
merge_ranges <- function(a, b) {
  if (a$n == 0 || b$n == 0) {
    return(if (a$n == 0) b$ranges else a$ranges)
  }
  if (!is.null(a$ranges) && !is.null(b$ranges)) {
    is_least <- seq_along(a$ranges) %% 2L == 1L
    ifelse(is_least, pmin(a$ranges, b$ranges), pmax(a$ranges, b$ranges))
  }
}

#' @rdname spline_chunk
#' @export
merge.spline_chunk <- function(x, y, ...) {
  reject_dots(...)
  check_chunk(x, "x")
  check_chunk(y, "y")
  check_same_axis(y$axis, x$axis, "y", "`x`")
  if (x$degree != y$degree || !identical(x$knots, y$knots)) {
    abort(
      "argument", "Chunks must have the same degree and knots, but ",
      chunk_difference(x, y), "."
    )
  }
  if (NCOL(x$rhs) != NCOL(y$rhs) || !identical(colnames(x$rhs), colnames(y$rhs))) {
    abort("argument", "Chunks must have the same columns of `y`, under the same names.")
  }
  factor <- stack_rows(factor_rows(x), factor_rows(y), ncol(x$band))
  x["ranges"] <- list(merge_ranges(x, y))
  for (total in c("rss", fit_totals)) x[[total]] <- x[[total]] + y[[total]]
  x$rss <- x$rss + factor$rss
  x$band <- factor$band
  x$rhs[] <- factor$rhs
  if (is.null(x$axis)) x["axis"] <- list(y$axis)
  x
}

chunk_difference <- function(a, b) {
  if (a$degree != b$degree) {
    return(paste("their degrees are", a$degree, "and", b$degree))
  }
  if (length(a$knots) != length(b$knots)) {
    counts <- c(length(a$knots), length(b$knots)) - 2L * (a$degree + 1L)
    return(paste("they have", counts[1L], "and", counts[2L], "interior knots"))
  }
  at <- which(a$knots != b$knots)[1L]
  paste(
    "one has a knot at", show_number(a$knots[at], a$axis), "where the other has",
    show_number(b$knots[at], b$axis)
  )
}

#' @rdname spline_chunk
#' @export
print.spline_chunk <- function(x, ...) {
  heed_dots(...)
  check_chunk(x, "x")
  cat(
    "<spline_chunk> ", describe_curves(x$rhs), "degree ", x$degree, ", ", describe_rows(x), "\n",
    sep = ""
  )
  print_knots(
    select_knots(x$knots, x$degree, "interior"), spline_domain(x$knots, x$degree),
    x$axis
  )
  invisible(x)
}
