# The basis of a model's variable, from the call that was stored for prediction or from its columns.

# Did makepredictcall() write the knots into this call?
has_fitted_knots <- function(call) {
  is.call(call) && all(c("knots", "Boundary.knots", "intercept") %in% names(call)) &&
    !is.language(call[["Boundary.knots"]])
}

# A basis with the fitted knots; or the error that its call gave; or else anything. The call stored
# for prediction gives one without the data.
term_basis <- function(call, label, source) {
  if (!is.null(source$bases[[label]])) {
    return(source$bases[[label]])
  }
  foreign <- attempt(foreign_basis(call, source$env))
  if (!is.null(foreign)) {
    return(foreign)
  }
  if (has_fitted_knots(call)) {
    return(attempt(evaluate_stored(call, trial_points(call), source$env)))
  }
  basis_from_data(call, label, source)
}

basis_from_data <- function(call, label, source) {
  columns <- source$frame[[label]]
  guarded <- is.call(call) && identical(call[[1L]], knot_guard)
  # `subset` strips a column of its attributes, and some models keep no frame.
  lost <- is.null(columns) || (is.matrix(columns) && !is.object(columns))
  basis <- if (lost && is.call(call)) attempt(eval(call, source$data, source$env))
  if (inherits(basis, "error") && (guarded || any(all.names(call) %in% basis_families))) {
    return(basis)
  }
  if (!inherits(basis, "bsplinec_basis")) basis <- columns
  if (guarded && is_basis(basis) && !identical(term_knots(term_of(basis)), call[[3L]])) {
    abort(
      "argument", "The data have changed since the model was fitted, and with them the ",
      "knots of `", label, "`.\nFit the model again."
    )
  }
  basis
}

trial_points <- function(call) {
  ends <- call[["Boundary.knots"]]
  numbers <- as_numbers(ends, "Boundary.knots")
  on_axis(seq(numbers[1L], numbers[2L], length.out = 12L), axis_of(ends))
}

evaluate_stored <- function(call, points, env) {
  # splines keeps the first argument, whichever that was.
  if (names(call)[2L] %in% c(names(formals(bs)), "")) names(call)[2L] <- ""
  call[[2L]] <- points
  head <- call[[1L]]
  unattached <- is.name(head) && !exists(as.character(head), env, mode = "function")
  eval(call, if (unattached) topenv() else env)
}

# A plain basis records no dates, so only the data can tell of them.
data_axis <- function(expressions, boundary, source) {
  for (expression in expressions) {
    values <- in_model_data(expression, source)
    if (!is.null(axis_of(values))) {
      points <- as_numbers(values, "x")
      if (any(points >= boundary[1L] & points <= boundary[2L], na.rm = TRUE)) {
        return(axis_of(values))
      }
    }
  }
  NULL
}
