# The dense parts of a whole model, which are formed when they are first read.
#
# `qr` and `model` are NULL in the list itself, and `effects` has only its first `rank`. A
# wide model's `R` and `effects` are NULL too.

#' @export
`$.spline_lm` <- function(x, name) {
  value <- .subset2(x, name)
  if (is.null(value) || name == "effects") deferred_field(x, name, exact = FALSE) else value
}

#' @export
`[[.spline_lm` <- function(x, i, ..., exact = TRUE) {
  value <- .subset2(x, i, ..., exact = exact)
  is_name <- is.character(i) && length(i) == 1L
  may_be_deferred <- is_name && (is.null(value) || !exact || i == "effects")
  if (may_be_deferred) deferred_field(x, i, exact) else value
}

deferred_field <- function(model, name, exact) {
  model <- upgrade_model(model)
  if (!exact) name <- c(names(model)[pmatch(name, names(model), 0L)], name)[1L]
  value <- .subset2(model, name)
  if (is_chunked(model)) {
    per_row <- c("residuals", "fitted.values", "fitted", "resid", if (is_glm(model)) "effects")
    if (name %in% per_row) check_model_has_rows(model)
    return(if (name == "qr" && is.null(value)) triangle_qr(model) else value)
  }
  is_deferred <- switch(name,
    qr = ,
    R = ,
    model = is.null(value) && name %in% names(model),
    effects = name %in% names(model) && is.null(names(value)),
    FALSE
  )
  if (is_deferred && has_rows(model)) dense_part(model, name) else value
}

dense_part <- function(model, name) {
  cached_part(model, name, switch(name,
    model = expand_bases(model$frame),
    qr = dense_qr(model),
    R = wide_triangle(model),
    effects = dense_effects(model)
  ))
}

# The columns are put in the fit's own order, so the two cannot disagree on what is aliased.
dense_qr <- function(model) {
  if (length(model$pivot) == 0L) {
    return(NULL)
  }
  if (as.double(row_count(model)) * length(model$pivot) > max_rows) {
    abort("limit", "R's QR decomposition holds at most 2^31 - 1 numbers, and this model has more.")
  }
  whole <- model.matrix(model)
  columns <- weighted_rows(whole, model$weights)
  if (is.unsorted(model$pivot)) columns <- columns[, model$pivot, drop = FALSE]
  kept <- if (!is_glm(model) && !any(model$weights == 0)) attributes(whole)
  attributes(columns)[c("assign", "contrasts")] <- list(kept$assign, kept$contrasts)
  as_model_qr(qr.default(columns, tol = 0), model)
}

as_model_qr <- function(decomposition, model) {
  parts <- list(
    qr = decomposition$qr, qraux = decomposition$qraux, pivot = model$pivot,
    tol = aliasing_tolerance(model), rank = model$rank
  )
  structure(if (is_glm(model)) parts[c("qr", "rank", "qraux", "pivot", "tol")] else parts,
            class = "qr")
}

# The QR of the triangle alone, whose Q is the identity. Its height is not the model's.
triangle_qr <- function(model) {
  if (is_wide(model)) check_model_has_rows(model, "With its wide factor, this would need them.")
  width <- length(model$pivot)
  triangle <- rbind(model$R, matrix(0, width - model$rank, width))
  colnames(triangle) <- names(model$coefficients)[model$pivot]
  as_model_qr(list(qr = triangle, qraux = numeric(width)), model)
}

# Q'z for the response z of the last least-squares step.
dense_effects <- function(model) {
  decomposition <- dense_part(model, "qr")
  if (is.null(decomposition)) {
    return(NULL)
  }
  if (nrow(decomposition$qr) < model$rank) abort_damaged()
  response <- if (is_glm(model)) last_working_response(model) else model$frame[[1L]]
  response <- less_offset(as_numbers(response, "the response"), model$offset)
  effects <- qr.qty(decomposition, weighted_rows(response, unname(model$weights)))
  names <- names(model$coefficients)[kept_columns(model)]
  stats::setNames(effects, c(names, character(length(effects) - model$rank)))
}

# z = eta + (y - mu) / mu'(eta), where the last step began.
last_working_response <- function(model) {
  if (is.null(model[["last_start"]])) {
    return(model$linear.predictors + model$residuals)
  }
  problem <- glm_problem(model)
  eta <- design_product(problem$source$design, model$last_start, model$offset)
  eta + working_values(problem$source, problem$family, eta, "residual")$residual
}

# The model as a plain lm or glm with the QR of its triangle, which is all that R's code for
# summaries, aliases and contrasts reads.
as_stats_model <- function(model, qr = triangle_qr(model)) {
  fields <- unclass(upgrade_model(model))
  fields$qr <- qr
  structure(fields, class = c(if (is_glm(model)) "glm", "lm"))
}

# The same with its dense parts, if it has rows.
as_plain_model <- function(model) {
  plain <- as_stats_model(model, model$qr)
  if (has_rows(model)) for (name in c("model", "effects")) plain[[name]] <- model[[name]]
  if (has_estimated_theta(model)) class(plain) <- c("negbin", class(plain))
  plain
}

# The triangle of a wide model, for what only R's own code does.
wide_triangle <- function(model) {
  design <- fitted_design(model)
  design$absorbed <- NULL
  check_square_fits(design$map$width)
  response <- list(y = numeric(design$n), prior = unname(model$weights))
  source <- new_source(design_columns(design, model$pivot), response)
  state <- visit(source, least_squares, NULL, "gram")
  factor <- factor_step(source, least_squares, state, aliasing_tolerance(model))
  if (!is.unsorted(factor$pivot) && factor$rank == model$rank) {
    return(factor$R)
  }
  whole <- rbind(factor$R[, order(factor$pivot)], matrix(0, model$rank, length(model$pivot)))
  qr.R(qr.default(whole, tol = 0))[seq_len(model$rank), , drop = FALSE]
}
