# What a fitted model keeps of its terms and its rows. It needs terms() with "predvars", and coef();
# model.frame() and its data help.

# The term's points on the model's rows, or NULL if they are lost.
fitted_points <- function(found, source) {
  columns <- source$frame[[found$label]]
  points <- if (!is.null(source$bases[[found$label]])) {
    columns
  } else if (!is.null(found$points)) {
    found$points
  } else if (is_drop_in(found$term) && is.null(found$mixing) && is.matrix(columns)) {
    recover_points(columns, found$term)
  } else if (!is.null(found$variable)) {
    all <- in_model_data(found$variable, source)
    rows <- if (is.data.frame(source$data)) match(row.names(source$frame), row.names(source$data))
    if (length(rows) > 0L && !anyNA(rows)) all[rows] else all
  }
  points <- if (is.numeric(unclass(points)) && NCOL(points) == 1L) as_numbers(points, "x")
  points[is.finite(points)]
}

# Those of the rows that have weight, or NULL if they are no longer the fitted ones.
weighted_points <- function(model, source, points) {
  if (has_fitted_rows(model, source)) {
    weights <- row_weights(model, source)
    if (length(weights) == length(points)) points[weights > 0] else points
  }
}

# The prior weights of the rows of the frame.
row_weights <- function(model, source) {
  weights <- if (is.list(model)) model[["prior.weights"]]
  if (is.null(weights)) weights <- source$frame[["(weights)"]]
  if (is.null(weights) && is.list(model)) weights <- model[["weights"]]
  if (!is.numeric(weights) || length(weights) != NROW(source$frame)) {
    weights <- rep.int(1, NROW(source$frame))
  }
  # A glm has multiplied in the trials of cbind(successes, failures), but a mixed model has not.
  has_trials <- inherits(model, c("merMod", "glmmTMB")) && NCOL(source$frame[[1L]]) == 2L
  as.double(if (has_trials) weights * rowSums(source$frame[[1L]]) else weights)
}

# A model that keeps no frame has it formed again, from data that may have changed. They have not if
# its columns can still give the model's linear predictor.
has_fitted_rows <- function(model, source) {
  frame <- source$frame
  if (is.null(frame) || !is.list(model) || is_whole_model(model) || inherits(model, "fixest") ||
        any(vapply(unclass(model)[c("model", "frame", "data")], is.data.frame, NA))) {
    return(!is.null(frame))
  }
  gives_predictor(frame, model)
}

gives_predictor <- function(frame, model) {
  fitted <- unclass(model)[c("linear.predictors", "fitted.values", "fitted")]
  eta <- Find(is.numeric, fitted)
  if (NROW(eta) != nrow(frame) || NCOL(eta) > 1L) {
    return(is.null(eta) || NROW(eta) == nrow(frame))
  }
  columns <- try_quietly(model.matrix(attr(frame, "terms"), frame, model[["contrasts"]]))
  coef <- try_quietly(coef(model))
  offset <- stats::model.offset(frame)
  if (!is.null(columns) && ncol(columns) == length(coef) && !inherits(model, "coxph")) {
    columns <- columns %*% replace(coef, is.na(coef), 0)
    return(max(abs(less_offset(c(eta), offset) - columns)) <= 1e-6 * max(abs(eta)))
  }
  !is.null(columns) &&
    max(abs(qr.resid(qr.default(cbind(1, columns, offset)), c(eta)))) <= 1e-6 * max(abs(eta))
}

# A model's variables, as typed and as stored for prediction, and the bases among them.
model_variables <- function(model, source = model_source(model)) {
  terms <- source$terms
  typed <- as.list(attr(terms, "variables"))[-1L]
  calls <- lapply(as.list(attr(terms, "predvars"))[-1L], without_as_is)
  labels <- names(attr(terms, "dataClasses"))[seq_along(typed)]
  if (length(labels) == 0L || anyNA(labels)) labels <- vapply(typed, deparse1, character(1L))
  bases <- Map(term_basis, calls, labels, MoreArgs = list(source = source))
  list(
    terms = terms, pattern = matrix(attr(terms, "factors") > 0L, length(typed)),
    typed = typed, calls = calls, labels = labels, source = source, bases = bases,
    is_spline = vapply(bases, is_basis, NA)
  )
}

# What changes a term changes all its rows, so these many show it.
most_checked_rows <- 2000L

# One of those bases, checked against the model's columns, as a list:
#   label          as the formula has it
#   variable       the expression that gives its points, or NULL if that is not known
#   term, axis, has_straight_ends   its basis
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
  foreign <- attr(basis, "foreign_columns")
  is_stored <- is_outline || !is.null(foreign) || has_fitted_knots(call)
  variable <- if (is_stored) {
    typed[[points_position(typed)]]
  } else {
    checked_variable(typed, basis, term, source, label)
  }
  columns <- source$frame[[label]]
  mixing <- if (!is.null(foreign)) {
    fitted_mixing(foreign, term, label)
  } else if (is_stored && !is_outline) {
    column_mixing(call, basis, term, source$env, label)
  }
  if (!is_outline && is.null(foreign) && is_drop_in(term) && !is.null(columns)) {
    many <- NROW(columns) > most_checked_rows
    some <- if (many) take_rows(columns, even_sample(NROW(columns), most_checked_rows)) else columns
    check_columns(some, term, mixing, label)
  }
  axis <- Find(Negate(is.null), list(basis_axis(basis), basis_axis(columns), axis_of(columns)))
  if (is.null(axis)) {
    candidates <- if (is.null(variable)) as.list(typed)[-1L] else list(variable)
    axis <- data_axis(candidates, term$boundary, source)
  }
  list(
    label = label, variable = variable, term = term, mixing = mixing, axis = axis,
    has_straight_ends = has_straight_ends(basis)
  )
}

# A model's `terms`, with "predvars", and its `frame` and `data`. Those two are fetched when first
# needed, and are NULL if they are gone. The frame of a whole model has points in place of those
# `bases` that it never formed.
model_source <- function(model) {
  if (inherits(model, "fixest")) {
    return(fixest_source(model))
  }
  terms <- if (is.object(model)) attempt(stats::terms(model))
  if (!inherits(terms, "terms")) {
    abort_argument("x", "a fitted model, a basis or another kind of spline", model, "type")
  }
  if (inherits(model, "rms")) terms <- rms_terms(model, terms)
  if (is.null(attr(terms, "predvars"))) {
    abort(
      "type", "This ", class(model)[1L],
      " model does not keep the knots of its terms, so its curves cannot be read."
    )
  }
  is_ours <- is_whole_model(model)
  env <- environment(terms)
  source <- list2env(list(terms = terms, env = env, bases = if (is_ours) model$layout$bases))
  delayedAssign("frame", assign.env = source, {
    frame <- if (is_ours) {
      model[["frame"]]
    } else if (inherits(model, c("lme", "gls"))) {
      try_quietly(stats::model.frame(terms, nlme::getData(model), drop.unused.levels = TRUE))
    } else {
      try_quietly(stats::model.frame(model))
    }
    if (is.data.frame(frame)) frame
  })
  delayedAssign("data", assign.env = source, try_quietly({
    kept <- if (is.list(model)) model[["data"]]
    if (is.null(kept)) eval(stats::getCall(model)$data, env) else kept
  }))
  source
}

in_model_data <- function(expression, source) try_quietly(eval(expression, source$data, source$env))
