# Finds a spline term, and its coefficients, in a fitted model. A model needs
# terms() with "predvars", and coef(); model.frame() and its data help.

#' @rdname as_bspline
#' @export
as_bspline.default <- function(x, term = NULL, ref = NULL, at = NULL, # nolint: object_name.
                               versus = NULL, vcov = NULL, ...) {
  source <- model_source(x)
  reject_dots(...)
  variables <- model_variables(x, source)
  smooths <- model_smooths(x, term, variables)
  if (length(smooths) > 0L) {
    if (!is.null(at) || !is.null(versus)) {
      abort("argument", "A smooth of mgcv is one curve, so it takes no `at` or `versus`.")
    }
    found <- read_smooth(x, smooths, term)
    settings <- list(mixings = list(found$mixing))
    if (!is.null(ref)) warn_of_partial_effect(found$label, found$others)
  } else {
    index <- choose_spline(term, variables)
    found <- read_model_term(variables, index)
    settings <- setting_mixings(x, variables, found, index, at, versus, !is.null(ref))
  }
  points <- fitted_points(found, source)
  description <- term_description(x, found, source, points)
  description$setting <- settings$labels
  description$is_difference <- !is.null(versus)
  description$ref <- as_reference(ref, found, description, weighted_points(x, source, points))
  is_contrast <- !is.null(ref) || !is.null(at) || !is.null(versus)
  estimates <- term_estimates(x, settings$chosen, settings$mixings, found$label, vcov, is_contrast)
  estimated_curve(found, settings$mixings, estimates, description)
}

choose_spline <- function(term, variables) {
  failed <- Filter(
    function(basis) inherits(basis, "error"), stats::setNames(variables$bases, variables$labels)
  )
  is_meant <- length(failed) > 0L && (!any(variables$is_spline) ||
    is_string(term) &&
      length(matching_terms(term, names(failed), lapply(names(failed), label_code))) > 0L)
  if (is_meant) {
    abort(
      "argument", "`", names(failed)[1L], "` could not be evaluated again: ",
      conditionMessage(failed[[1L]])
    )
  }
  index <- choose_term(term, variables$labels, variables$typed, variables$is_spline)
  if (!any(variables$pattern[index, ])) {
    abort("argument", "`", variables$labels[index], "` is not a predictor of the model.")
  }
  index
}

#' @rdname as_bspline
#' @export
as_bspline.spline_gam <- function(x, ..., unconditional = FALSE) { # nolint: object_name.
  s <- as_bspline.default(check_gam(x), ...)
  if (as_flag(unconditional, "unconditional")) {
    lambda_root(x, integer())
    s$estimate$is_unconditional <- TRUE
  }
  s
}

as_reference <- function(ref, found, description, points) {
  if (is.null(ref)) {
    return(NULL)
  }
  if (is.character(ref)) {
    summary <- as_choice(ref, c("median", "mean", "min", "max"), "ref")
    if (length(points) == 0L) {
      abort("argument", "The model's data are gone or have changed, so give `ref` as a number.")
    }
    ref <- switch(summary, median = stats::median, mean = mean, min = min, max = max)(points)
  } else if (is_variable_list(ref)) {
    ref <- term_points(description, ref, name = "ref")
  } else if (is_transformed(found$variable) && is_number(ref)) {
    name <- all.vars(found$variable)[1L]
    warn(
      "`ref` is taken on the scale of `", description$variable, "`.\nFor ", name, " = ",
      format(ref),
      ", give ref = list(", name, " = ", format(ref), ")."
    )
  }
  point <- as_finite_points(ref, "ref", found$axis)
  if (length(point) != 1L) abort_argument("ref", "one point", ref)
  term <- found$term
  if (term$periodic || found$has_straight_ends || (term$family == "ns" && net_order(term) == 0L)) {
    return(point)
  }
  as_inside(point, term$boundary, "ref", "Only a natural or periodic term goes beyond.", found$axis)
}

# A rug shows no more points than this.
most_rug_points <- 1000L

# What the estimate of a term's curve knows besides its covariance:
#   label, variable    the term as the formula has it, and the name of its points or NULL
#   predictor, home    the expression for those points, and where to evaluate it
#   points             some of them, with the least and the greatest
#   ratio              the name of the exponential of a contrast
# as_bspline() adds the `setting`, the `ref`, and whether it `is_difference` of two settings.
term_description <- function(model, found, source, points = fitted_points(found, source)) {
  home <- source$env
  if (!is.null(found$variable)) {
    rows <- max(length(points), 2L)
    is_column <- function(name) NROW(in_model_data(as.name(name), source)) >= rows
    home <- without_rows(found$variable, home, Filter(is_column, all.vars(found$variable)), 1L)
  }
  list(
    label = found$label, predictor = found$variable, home = if (!is.null(found$variable)) home,
    variable = if (!is.null(found$variable)) deparse1(found$variable, backtick = FALSE),
    points = if (length(points) > 0L) {
      unique(c(extent_of(points)[1:2], points[even_sample(length(points), most_rug_points)]))
    },
    ratio = ratio_name(model)
  )
}

# Many kinds of model have no family().
ratio_name <- function(model) {
  if (inherits(model, c("clogit", "lrm", "multinom"))) {
    "Odds ratio"
  } else if (inherits(model, "coxph")) {
    "Hazard ratio"
  } else {
    ratios <- c(logit = "Odds ratio", log = "Ratio")
    unname(ratios[names(ratios) %in% try_quietly(family(model)$link)])
  }
}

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
  if (is.numeric(weights) && length(weights) == NROW(source$frame)) {
    as.double(weights)
  } else {
    rep.int(1, NROW(source$frame))
  }
}

# A model that keeps no frame has it formed again, from data that may have changed. They have not if
# its columns can still give the model's linear predictor.
has_fitted_rows <- function(model, source) {
  frame <- source$frame
  if (is.null(frame) || !is.list(model) || is_whole_model(model) || inherits(model, "fixest") ||
        any(vapply(unclass(model)[c("model", "frame", "data")], is.data.frame, NA))) {
    return(!is.null(frame))
  }
  fitted <- unclass(model)[c("linear.predictors", "fitted.values", "fitted")]
  eta <- Find(is.numeric, fitted)
  if (NROW(eta) != nrow(frame) || NCOL(eta) > 1L) {
    return(is.null(eta) || NROW(eta) == nrow(frame))
  }
  columns <- try_quietly(cbind(1, model.matrix(attr(frame, "terms"), frame)))
  columns <- cbind(columns, stats::model.offset(frame))
  !is.null(columns) && max(abs(qr.resid(qr.default(columns), c(eta)))) <= 1e-6 * max(abs(eta))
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

# The curve is linear in `coef`, which may be a matrix with one curve a column.
model_term_curve <- function(found, coef) {
  mixed <- found$mixing %*% coef
  last <- nrow(mixed)
  on_basis <- if (is.matrix(coef)) mixed[-last, , drop = FALSE] else mixed[-last]
  s <- term_curve(found$term, on_basis, found$axis)
  s$coef <- s$coef + rep(unname(mixed[last, ]), each = NROW(s$coef))
  if (found$has_straight_ends) s$natural <- TRUE
  s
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

choose_term <- function(term, labels, variables, is_spline, name = "term") {
  if (!any(is_spline)) abort("argument", "The model has no spline term.")
  if (!is.null(term) && (!is_string(term) || is.na(term))) {
    abort_argument("term", "one string", term)
  }
  found <- which(is_spline)
  if (!is.null(term)) found <- found[matching_terms(term, labels[found], variables[found])]
  if (length(found) != 1L) {
    abort(
      "argument", "`", name, "` must name one of the model's spline terms, but it is ",
      show_value(term), ".\nThey are ",
      paste0("\"", labels[is_spline], "\"", collapse = ", "), "."
    )
  }
  found
}
