# Evaluates a basis again, from its attributes.

#' @rdname predict.bsplinec_basis
#' @order 1
#' @export
predict.bsplinec_basis <- function(object, newx, ..., derivs = NULL, coef = NULL,
                                   warn.outside = TRUE) {
  if (...length() > 0L) {
    if ("newdata" %in% dots_names(...)) {
      abort("argument", "A basis takes its new points as `newx`, not `newdata`.")
    }
    reject_dots(...)
  }
  term <- if (!is.null(derivs)) replace(term_of(object), "derivs", as_order(derivs, "derivs"))
  if (missing(newx)) {
    basis <- if (is.null(term)) object else basis_at(object, term, own_points(object))
  } else {
    basis <- .Call(ffi_term_predict, object, term, newx, warn.outside)
  }
  if (is.null(coef)) basis else combine_columns(basis, coef)
}

own_points <- function(basis) basis_points(basis, term_of(basis))

as_basis_coef <- function(coef, width) {
  coef <- as_curve_values(coef, "coef")
  if (NROW(coef) != width) {
    abort(
      "argument", "`coef` must have a value for each of the basis's ", width,
      " columns, but it has ", NROW(coef), "."
    )
  }
  coef
}

combine_columns <- function(basis, coef) {
  if (!has_term_shape(basis, term_of(basis))) abort_changed_basis()
  coef <- as_basis_coef(coef, ncol(basis))
  values <- as.matrix(basis %*% coef)
  if (any(is.infinite(values) | is.nan(values) & !is.na(basis[, 1L]))) abort_overflow()
  if (is.matrix(coef)) values else values[, 1L]
}

#' @rdname predict.bsplinec_basis
#' @order 2
#' @importFrom stats update
#' @export
update.bsplinec_basis <- function(object, ...) {
  term <- term_of(object)
  changes <- list(...)
  takes <- setdiff(names(formals(term$family)), "...")
  unknown <- setdiff(c(names(changes), if (is.null(names(changes)) && ...length() > 0L) ""), takes)
  if (length(unknown) > 0L) {
    abort(
      "argument", "update() takes the named arguments of ", term$family, "(), but it was given ",
      if (nzchar(unknown[1L])) paste0("`", unknown[1L], "`.") else "one without a name."
    )
  }
  arguments <- c(attributes(object)[intersect(fitted_arguments, takes)], term$extensions)
  if (!is.null(changes[["df"]])) arguments$knots <- NULL
  arguments[names(changes)] <- changes
  if (!"x" %in% names(changes)) {
    arguments$x <- own_points(object)
    if (is_drop_in(term)) arguments$x <- onto_new_knots(arguments, term)
  }
  do.call(term$family, arguments, quote = TRUE)
}

# Recovered points carry rounding, which must not put one on the wrong side of a knot.
onto_new_knots <- function(arguments, term) {
  given <- lapply(arguments[c("knots", "Boundary.knots")], function(knots) {
    if (is.double(knots) || is.integer(knots)) as.double(knots)
  })
  knots <- c(unlist(given), term$boundary)
  x <- arguments$x
  nearest <- nearest_of(sort(unique(knots[is.finite(knots)])), x)
  on_knot <- which(abs(x - nearest) <= 16 * .Machine$double.eps * max(abs(term$boundary)))
  replace(x, on_knot, nearest[on_knot])
}

basis_axis <- function(basis) {
  for (name in c("points", "Boundary.knots", "knots")) {
    axis <- axis_of(attr(basis, name, exact = TRUE))
    if (!is.null(axis)) break
  }
  axis
}

check_basis_units <- function(basis, x) {
  check_same_axis(axis_of(x), basis_axis(basis), "newx", "the basis")
}

# The basis of another term on the same knots.
basis_at <- function(basis, term, x) .Call(ffi_term_predict, basis, term, x, FALSE)
