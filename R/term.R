# Finds a spline term, and its coefficients, in a fitted model. A model needs
# terms() with "predvars", and coef(); model.frame() and its data help.

#' @rdname as_bspline
#' @export
as_bspline.default <- function(x, term = NULL, ...) { # nolint: object_name.
  terms <- if (is.object(x)) {
    tryCatch(stats::terms(x), error = function(condition) NULL)
  }
  if (is.null(attr(terms, "predvars"))) {
    abort_argument(
      "x", "a fitted model, a basis or another kind of spline", x, "type"
    )
  }
  reject_dots(...)
  found <- find_model_term(x, terms, term)
  coef <- term_coefficients(x, found$names, found$label)
  estimated_curve(found, coef, term_covariances(x, found$names, coef), interval_df(x))
}

# One spline term of a model, as read_model_term() gives it, with the `names` of its coefficients.
find_model_term <- function(model, terms, wanted) {
  variables <- model_variables(model, terms)
  index <- choose_term(wanted, variables$labels, variables$typed, variables$is_spline)
  name <- main_effect_name(attr(terms, "factors"), index, variables$labels[index])
  found <- read_model_term(variables, index)
  width <- term_width(found$term)
  c(found, list(names = if (width == 1L) name else paste0(name, seq_len(width))))
}

# A model's variables, as typed and as stored for prediction, and the bases among them.
model_variables <- function(model, terms) {
  typed <- as.list(attr(terms, "variables"))[-1L]
  calls <- lapply(as.list(attr(terms, "predvars"))[-1L], without_as_is)
  labels <- names(attr(terms, "dataClasses"))[seq_along(typed)]
  if (length(labels) == 0L || anyNA(labels)) labels <- vapply(typed, deparse1, character(1L))
  source <- model_source(model, environment(terms))
  bases <- Map(term_basis, calls, labels, MoreArgs = list(source = source))
  list(
    typed = typed, calls = calls, labels = labels, source = source, bases = bases,
    is_spline = vapply(bases, is_basis, NA)
  )
}

# One of those bases, checked against the model's columns, as a list:
#   label          as the formula has it
#   variable       the expression that gives its points, or NULL if that is not known
#   term, axis     its basis
#   mixing         NULL if the model's columns are that basis; else the matrix
#                  that makes them from its columns and a last column of ones
read_model_term <- function(variables, index) {
  source <- variables$source
  label <- variables$labels[index]
  call <- variables$calls[[index]]
  typed <- without_as_is(variables$typed[[index]])
  basis <- variables$bases[[index]]
  term <- term_of(basis)
  is_outline <- !is.null(source$bases[[label]])
  is_stored <- is_outline || has_fitted_knots(call)
  variable <- if (is_stored) {
    typed[[points_position(typed)]]
  } else {
    checked_variable(typed, basis, term, source, label)
  }
  columns <- source$frame[[label]]
  mixing <- if (is_stored && !is_outline) column_mixing(call, basis, term, source$env, label)
  if (!is_outline && is_drop_in(term) && !is.null(columns)) {
    check_columns(columns, term, mixing, label)
  }
  axis <- Find(Negate(is.null), list(basis_axis(basis), basis_axis(columns), axis_of(columns)))
  if (is.null(axis)) {
    candidates <- if (is.null(variable)) as.list(typed)[-1L] else list(variable)
    axis <- data_axis(candidates, term$boundary, source)
  }
  list(label = label, variable = variable, term = term, mixing = mixing, axis = axis)
}

# The curve is linear in `coef`, which may be a matrix with one curve a column.
model_term_curve <- function(found, coef) {
  if (is.null(found$mixing)) {
    return(term_curve(found$term, coef, found$axis))
  }
  mixed <- found$mixing %*% coef
  last <- nrow(mixed)
  on_basis <- if (is.matrix(coef)) mixed[-last, , drop = FALSE] else mixed[-last]
  s <- term_curve(found$term, on_basis, found$axis)
  s$coef <- s$coef + rep(unname(mixed[last, ]), each = NROW(s$coef))
  s
}

# A model's frame and data, each fetched when first needed, or NULL if it is gone. The frame
# of a spline_lm has points in place of those `bases` that it never formed.
model_source <- function(model, env) {
  is_ours <- inherits(model, "spline_lm")
  source <- list2env(list(env = env, bases = if (is_ours) model$layout$bases))
  delayedAssign("frame", assign.env = source, {
    frame <- if (is_ours) model[["frame"]] else try_quietly(stats::model.frame(model))
    if (is.data.frame(frame)) frame
  })
  delayedAssign("data", assign.env = source, try_quietly({
    kept <- if (is.list(model)) model[["data"]]
    if (is.null(kept)) eval(stats::getCall(model)$data, env) else kept
  }))
  source
}

in_model_data <- function(expression, source) try_quietly(eval(expression, source$data, source$env))

without_as_is <- function(call) {
  if (is.call(call) && identical(call[[1L]], quote(I))) without_as_is(call[[2L]]) else call
}

# Did makepredictcall() write the knots into this call?
has_fitted_knots <- function(call) {
  is.call(call) && all(c("knots", "Boundary.knots", "intercept") %in% names(call)) &&
    !is.language(call[["Boundary.knots"]])
}

# A basis with the fitted knots, or else anything. The call stored for
# prediction gives one without the data.
term_basis <- function(call, label, source) {
  if (!is.null(source$bases[[label]])) {
    return(source$bases[[label]])
  }
  if (has_fitted_knots(call)) {
    return(try_quietly(evaluate_stored(call, trial_points(call), source$env)))
  }
  columns <- source$frame[[label]]
  guarded <- is.call(call) && identical(call[[1L]], knot_guard)
  # `subset` strips a column of its attributes, and some models keep no frame.
  lost <- is.null(columns) || (is.matrix(columns) && !is.object(columns))
  basis <- if (lost && is.call(call)) in_model_data(call, source)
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

main_effect_name <- function(factors, variable, label) {
  uses <- if (is.matrix(factors)) colnames(factors)[factors[variable, ] > 0]
  if (length(uses) == 0L) abort("argument", "`", label, "` is not a predictor of the model.")
  if (length(uses) > 1L || sum(factors[, uses] > 0) > 1L) {
    abort(
      "argument", "`", label, "` is part of an interaction, so it has ",
      "no single curve.\nGive as_bspline() the basis and the coefficients that ",
      "you want."
    )
  }
  uses
}

choose_term <- function(term, labels, variables, is_spline, name = "term") {
  if (!any(is_spline)) abort("argument", "The model has no spline term.")
  matches <- is_spline
  if (!is.null(term)) {
    if (!is.character(term) || length(term) != 1L || is.na(term)) {
      abort_argument("term", "one string", term)
    }
    squeeze <- function(text) gsub("[[:space:]]", "", text)
    matches <- is_spline & squeeze(labels) == squeeze(term)
    if (!any(matches)) {
      matches <- is_spline & vapply(variables, function(v) term %in% all.vars(v), NA)
    }
  }
  if (sum(matches) != 1L) {
    abort(
      "argument", "`", name, "` must name one of the model's spline terms, but it is ",
      show_value(term), ".\nThey are ",
      paste0("\"", labels[is_spline], "\"", collapse = ", "), "."
    )
  }
  which(matches)
}
