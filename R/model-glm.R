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
  fit <- fit_glm(design, rows, offset, control, start, rows$start_mean, rows$start_eta)
  fields <- glm_fields(fit, design, rows, offset, control, frame, fit$estimate$rank)
  warn_of_extreme_means(family, fields$fitted.values)
  if (!as_flag(y, "y")) fields$y <- NULL
  terms <- attr(frame, "terms")
  fit <- new_model(call, terms, layout, frame, c(fields, list(
    formula = formula, method = method, data = if (missing(data)) environment(terms) else data
  )))
  with_parts(fit, singular.ok, model, x)
}

# What a glm keeps of a fit that has used `df` degrees of freedom.
glm_fields <- function(fit, design, rows, offset, control, frame, df) {
  final <- working_values(rows, fit$eta, c("mean", "residual"))
  n <- rows$count
  named <- lapply(with_row_names, frame, X = list(
    residuals = final$residual, fitted.values = final$mean, linear.predictors = fit$eta,
    weights = working_values(rows, fit$previous_eta, "weight")$weight,
    prior.weights = rows$prior, y = rows$y
  ))
  c(fit$estimate, named, fit[c("deviance", "iter", "converged", "boundary", "last_start")], list(
    family = rows$family, offset = offset, control = control, nobs = n, df.residual = n - df,
    aic = glm_aic(rows, final$mean, fit$deviance) + 2 * df,
    null.deviance = null_deviance(design, rows, offset, control, final$mean),
    df.null = n - (0L %in% design$assign)
  ))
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
fit_glm <- function(design, rows, offset, control, start = NULL, mean = NULL, eta = NULL,
                    factor_of = step_factor, tolerance = glm_tolerance(control)) {
  design <- absorbing(design)
  if (!is.null(eta)) start <- NULL
  if (design$map$width == 0L) start <- numeric()
  if (is.null(start) && is.null(eta)) eta <- starting_eta(rows$family, mean)
  state_at <- function(coef, want) {
    glm_state(design, rows, offset, coef, if (is.null(coef)) eta, want)
  }
  state <- state_at(start, "gram")
  if (state$is_invalid) abort_bad_start()
  allowance <- function(deviance) control$epsilon * (0.1 + abs(deviance))
  for (iter in seq_len(control$maxit)) {
    if (is.null(state$gram)) state <- state_at(state$coef, "gram")
    previous <- state
    factor <- factor_of(design, state, state$working, tolerance)
    coef <- take_step(factor, if (is.null(state$coef)) numeric(design$map$width) else state$coef)
    # The effects foretell the fall in deviance, and a last step needs no sums.
    seems_last <- isTRUE(sum(factor$effects^2) < allowance(previous$deviance))
    state <- state_at(coef, if (seems_last) "misfit" else "gram")
    state <- halve_until_valid(state, previous$coef, state_at, control$maxit)
    boundary <- isTRUE(state$was_halved)
    state <- halve_until_better(state, previous, state_at, factor$smoothing, design)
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
    boundary = boundary, last_start = previous$coef, smoothing = factor$smoothing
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

# A step may raise the penalised deviance by this share, and is halved at most so often.
allowed_rise <- 1e-7
most_halvings <- 20L

# glm() takes any valid step, but with a penalty we need not follow it astray.
halve_until_better <- function(state, previous, state_at, smoothing, design) {
  if (is.null(smoothing) || is.null(previous$coef)) {
    return(state)
  }
  cost <- function(state) state$deviance + roughness_of(smoothing, design, state$coef)
  for (halving in seq_len(most_halvings)) {
    if (cost(state) <= cost(previous) + allowed_rise * (1 + abs(cost(previous)))) break
    state <- state_at((state$coef + previous$coef) / 2, "misfit")
  }
  state
}

# What glm() says of means at their limit, or NULL.
extreme_means <- function(family, mean) {
  if (!family$family[1L] %in% c("binomial", "poisson")) {
    return(NULL)
  }
  ends <- extent_of(as_numbers(mean, "the means"))
  edge <- 10 * .Machine$double.eps
  if (family$family[1L] == "binomial" && (ends[1L] < edge || ends[2L] > 1 - edge)) {
    "glm.fit: fitted probabilities numerically 0 or 1 occurred"
  } else if (ends[1L] < edge) {
    "glm.fit: fitted rates numerically 0 occurred"
  }
}

warn_of_extreme_means <- function(family, mean) {
  for (message in extreme_means(family, mean)) warn(message)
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
  outcomes <- rows$outcomes
  if (length(intercept) > 0L && !is.null(outcomes)) {
    return(sum(rows$family$dev.resids(c(0, 1), rep(outcomes[2L] / design$n, 2L), outcomes)))
  }
  constant <- if (length(intercept) > 0L) {
    sum(rows$prior * rows$y) / sum(rows$prior)
  } else {
    rows$family$linkinv(if (is.null(offset)) numeric(design$n) else offset)
  }
  sum(rows$family$dev.resids(rows$y, rep_len(constant, design$n), rows$prior))
}
