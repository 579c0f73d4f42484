# Builds the model terms. A term is described by a list:
#   family               "bs", "ns", "mspline", "ispline" or "cspline"
#   degree, intercept
#   interior, boundary   bare numbers
#   derivs, integral, periodic, sparse, scale   the extensions

new_term <- function(family, degree, intercept, derivs, integral = FALSE,
                     periodic = FALSE, sparse = FALSE, scale = NULL) {
  term <- list(
    family = family, degree = degree,
    intercept = as_flag(intercept, "intercept"), interior = NULL,
    boundary = NULL, derivs = 0L, integral = as_flag(integral, "integral"),
    periodic = as_flag(periodic, "periodic"),
    sparse = as_flag(sparse, "sparse"), scale = scale
  )
  differentiate_term(term, as_order(derivs, "derivs"))
}

differentiate_term <- function(term, order) {
  if (order > 0L) {
    term$derivs <- term$derivs + order - term$integral
    term$integral <- FALSE
  }
  term
}

# The attributes by which a basis differs from those of the splines package.
extensions_of <- function(term) {
  c(
    if (term$derivs > 0L) list(derivs = term$derivs),
    if (term$integral) list(integral = TRUE),
    if (term$periodic) list(periodic = TRUE),
    if (term$sparse) list(sparse = TRUE),
    if (!is.null(term$scale)) list(scale = term$scale)
  )
}

# Could the splines package have made this basis?
is_drop_in <- function(term, extensions = extensions_of(term)) {
  is.null(extensions) && term$degree > 0L && !has_unit_area(term)
}

default_boundary <- function(term, points, extent) {
  boundary <- data_boundary(extent)
  single <- term$family == "ns" && boundary[1L] == boundary[2L] &&
    sum(!is.na(points)) == 1L
  if (single) boundary * c(7, 9) / 8 else boundary
}

place_interior <- function(term, points, df, boundary) {
  if (term$periodic) {
    check_has_width(boundary)
    if (is.null(df)) df <- max(term$degree, 1L) + term$intercept
    count <- count_knots(df, term$intercept, least = 1L - term$intercept)
    return(quantile_knots(wrap_points(points, boundary), count, boundary, TRUE))
  }
  if (is.null(df)) {
    return(numeric())
  }
  fixed <- term$intercept + if (term$family == "ns") 1L else term$degree
  if (boundary[1L] > boundary[2L]) boundary <- boundary[2:1]
  quantile_knots(points, count_knots(df, fixed), boundary, term$family != "bs")
}

# What the basis records of given knots: as in splines, their own type and names.
as_recorded <- function(given, numbers) {
  if (inherits(given, c("integer64", "POSIXlt"))) numbers else given
}

# `boundary` is NULL for the default, or else a list that holds the argument.
make_basis <- function(term, x, df, knots, boundary, warn_outside, intercept) {
  if (term$sparse) check_sparse_size(length(x), term$degree)
  points <- as_numbers(x, "x")
  extent <- check_not_infinite(points, "x")
  if (is.null(boundary)) {
    ends <- default_boundary(term, points, extent)
    whole <- !is.double(x) && is.atomic(x) && ends[1L] == extent[1L]
    boundary <- if (whole) as.integer(ends) else ends
  } else {
    ends <- as_boundary(boundary[[1L]], axis_of(x))
    boundary <- sort(as_recorded(boundary[[1L]], ends))
  }
  if (is.null(knots)) {
    knots <- term$interior <- place_interior(term, points, df, ends)
  } else {
    term$interior <- as_interior(knots, axis_of(x))
    check_same_axis(
      axis_of(knots), axis_of(boundary), "knots", "`Boundary.knots`"
    )
    knots <- as_recorded(knots, term$interior)
  }
  term$boundary <- ends
  recorded <- list(
    degree = term$degree, knots = knots, Boundary.knots = boundary,
    intercept = intercept
  )
  evaluate_basis(term, x, points, extent, recorded, warn_outside)
}

evaluate_basis <- function(term, x, points, extent, recorded, warn_outside) {
  extensions <- extensions_of(term)
  boundary <- term$boundary
  outside <- extent[1L] < min(boundary) || extent[2L] > max(boundary)
  if (boundary[1L] == boundary[2L]) {
    if (outside || term$family != "bs" || !is.null(extensions)) {
      check_has_width(boundary)
    }
  }
  layout <- term_layout(term)
  if (as_flag(warn_outside, "warn.outside") && outside && !term$periodic) {
    warn("some 'x' values beyond boundary knots may cause ill-conditioned bases")
  }
  # The points are kept for deriv(), except where that would break the match
  # with splines.
  if (!is_drop_in(term, extensions)) {
    recorded <- c(recorded, extensions, list(points = x))
  }
  if (term$sparse) {
    return(sparse_term(term, points, layout, names(x), recorded))
  }
  basis <- .Call(ffi_dense_basis, points, layout)
  if (is.character(basis)) abort_overflow()
  size <- dim(basis)
  attributes(basis) <- c(
    list(dim = size, dimnames = list(names(x), seq_len(size[2L]))), recorded,
    list(class = c("bsplinec_basis", term$family, "basis", "matrix"))
  )
  basis
}
