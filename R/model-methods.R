# The methods that all whole models share. Other packages pass their own arguments to these, so
# their dots stay open.

as_digits <- function(digits) {
  if (!is_count(digits) || digits < 1 || digits > 22) {
    abort_argument("digits", "a whole number from 1 to 22", digits)
  }
  digits
}

#' @rdname predict.spline_lm
#' @export
vcov.spline_lm <- function(object, complete = TRUE, dispersion = NULL, ...) {
  heed_dots(...)
  if ("type" %in% dots_names(...) && !is_called_by_client()) {
    warn("The argument `type` is ignored.\n", argument_words[["sandwich"]])
  }
  aliased <- is.na(check_model(object)$coefficients)
  covariance <- model_dispersion(object, dispersion) * unscaled_covariance(object)
  stats::.vcov.aliased(aliased, covariance, as_flag(complete, "complete"))
}

#' @rdname predict.spline_lm
#' @export
confint.spline_lm <- function(object, parm, level = 0.95, ...) {
  heed_dots(...)
  names <- as.character(names(coef(object)))
  chosen <- seq_along(names)
  if (!missing(parm)) chosen <- chosen_positions(parm, names, "parm", "coefficients")
  reach <- t_quantile(level, if (is_glm(object)) Inf else object$df.residual)
  errors <- sqrt(model_dispersion(check_model(object)) * unscaled_diagonal(object))
  margins <- replace(rep(NA_real_, length(names)), kept_columns(object), reach * errors)
  interval_table(coef(object)[chosen], margins[chosen], names[chosen], level)
}

#' @export
deviance.spline_lm <- function(object, ...) {
  heed_dots(...)
  object$deviance
}

#' @export
nobs.spline_lm <- function(object, ...) {
  heed_dots(...)
  object$nobs
}

#' @importFrom stats model.frame
#' @export
model.frame.spline_lm <- function(formula, ...) {
  heed_dots(...)
  # add1() and its like give a model's class to a bare call and terms.
  if (is.null(.subset2(formula, "coefficients"))) {
    return(NextMethod())
  }
  if (!any(c("data", "subset", "na.action") %in% names(list(...)))) {
    kept <- .subset2(check_model_has_rows(formula, "Give `data`."), "model")
    return(if (is.null(kept)) cached_part(formula, "model", expand_bases(formula$frame)) else kept)
  }
  if (is.null(list(...)[["data"]])) check_model_has_rows(formula, "Give `data`.")
  recipe <- structure(unclass(check_model(formula))[c("call", "terms", "xlevels")], class = "lm")
  # The stored call would give a term with straight ends its outer pieces.
  straight <- Filter(has_straight_ends, formula$layout$bases)
  for (i in match(names(straight), variable_names(formula))) {
    call <- attr(recipe$terms, "predvars")[[i + 1L]]
    basis <- straight[[variable_names(formula)[i]]]
    attr(recipe$terms, "predvars")[[i + 1L]] <-
      as.call(list(basis_columns, basis, call[[points_position(call)]]))
  }
  frame <- in_formula(model.frame(recipe, ...))
  attr(attr(frame, "terms"), "predvars") <- attr(formula$terms, "predvars")
  frame
}

#' @importFrom stats model.matrix
#' @export
model.matrix.spline_lm <- function(object, ..., newdata = NULL) {
  if (!is.null(newdata)) {
    heed_dots(...)
    return(new_model_matrix(check_model(object, FALSE), newdata))
  }
  if (identical(dots_names(...), "") && !is_called_by_client()) {
    warn("An argument with no name is ignored.\nFor other rows, write `newdata = `.")
  }
  if (!is.null(object[["x"]])) {
    heed_dots(...)
    return(object[["x"]])
  }
  frame <- model.frame(object, ...)
  check_square_fits(max(lengths(object$xlevels), 0L))
  names(frame)[seq_along(variable_names(object))] <- variable_names(object)
  attr(frame, "terms") <- terms <- terms_by_name(object)
  in_formula(within_memory(stats::model.matrix.default(terms, frame, object$contrasts)))
}

#' @importFrom stats update
#' @export
update.spline_lm <- function(object, ...) {
  check_can_update(object)
  NextMethod()
}

check_can_update <- function(model) {
  if (is.null(check_model(model)[["response_sums"]])) {
    check_model_has_rows(model, "Make new chunks, and fit those.")
  }
  model
}

# Wald tests of the coefficients that are not aliased.
coefficient_table <- function(model, unscaled = NULL, dispersion = model_dispersion(model),
                              is_known = has_fixed_dispersion(model)) {
  variances <- if (is.null(unscaled)) unscaled_diagonal(model) else diag(unscaled, names = FALSE)
  df <- if (is_known) Inf else model$df.residual
  coefficient_tests(model$coefficients[kept_columns(model)], sqrt(dispersion * variances), df)
}

# Of a least-squares fit, for `n` of its rows.
linear_log_lik <- function(model, n = model$nobs) {
  log_weights <- if (has_rows(model)) {
    sum(log(as.double(model$weights[model$weights > 0])))
  } else {
    model$sum_log_weights
  }
  gaussian_log_lik(n, model$deviance, log_weights)
}

#' @evalNamespace s3_methods(c("lm", "spline_lm", "spline_gam"), "model_totals", "response_totals")
model_totals <- function(model) {
  if (inherits(model, "mlm")) abort_argument("...", "fits or models of one response", model, "type")
  family <- model[["family"]]
  list(
    sums = if (is_chunked(model)) chunk_response_sums(model) else response_sums(model),
    misfit = if (has_estimated_theta(model)) -2 * c(logLik(model)),
    family = if (has_estimated_theta(model)) "negative binomial" else family$family[1L],
    known = if (!is.null(family)) known_dispersion(family),
    dispersion = if (is_glm(model)) suppressWarnings(model_dispersion(model))
  )
}

response_sums <- function(model) {
  slopes <- if (is_glm(model)) model$family$mu.eta(model$linear.predictors) else 1
  weights <- if (is_glm(model)) model$prior.weights else model$weights
  if (is.null(weights)) weights <- rep(1, length(model$residuals))
  y <- (model$fitted.values + model$residuals * slopes)[weights > 0]
  weights <- weights[weights > 0]
  c(length(y), sum(log(weights)), squares_of(y, weights, TRUE))
}

# Chunks know the response's sum of squares only about an intercept.
chunk_response_sums <- function(model) {
  if (!is.null(model[["response_sums"]])) {
    return(model$response_sums)
  }
  squares <- if (!has_intercept(model) || !is.null(attr(model$terms, "offset"))) {
    NA
  } else if (is_penalised(model)) {
    model$null.deviance
  } else {
    model$deviance + explained_squares(model, TRUE)
  }
  c(model$nobs, model$sum_log_weights, squares)
}

# anova() of models that R's own method could not compare.
compare_models <- function(models, test, scale, dispersion) {
  known <- c(
    if (!missing(scale)) list(scale = scale),
    if (!missing(dispersion)) list(dispersion = dispersion)
  )
  known <- unlist(
    Map(function(x, name) if (!is.null(x)) as_number(x, name, 0), known, names(known))
  )
  test <- if (missing(test) || is.null(test)) {
    NA
  } else if (!isFALSE(test)) {
    as_choice(test, c("F", "Chisq", "LRT", "Cp", "none"), "test")
  }
  test_in_turn(models, c(unname(known), 0)[1L], if (!identical(test, "none")) test)
}

# Is the scale estimated from residuals that are no larger than the rounding of the fitted values?
leaves_only_rounding <- function(model) {
  if (has_fixed_dispersion(model) || !has_rows(model)) {
    return(FALSE)
  }
  weights <- if (is_glm(model)) model$prior.weights else model$weights
  used <- if (is.null(weights)) TRUE else weights > 0
  slopes <- if (is_glm(model)) model$family$mu.eta(model$linear.predictors) else 1
  max(
    abs(model$residuals * slopes)[used]
  ) <= rounding_tolerance(max(abs(model$fitted.values[used])))
}

# A printed summary gives one line to a factor with more coefficients than this.
most_printed_levels <- 100L

# The names of the coefficients of each such term, by its label.
crowded_terms <- function(model) {
  counts <- tabulate(model$assign, length(term_labels(model)))
  terms <- which(counts > most_printed_levels)
  members <- if (length(terms) > 0L) term_members(model$terms)
  terms <- Filter(function(term) all(members[[term]] %in% names(model$contrasts)), terms)
  names <- lapply(terms, function(term) names(model$coefficients)[model$assign == term])
  stats::setNames(names, term_labels(model)[terms])
}

print_crowded <- function(crowded) {
  for (label in names(crowded)) {
    cat(
      "`", label, "` has ", show_count(length(crowded[[label]])),
      " coefficients, which coef() shows.\n", sep = ""
    )
  }
}
