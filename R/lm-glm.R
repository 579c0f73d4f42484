#' @rdname spline_lm
#' @order 2
#' @export
spline_glm <- function(formula, family = gaussian, data, weights, subset, na.action, start = NULL,
                       offset, control = list(), contrasts = NULL, etastart, mustart, ...,
                       model = TRUE, method = "glm.fit", x = FALSE, y = TRUE, singular.ok = TRUE) {
  check_given(missing(formula), "formula")
  if (inherits(formula, "spline_chunk")) {
    abort(
      "argument", "A glm passes over its rows many times, so it cannot be fitted to chunks.\n",
      "Give spline_parts() as its `data`."
    )
  }
  call <- match.call()
  family <- as_family(family, parent.frame())
  is_ours <- identical(method, "glm.fit") || identical(method, stats::glm.fit)
  if (!is_ours && !identical(method, "model.frame")) {
    return(fit_by_glm(call, method, parent.frame()))
  }
  if (!missing(control) || !all(pmatch(names(list(...)), names(formals(stats::glm.control)), 0L))) {
    reject_dots(...)
  }
  control <- as_glm_control(if (missing(control)) list(...) else control)
  if (!missing(data) && is_parts(data)) {
    fit <- fit_parts_glm(
      call, formula, family, data, na.action, parent.frame(), contrasts, start, control
    )
    return(with_parts(fit, singular.ok))
  }
  frame <- call_frame(call, formula, data, na.action, parent.frame())
  if (!is_ours) {
    return(expand_bases(frame))
  }
  check_has_rows(nrow(frame))
  layout <- model_layout(frame, contrasts)
  design <- model_design(layout, frame)
  start <- as_start(start, layout)
  fitting <- fitting_family(family)
  source <- new_source(design, glm_response(frame, fitting, start))
  if (!is.null(source$start_eta)) start <- NULL
  if (is.null(start) && layout$map$width > 0L) source <- with_start(source, fitting)
  fit <- warn_unless_converged(fit_glm(source, fitting, control, start))
  fields <- charged_for_theta(
    glm_fields(fit, source, fit$family, control, frame, fit$estimate$rank), fit
  )
  warn_of_extreme_means(family, fields$fitted.values)
  if (!as_flag(y, "y")) fields$y <- NULL
  terms <- attr(frame, "terms")
  fit <- new_model(call, terms, layout, frame, c(fields, list(
    formula = formula, method = method, data = if (missing(data)) environment(terms) else data
  )))
  with_parts(fit, singular.ok, model, x)
}

charged_for_theta <- function(fields, fit) {
  inform_of_poisson_limit(fit$family)
  if (has_estimated_theta(fields)) {
    fields[c("twologlik", "aic")] <- list(2 * fields$rank - fields$aic, fields$aic + 2)
  }
  fields
}

fit_parts_glm <- function(call, formula, family, data, na_action, caller, contrasts, start,
                          control) {
  check_parts_call(call)
  session <- open_session(data)
  on.exit(close_session(session))
  fitting <- fitting_family(family)
  frame <- parts_frame(call, formula, session, na_action, caller, fitting, "glm", start)
  layout <- model_layout(frame, contrasts)
  start <- if (is.null(call$etastart)) as_start(start, layout)
  source <- new_source(layout, attr(frame, "parts")$response, if (is.null(start)) TRUE)
  fit <- warn_unless_converged(fit_glm(source, fitting, control, start))
  fields <- parts_fields(fit, source, fit$family, frame, fit$estimate$rank, control)
  if (fields$extreme > 0) warn_of_extreme_means(family, 0)
  terms <- attr(frame, "terms")
  fields <- c(charged_for_theta(fields, fit), list(formula = formula(terms), method = "glm.fit"))
  new_model(without_parts_given(call), terms, layout, NULL, fields)
}

# Another fitting function takes a dense model matrix, so nothing is gained over glm().
fit_by_glm <- function(call, method, caller) {
  is_named <- is.character(method) && length(method) == 1L && isTRUE(nzchar(method, TRUE)) &&
    exists(method, caller, mode = "function")
  if (!is_named && typeof(method) != "closure") {
    abort_argument("method", "a fitting function or its name", method)
  }
  call[[1L]] <- quote(stats::glm)
  eval(call, caller)
}

warn_of_extreme_means <- function(family, mean) {
  for (message in extreme_means(family, mean)) warn(message)
}
