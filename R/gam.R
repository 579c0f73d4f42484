#' Additive models, whose smoothness the data choose
#'
#' Fits the model of [spline_glm()] with a penalty on each spline term, so that you need not
#' choose its `df`. It minimises
#' \deqn{\mathrm{deviance} + \sum_j \lambda_j \int f_j''(x)^2 \, dx.}{deviance + sum_j
#' lambda_j * integral of f_j''(x)^2.}
#' A large `lambda` leaves a straight line. Its units are those of [spline_fit()], and the
#' integral is that of [spline_penalty()].
#'
#' @section Terms:
#' * `bs(x)`, `ns(x)` and the like, with neither `df` nor `knots`, start with about 20
#'   B-splines, or 8 in a product. A basis that limits the fit grows, to at most 640.
#' * `bs(x, df = 10)` keeps its basis, and is penalised too. A term of degree 0 or 1 is not.
#' * `g + bs(x):g` is a curve for each level of a factor, with one `lambda` for all of them.
#'   In `bs(x) * g`, the differences from the first level's curve have a `lambda` of their own.
#' * `bs(x):bs(z)` has a `lambda` along each variable, for the integral of that squared second
#'   derivative over the rectangle. Write `bs(x) * bs(z)` for a whole surface.
#'
#' A straight part that other terms repeat, as in `bs(x) + x`, is aliased as in [glm()].
#'
#' @section Method:
#' Each step of reweighted least squares chooses `lambda` by restricted maximum likelihood (REML)
#' for that step's linear model. For a Gaussian model that is REML itself. Where the data are
#' few, as events are, it also allows for the change in the weights, as Laplace's approximation
#' does. REML can have several minima, and the search may end at another than mgcv's.
#'
#' Standard errors are Bayesian, from \eqn{(X'WX + S)^{-1}}{(X'WX + S)^-1} for the whole penalty
#' \eqn{S}, and take `lambda` as known. A band covers the true curve at its level on average over
#' `x`, and not at each point.
#'
#' @inheritParams spline_lm
#' @param formula A formula with a response, or for a Gaussian model a chunk from
#'   `spline_chunk(formula, data)`.
#' @param lambda `"reml"`, or numbers that are 0 or more: one for all the penalties, one for each
#'   in order, or some by the name of their term or variable. `NA` and those left out are
#'   chosen, and 0 is no penalty.
#' @param control List of the arguments of [glm.control()], where `maxit` is 100 by default.
#' @return A `spline_gam`, with the main fields of a `glm`, and `lambda` and `edf` (the effective
#'   degrees of freedom) named by term. It is not a `glm`, because methods for those would
#'   leave out the penalty; [summary.spline_gam()] lists its own.
#' @section Errors:
#' Those of [spline_glm()], and `argument` for mgcv's `s()` and `te()`. A warning names the term
#' if it separates the responses, if its `lambda` does not settle, or if its largest basis still
#' limits the fit. See [bsplinec-errors].
#' @references
#' Wood, S. N. (2017). *Generalized Additive Models: An Introduction with R*, second edition.
#' Chapman and Hall/CRC.
#'
#' Wahba, G. (1985). A comparison of GCV and GML for choosing the smoothing parameter in the
#' generalized spline smoothing problem. *The Annals of Statistics* 13, 1378-1402.
#' @concept additive model (GAM)
#' @examples
#' fit <- spline_gam(Ozone ~ bs(Temp) + bs(Wind) + Solar.R, Gamma("log"), airquality)
#' summary(fit)
#' plot(fit)
#' predict(fit, airquality[1:2, ], type = "response", interval = "confidence")
#' @export
spline_gam <- function(formula, family = gaussian, data, weights, subset, na.action, offset,
                       lambda = "reml", control = list(), contrasts = NULL) {
  check_given(missing(formula), "formula")
  call <- match.call()
  if (inherits(formula, "spline_chunk")) {
    return(fit_gam_chunk(formula, call, lambda))
  }
  family <- as_family(family, parent.frame())
  if (is.list(control) && is.null(control[["maxit"]])) control$maxit <- 100
  control <- as_glm_control(control)
  refuse_mgcv_terms(formula, parent.frame())
  frame <- call_frame(call, formula, data, na.action, parent.frame())
  check_has_rows(nrow(frame))
  slots <- penalty_slots(frame)
  lambda <- as_penalty_lambdas(lambda, slots)
  fitting <- fitting_family(family)
  is_linear <- is_least_squares(fitting)
  response <- glm_response(frame, fitting)
  best <- grow_model(frame, slots, lambda, function(frame) {
    source <- new_source(model_design(model_layout(frame, contrasts), frame), response)
    if (!is_linear) source <- with_start(source, fitting)
    fit_penalised(source, fitting, control, frame, slots, lambda)
  })
  fields <- if (is_linear) {
    c(linear_fields(best, linear_response(frame), frame), list(
      linear.predictors = with_row_names(best$eta, frame),
      null.deviance = null_deviance(best$source, fitting, control, best$eta)
    ))
  } else {
    glm_fields(best, best$source, fitting, control, frame, best$estimate$total_edf)
  }
  fit <- new_gam(call, best, slots, family, fields)
  warn_of_gam_faults(fit, best, slots)
  fit
}

refuse_mgcv_terms <- function(formula, caller) {
  if (!inherits(formula, "formula")) formula <- try_quietly(stats::as.formula(formula, caller))
  typed <- try_quietly(attr(stats::terms(formula, allowDotAsName = TRUE), "variables"))
  for (variable in Filter(is.call, as.list(typed))) {
    if (grepl("^(mgcv::)?(s|te|ti|t2)$", deparse1(variable[[1L]]))) {
      abort(
        "argument", "`", deparse1(variable), "` is a term of mgcv.\nWrite bs(x) for s(x), ",
        "g + bs(x):g for s(x, by = g), and bs(x) * bs(z) for te(x, z)."
      )
    }
  }
}

# A lambda for each slot, with NA for those to choose.
as_penalty_lambdas <- function(lambda, slots) {
  labels <- slots$label
  if (identical(lambda, "reml") || length(labels) == 0L && identical(unname(lambda), numeric())) {
    return(rep(NA_real_, length(labels)))
  }
  is_numbers <- (is.numeric(lambda) || is.logical(lambda) && all(is.na(lambda))) &&
    !any(is.nan(lambda), is.infinite(lambda), lambda < 0, na.rm = TRUE)
  if (!is_numbers) abort_argument("lambda", "\"reml\", or numbers that are 0 or more or NA", lambda)
  places <- if (!is.null(names(lambda))) {
    vapply(names(lambda), slot_named, 0L, labels)
  } else if (length(lambda) %in% c(1L, length(labels))) {
    seq_along(labels)
  }
  if (is.null(places) || anyNA(places) || anyDuplicated(places) > 0L) {
    abort(
      "argument", "`lambda` must have a number for each penalty, or name some once each.\n",
      "The model has ", length(labels), ": ", toString(sprintf("`%s`", labels)), "."
    )
  }
  replace(rep(NA_real_, length(labels)), places, as.double(lambda))
}

# The one slot that has this label or, failing that, this variable.
slot_named <- function(name, labels) {
  found <- which(without_spaces(labels) == without_spaces(name))
  has_variable <- function(label) name %in% try_quietly(all.vars(str2lang(label)))
  if (length(found) == 0L) found <- which(vapply(labels, has_variable, NA))
  if (length(found) == 1L) found else NA_integer_
}

without_spaces <- function(text) gsub("[[:space:]]", "", text)

# The fit on one basis, with its `score` and all that it was made from.
fit_penalised <- function(source, family, control, frame, slots, lambda) {
  layout <- source$design[!names(source$design) %in% c("data", "n", "rest", "slots")]
  penalty <- c(model_penalty(frame, layout, slots, lambda), list(
    count = source$count, dispersion = known_dispersion(family$functions),
    is_linear = is_least_squares(family)
  ))
  mixed <- with_design(source, design_columns(mixed_layout(source$design, penalty$blocks), penalty$order))
  fit <- suppressWarnings(fit_glm(mixed, family, control, NULL, penalty))
  search <- fit$search
  minimum <- fit$deviance + roughness_of(penalty, search, fit$estimate$coefficients)
  fit$score <- smoothing_score(minimum, search$solution$complexity, search$spare, penalty$dispersion)
  fit$estimate <- penalised_estimate(fit$estimate, layout, penalty, search$lambda)
  c(fit, list(frame = frame, layout = layout, source = source, family = family, penalty = penalty))
}

fit_gam_chunk <- function(chunk, call, lambda) {
  check_chunk_call(chunk, call, "lambda")
  slots <- penalty_slots(chunk$frame)
  lambda <- as_penalty_lambdas(lambda, slots)
  source <- chunk_source(chunk, merged_layout(chunk))
  family <- fitting_family(stats::gaussian())
  fit <- fit_penalised(source, family, as_glm_control(list(maxit = 100)), chunk$frame, slots, lambda)
  fit[c("layout", "frame", "terms")] <- list(merged_layout(chunk), NULL, chunk$terms)
  plain <- cbind(source$design$data[[1L]][[1L]] %*% map_matrix(fit$layout$map), source$y)
  last <- ncol(plain)
  means <- if (0L %in% fit$layout$assign) colSums(plain * plain[, 1L]) / sum(plain[, 1L]^2)
  if (anyNA(means)) abort_damaged()
  new_gam(call, fit, slots, stats::gaussian(), c(fit$estimate, chunk_totals(chunk), list(
    deviance = fit$deviance, means = means[-last],
    null.deviance = sum((plain[, last] - c(means[last], 0)[1L] * plain[, 1L])^2)
  )))
}

new_gam <- function(call, fit, slots, family, fields) {
  terms <- if (is.null(fit$frame)) fit$terms else attr(fit$frame, "terms")
  rownames(fields$tests) <- attr(terms, "term.labels")[unique(slots$term)]
  fields[c("family", "lambda", "edf", "df.residual")] <- list(
    family, stats::setNames(fit$search$lambda, slots$label),
    stats::setNames(fields$tests[, "edf"], rownames(fields$tests)),
    max(fields$nobs - fields$total_edf, 0)
  )
  structure(new_model(call, terms, fit$layout, fit$frame, fields), class = "spline_gam")
}

warn_of_gam_faults <- function(model, fit, slots) {
  labels <- term_labels(model)
  is_separated <- !is.null(extreme_means(model$family, model$fitted.values))
  if (length(labels) > 0L && (is_separated || isFALSE(fit$converged))) {
    reach <- vapply(seq_along(labels), function(term) {
      diff(range(design_product(fit$source$design, model$coefficients * (model$assign == term))))
    }, 0)
    warn(
      if (is_separated) "Some fitted means are numerically at their limit" else "No convergence",
      ": `", labels[which.max(reach)], "` has the largest effect, and may separate the responses.",
      "\nGive it a larger `lambda`, or leave it out."
    )
  }
  if (model$df.residual < 1 && any(model$lambda > 0)) {
    warn("The fit all but interpolates, so its errors mean little.\nGive a larger `lambda`.")
  }
  for (label in slots$label[fit$search$unsettled]) {
    warn("The search for the `lambda` of `", label, "` did not converge.\nGive it a number.")
  }
  for (name in fit$limited) {
    warn("The basis of `", name, "` may still limit the fit.\nGive it a larger `df`.")
  }
}
