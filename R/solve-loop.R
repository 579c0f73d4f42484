# The fitting loop. A step sums the rows, eliminates a wide factor, factors the rest, chooses any
# lambdas, solves, and is halved until it is better.
#
# A fit has its `estimate`, `deviance` and linear predictors `eta`.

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

# A refinement that explains less than this share of the residuals changes none of their digits.
negligible_step <- 1e-22

# Least squares takes one step, and one more that mends the rounding of cross-products.
fit_least_squares <- function(source, tolerance) {
  state <- visit(source, least_squares, NULL, "gram")
  quadratic <- factor_step(source, least_squares, state, tolerance)
  refines <- isTRUE(quadratic$is_from_gram)
  state <- visit(source, least_squares, solve_step(quadratic), if (refines) "rhs" else "misfit")
  if (refines) {
    quadratic <- with_gradient(quadratic, state$sums, source$design)
    state <- after_step(source, least_squares, state, quadratic, "misfit")
  }
  if (!is.finite(state$sums$deviance)) abort_overflow()
  new_fit_of(source, state, quadratic)
}

after_step <- function(source, family, state, quadratic, want, shapes = NULL) {
  coef <- solve_step(quadratic, state$coef)
  if (!is.null(shapes)) coef <- with_shapes(coef, quadratic, shapes)
  is_refinement <- !is.null(state$coef) && want == "misfit" && is.null(shapes) &&
    isTRUE(explained_by(quadratic) <= negligible_step * state$sums$deviance)
  if (is_refinement) replace(state, "coef", list(coef)) else visit(source, family, coef, want)
}

new_fit_of <- function(source, state, quadratic) {
  list(
    estimate = estimate_fields(quadratic, state$coef, source$design$names),
    eta = if (is_in_parts(source)) row_predictors(source, state) else state$eta,
    deviance = state$sums$deviance
  )
}

# A glm that moves its theta too may take this many times the steps.
theta_steps <- 4L

# Reweighted least squares, from the coefficients `start` or else the source's own start. Without a
# `penalty` it takes the steps of glm(). The fit also has the `last` state but one, its `family`
# with any theta that it found, and with a penalty its `search`.
fit_glm <- function(source, family, control, start = NULL, penalty = NULL) {
  if (source$design$map$width == 0L) start <- numeric()
  state <- visit(source, family, start, "gram")
  if (state$sums$is_invalid) abort_bad_start()
  is_penalised <- !is.null(penalty)
  tolerance <- if (is_penalised) lm_tolerance else glm_tolerance(control)
  search <- if (is_penalised) new_search(penalty, state$sums, family)
  # Where the weights stay as they are, so do the cross-products.
  keeps_sums <- isTRUE(penalty$keeps_weights) & is.null(penalty$levels)
  needs <- "gram"
  step <- NULL
  moves_theta <- isTRUE(family$is_theta_free)
  is_guarded <- is_penalised | moves_theta
  for (iter in seq_len(control$maxit * theta_steps^(moves_theta & !is_penalised))) {
    last <- if (is.null(state$sums[[needs]])) visit(source, family, state$coef, needs) else state
    quadratic <- if (needs == "rhs") {
      with_gradient(quadratic, last$sums, source$design)
    } else {
      ridge <- level_ridge(penalty, search$lambda)
      factor_step(source, family, last, tolerance, search$reference, ridge)
    }
    if (isTRUE(keeps_sums & quadratic$is_from_gram)) needs <- "rhs"
    allowance <- deviance_allowance(last, control, penalty, search)
    if (is_penalised) {
      search <- next_search(search, quadratic, step, source, family, last, penalty, allowance)
    }
    step <- if (is_penalised) with_ridge(search$corner, search$solution) else quadratic
    # The effects foretell the fall in deviance, and a last step needs no sums.
    is_brief <- isTRUE(explained_by(step) <= allowance) | moves_theta
    want <- if (is_brief) "misfit" else needs
    state <- after_step(source, family, last, step, want, penalty$shapes)
    if (is_guarded) state <- halve_until_better(source, family, state, last, penalty, search)
    state <- halve_until_valid(source, family, state, last$coef, control$maxit)
    trace_step(control, state, iter)
    converged <- has_converged(state, last, control, penalty, search)
    if (moves_theta) {
      family <- with_best_theta(source, family, state, if (is_penalised) step)
      converged <- converged & family$gain <= allowance
      state <- visit(source, family, state$coef, if (converged) "misfit" else needs)
    }
    if (converged) break
  }
  c(new_fit_of(source, state, step), list(
    last = last[c("coef", "eta")], iter = iter, converged = converged, family = family,
    boundary = isTRUE(state$was_halved), search = search
  ))
}

trace_step <- function(control, state, iter) {
  if (isTRUE(control$trace > 0)) {
    cat("Deviance = ", state$sums$deviance, " Iterations - ", iter, "\n", sep = "")
  }
}

has_converged <- function(state, last, control, penalty, search) {
  fall <- abs(state$sums$deviance - last$sums$deviance)
  if (is.null(search)) {
    isTRUE(fall < deviance_allowance(state, control))
  } else if (is.null(penalty$shapes)) {
    search$is_done
  } else {
    search$steps > 1L && isTRUE(fall <= deviance_allowance(state, control, penalty, search))
  }
}

# A fall in the deviance that is too small to go on for. glm()'s 0.1 would depend on the units of a
# response that has a scale.
deviance_allowance <- function(state, control, penalty = NULL, search = NULL) {
  if (is.null(penalty)) {
    control$epsilon * (0.1 + abs(state$sums$deviance))
  } else if (is.null(state$coef)) {
    -1
  } else {
    control$epsilon * (0.1 * sum(penalty$dispersion) + abs(state$sums$deviance)) + search$rounding
  }
}

warn_unless_converged <- function(fit) {
  if (!fit$converged) warn("glm.fit: algorithm did not converge")
  if (fit$boundary) warn("glm.fit: algorithm stopped at boundary value")
  fit
}

halfway <- function(source, family, state, last_coef) {
  visit(source, family, (state$coef + last_coef) / 2, "misfit")
}

halve_until_valid <- function(source, family, state, last_coef, most) {
  faults <- list(
    `step size truncated due to divergence` = function(sums) !is.finite(sums$deviance),
    `step size truncated: out of bounds` = function(sums) sums$is_invalid
  )
  for (message in names(faults)) {
    halvings <- 0L
    while (faults[[message]](state$sums)) {
      if (is.null(last_coef) || halvings >= most) {
        abort(
          "infeasible", "No step gives means that the family can have.\nGive coefficients that ",
          "do as `start`, or use the family's default link."
        )
      }
      if (halvings == 0L) warn(message)
      halvings <- halvings + 1L
      state <- c(halfway(source, family, state, last_coef), was_halved = TRUE)
    }
  }
  state
}

# A step may raise the penalised deviance by this share, and is halved at most so often.
allowed_rise <- 1e-7
most_halvings <- 20L

# glm() takes any valid step, but with a penalty or a theta we need not follow it astray. A first
# step that does worse than a constant gives way to it.
halve_until_better <- function(source, family, state, last, penalty, search) {
  cost <- function(state) {
    cost <- state$sums$deviance + roughness_of(penalty, search$lambda, state$coef) +
      sum(search$corner$tilt * (state$coef - last$coef))
    if (state$sums$is_invalid || is.na(cost)) Inf else cost
  }
  if (is.null(last$coef)) {
    plain <- if (!is.null(penalty$plain)) visit(source, family, penalty$plain, "misfit")
    gives_way <- !is.null(plain) &&
      all(cost(state) > cost(plain), cost(state) == Inf | length(penalty$columns) > 0L)
    return(if (gives_way) plain else state)
  }
  # The first step to a shape must rise from the free fit.
  if (!is.null(penalty$shapes) && search$steps == 1L) {
    return(state)
  }
  bound <- cost(last) * (1 + allowed_rise) + allowed_rise * sum(penalty$dispersion) +
    sum(search$rounding)
  for (halving in seq_len(most_halvings)) {
    if (isTRUE(search$is_done) && cost(state) < Inf || cost(state) <= bound) break
    state <- halfway(source, family, state, last$coef)
  }
  state
}

# The source, set out from the first that is given of its `start_eta` and these means.
with_start <- function(source, family, mean = source$start_mean, eta = source$start_eta) {
  if (is.null(eta)) eta <- if (is_in_parts(source)) TRUE else starting_eta(family$functions, mean)
  replace(source, "start", list(eta))
}

# The deviance of the model with only its intercept, if it has one, and its offset. With both, that
# takes a fit, which sets out from the model's own `mean` or `eta`.
null_deviance <- function(source, family, control, mean, eta = NULL) {
  if (!needs_null_fit(source)) {
    return(constant_deviance(source, family, response_means(source)$y))
  }
  control$trace <- FALSE
  source <- with_start(with_design(source, design_columns(source$design, 1L)), family, mean, eta)
  fit <- suppressWarnings(fit_glm(source, family, control))
  if (!fit$converged) {
    warn("fitting to calculate the null deviance did not converge -- increase 'maxit'?")
  }
  fit$deviance
}

needs_null_fit <- function(source) {
  0L %in% source$design$assign && length(source$offset) + length(source$totals$offset) > 0L
}

constant_deviance <- function(source, family, mean) {
  deviances <- family$functions$dev.resids
  outcomes <- source$outcomes
  n <- source$design$n
  if (!0L %in% source$design$assign) {
    mean <- family$functions$linkinv(if (is.null(source$offset)) numeric(n) else source$offset)
  } else if (!is.null(outcomes)) {
    return(sum(deviances(c(0, 1), rep(mean, 2L), outcomes)[outcomes > 0]))
  }
  sum(deviances(source$y, rep_len(mean, n), source$prior))
}
