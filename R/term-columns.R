# Whether a model's columns are the basis that their knots describe. Arithmetic keeps a
# basis's class and knots.

abort_changed_term <- function(label) {
  abort(
    "argument", "The columns of `", label, "` are not the basis that its knots describe: ",
    "they were scaled or changed after it was made.\nPut the spline term itself in the formula."
  )
}

# A function such as survival::nsk() returns combinations of its basis's columns.
column_mixing <- function(call, basis, term, env, label) {
  if (is_term_at(basis, term, trial_points(call)) || (!is_line(term) && holds_term(basis, term))) {
    return(NULL)
  }
  mixing <- fitted_mixing(function(points) evaluate_stored(call, points, env), term, label)
  if (ncol(mixing) != term_width(term)) abort_changed_term(label)
  unname(mixing)
}

# The matrix that makes `columns_at(points)` from the term's columns and a last column of ones.
fitted_mixing <- function(columns_at, term, label) {
  points <- gauss_points(unique(splines_inside(term)$knots), term$degree + 2L)$nodes
  values <- in_formula(
    suppressWarnings(columns_at(points)), paste0("`", label, "` could not be evaluated again: ")
  )
  if (!is.matrix(values) || nrow(values) != length(points) || !all(is.finite(values))) {
    abort_changed_term(label)
  }
  values <- with_column_names(matrix(values, length(points)), colnames(values))
  solver <- qr(cbind(term_values(term, points), 1), tol = 1e-10)
  if (max(abs(qr.resid(solver, values))) > 1e-9 * max(abs(values))) abort_changed_term(label)
  mixing <- qr.coef(solver, values)
  replace(mixing, is.na(mixing), 0)
}

# The columns that the model was fitted to must be those that the term gives now.
check_columns <- function(columns, term, mixing, label) {
  if (!is.null(mixing) && has_term_shape(columns, term)) {
    last <- nrow(mixing)
    centred <- matrix(columns, nrow(columns)) - rep(mixing[last, ], each = nrow(columns))
    columns <- try_quietly(centred %*% solve(mixing[-last, , drop = FALSE]))
  }
  if (!holds_term(columns, term)) abort_changed_term(label)
}

# A multiple of a straight line is that line at other points, so only its points can vouch for it.
is_line <- function(term) {
  is_drop_in(term) && length(term$interior) == 0L && (term$family == "ns" || term$degree == 1L)
}

is_term_at <- function(values, term, points) {
  (is.double(points) || is.integer(points)) && !is_basis(points) &&
    has_term_shape(values, term) && length(points) == nrow(values) &&
    keys_agree(row_keys(values), term_keys(values, term, points))
}

# The arguments of a call, then theirs, and so on.
inner_expressions <- function(call) {
  arguments <- if (is.call(call)) Filter(is.language, unname(as.list(call))[-1L])
  c(arguments, do.call(c, lapply(arguments, inner_expressions)))
}

# For a term that is not a plain call, such as a wrapper: the expression at whose values it
# is its basis. NULL if there is none, and nothing speaks against the basis.
checked_variable <- function(typed, basis, term, source, label) {
  if (!holds_term(basis, term)) abort_changed_term(label)
  # The model may have dropped rows.
  whole <- in_model_data(typed, source)
  is_same_term <- function(x) is_basis(x) && identical(try_quietly(term_of(x)), term)
  is_made_here <- is.call(typed) && !deparse1(typed[[1L]]) %in% c("$", "[[")
  is_changed <- FALSE
  if (is_made_here && is_same_term(whole)) {
    for (part in inner_expressions(typed)) {
      value <- in_model_data(part, source)
      if (is_term_at(whole, term, value)) {
        return(part)
      }
      is_changed <- is_changed ||
        (is_same_term(value) && !keys_agree(row_keys(whole), row_keys(value)))
    }
  }
  if (is_changed) abort_changed_term(label)
  if (is_line(term) && (is_made_here || !is_stored_line(whole, basis, term, source))) {
    abort(
      "argument", "`", label, "` is a straight line that is not the basis at any of its ",
      "variables, so it may have been scaled or changed.\n",
      "Put the spline term itself in the formula."
    )
  }
  NULL
}

# A line made before the fit passes if it is the basis at a column of the data, or if its
# points reach from one boundary knot to the other.
is_stored_line <- function(whole, basis, term, source) {
  values <- if (has_term_shape(whole, term)) whole else basis
  columns <- if (is.list(source$data)) source$data
  gaps <- range(recover_points(values, term), na.rm = TRUE) - term$boundary
  all(abs(gaps) <= rounding_tolerance(max(abs(term$boundary)))) ||
    any(vapply(columns, is_term_at, NA, values = values, term = term))
}
