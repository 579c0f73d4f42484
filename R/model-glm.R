#' @rdname spline_lm
#' @order 2
#' @export
spline_glm <- function(formula, family = gaussian, data, weights, subset, na.action, start = NULL,
                       offset, control = list(), contrasts = NULL, etastart, mustart, ...,
                       model = TRUE, method = "glm.fit", x = FALSE, y = TRUE, singular.ok = TRUE) {
  check_given(missing(formula), "formula")
  if (inherits(formula, "spline_chunk")) {
    abort("argument", "A glm passes over its rows many times, so it cannot be fitted to chunks.")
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
  frame <- drop_unused_levels(fitting_frame(
    call, formula, if (!missing(data)) data,
    if (missing(na.action)) getOption("na.action", "na.fail") else na.action, parent.frame()
  ))
  if (!is_ours) {
    return(expand_bases(frame))
  }
  check_has_rows(nrow(frame))
  offset <- frame_offset(frame)
  layout <- model_layout(frame, contrasts)
  design <- model_design(layout, frame)
  if (!is.null(start)) {
    start <- as_finite_points(start, "start")
    check_same_length(layout$assign, start, "the model's columns", "start")
  }
  rows <- response_rows(family, frame, offset, start)
  n <- check_has_rows(if (is.null(rows$counts)) sum(rows$prior > 0) else design$n)
  fit <- fit_glm(design, rows, offset, control, start, rows$start_mean, rows$start_eta)
  final <- working_values(rows, fit$eta, c("mean", "residual"))
  warn_of_extreme_means(family, final$mean)
  rank <- fit$estimate$rank
  named <- lapply(with_row_names, frame, X = list(
    residuals = final$residual, fitted.values = final$mean, linear.predictors = fit$eta,
    weights = working_values(rows, fit$previous_eta, "weight")$weight,
    prior.weights = rows$prior, y = rows$y
  ))
  if (!as_flag(y, "y")) named$y <- NULL
  terms <- attr(frame, "terms")
  fit <- new_model(call, terms, layout, frame, c(
    fit$estimate, named, fit[c("deviance", "iter", "converged", "boundary", "last_start")],
    list(
      family = family, offset = offset, control = control, nobs = n, df.residual = n - rank,
      aic = glm_aic(rows, final$mean, fit$deviance) + 2 * rank,
      null.deviance = null_deviance(design, rows, offset, control, final$mean),
      df.null = n - attr(terms, "intercept"), formula = formula, method = method,
      data = if (missing(data)) environment(terms) else data
    )
  ))
  with_parts(fit, singular.ok, model, x)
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

as_glm_control <- function(control) {
  if (identical(control, list())) {
    return(stats::glm.control())
  }
  checked <- if (is.list(control)) {
    tryCatch(do.call(stats::glm.control, control), error = function(condition) NULL)
  }
  if (!is_number(checked$epsilon) || !is_number(checked$maxit) || checked$maxit < 1) {
    abort_argument("control", "a list of positive `epsilon` and `maxit`, and `trace`", control)
  }
  checked
}

# Reweighted least squares, from the first that is given of `eta`, `start` and `mean`.
fit_glm <- function(design, rows, offset, control, start = NULL, mean = NULL, eta = NULL) {
  design <- absorbing(design)
  if (!is.null(eta)) start <- NULL
  if (design$map$width == 0L) start <- numeric()
  if (is.null(start) && is.null(eta)) eta <- starting_eta(rows$family, mean)
  state_at <- function(coef, want) {
    glm_state(design, rows, offset, coef, if (is.null(coef)) eta, want)
  }
  state <- state_at(start, "gram")
  if (state$is_invalid) abort_bad_start()
  tolerance <- glm_tolerance(control)
  allowance <- function(deviance) control$epsilon * (0.1 + abs(deviance))
  for (iter in seq_len(control$maxit)) {
    if (is.null(state$gram)) state <- state_at(state$coef, "gram")
    previous <- state
    factor <- step_factor(design, state, state$working, tolerance)
    coef <- take_step(factor, if (is.null(state$coef)) numeric(design$map$width) else state$coef)
    # The effects foretell the fall in deviance, and a last step needs no sums.
    seems_last <- isTRUE(sum(factor$effects^2) < allowance(previous$deviance))
    state <- state_at(coef, if (seems_last) "misfit" else "gram")
    state <- halve_until_valid(state, previous$coef, state_at, control$maxit)
    boundary <- isTRUE(state$was_halved)
    if (isTRUE(control$trace > 0)) {
      cat("Deviance = ", state$deviance, " Iterations - ", iter, "\n", sep = "")
    }
    converged <- isTRUE(abs(state$deviance - previous$deviance) < allowance(state$deviance))
    if (converged) break
  }
  if (!converged) warn("glm.fit: algorithm did not converge")
  if (boundary) warn("glm.fit: algorithm stopped at boundary value")
  list(
    estimate = estimate_fields(factor, state$coef, design$names), eta = state$eta,
    previous_eta = previous$eta, deviance = state$deviance, iter = iter, converged = converged,
    boundary = boundary, last_start = previous$coef
  )
}

abort_bad_start <- function() {
  abort("infeasible", "The family cannot have the starting means.\nGive `start`.")
}

starting_eta <- function(family, mean) {
  eta <- try_quietly(as.double(family$linkfun(mean)))
  if (is_finite_double(eta)) eta else abort_bad_start()
}

halve_until_valid <- function(state, last_coef, state_at, most) {
  faults <- list(
    `step size truncated due to divergence` = function(state) !is.finite(state$deviance),
    `step size truncated: out of bounds` = function(state) state$is_invalid
  )
  for (message in names(faults)) {
    halvings <- 0L
    while (faults[[message]](state)) {
      if (is.null(last_coef) || halvings >= most) {
        abort(
          "infeasible", "No step gives means that the family can have.\nGive coefficients that ",
          "do as `start`, or use the family's default link."
        )
      }
      if (halvings == 0L) warn(message)
      halvings <- halvings + 1L
      state <- c(state_at((state$coef + last_coef) / 2, "misfit"), was_halved = TRUE)
    }
  }
  state
}

warn_of_extreme_means <- function(family, mean) {
  ends <- extent_of(as.double(mean))
  edge <- 10 * .Machine$double.eps
  if (identical(family$family, "binomial") && (ends[1L] < edge || ends[2L] > 1 - edge)) {
    warn("glm.fit: fitted probabilities numerically 0 or 1 occurred")
  }
  if (identical(family$family, "poisson") && ends[1L] < edge) {
    warn("glm.fit: fitted rates numerically 0 occurred")
  }
}

null_deviance <- function(design, rows, offset, control, mean) {
  intercept <- which(design$assign == 0L)
  if (length(intercept) > 0L && !is.null(offset)) {
    control$trace <- FALSE
    fit <- suppressWarnings(fit_glm(design_columns(design, 1L), rows, offset, control, NULL, mean))
    if (!fit$converged) {
      warn("fitting to calculate the null deviance did not converge -- increase 'maxit'?")
    }
    return(fit$deviance)
  }
  if (length(intercept) > 0L && !is.null(rows$counts)) {
    return(sum(rows$family$dev.resids(0:1 + 0, rep(rows$counts[2L] / design$n, 2L), rows$counts)))
  }
  constant <- if (length(intercept) > 0L) {
    sum(rows$prior * rows$y) / sum(rows$prior)
  } else {
    rows$family$linkinv(if (is.null(offset)) numeric(design$n) else offset)
  }
  sum(rows$family$dev.resids(rows$y, rep_len(constant, design$n), rows$prior))
}
