# The rows of a fit, and the functions through which the loop reaches them.
#
# A source is a response (see design-response.R) with its `design`, and the linear predictors
# `start` from which a fit sets out if it has no coefficients. A state has the `coef`, or NULL for
# that start, and once the rows have been summed their `sums` and their linear predictors `eta`.
#
# A source of rows in parts has a `session` and no rows, nor has its design. In place of linear
# predictors it has how to find them: a `design` with its `coef`, or TRUE for the response's own
# start.

new_source <- function(design, response, start = NULL) {
  if (is_in_parts(response)) design[c("data", "n")] <- NULL
  c(response, list(design = absorbing(design), start = start))
}

is_in_parts <- function(source) !is.null(source[["session"]])

with_design <- function(source, design) replace(source, "design", list(absorbing(design)))

# The function of this name, on a source in memory. On one in parts, its values are joined.
over_rows <- function(source, family, name, ..., join = add_sums) {
  if (!is_in_parts(source)) {
    return(get(name)(source, family, ...))
  }
  design <- source$design
  share(
    source$session,
    design = without_rest(design), start = source[["start"]], family = family,
    mean = source$totals$y / source$totals$weight
  )
  inner <- length(inner_columns(design))
  over_parts(source$session, "on_part_rows", list(name, ...), join, inner * design$map$width + 1)
}

without_rest <- function(design) design[!names(design) %in% c("rest", "slots")]

on_part_rows <- function(store, item, name, ...) {
  source <- kept_value(store, "sources", item, {
    response <- part_response(store, item)
    if (!is.null(response)) {
      source <- new_source(model_design(store$design, response$frame), response)
      source$own_start <- list(
        kind = store$plan$kind, family = store$plan$family, mean = store$mean
      )
      replace(source, "start", list(found_predictors(source, store$start)))
    }
  })
  if (!is.null(source)) get(name)(source, store$family, ...)
}

# Linear predictors on a source in memory, from how to find them.
found_predictors <- function(source, eta) {
  if (is.list(eta)) {
    design_product(model_design(eta$design, source$frame), eta$coef, source$offset)
  } else if (!isTRUE(eta)) {
    eta
  } else if (source$own_start$kind == "additive") {
    with_sure_start(source, source$own_start$family, source$own_start$mean)$start_eta
  } else {
    with_start(source, source$own_start$family)$start
  }
}

row_predictors <- function(source, state) {
  if (!is.null(state$eta)) {
    if (is_in_parts(source)) state$eta else found_predictors(source, state$eta)
  } else if (is.null(state$coef)) {
    source[["start"]]
  } else if (is_in_parts(source)) {
    list(design = without_rest(source$design), coef = state$coef)
  } else {
    design_product(source$design, state$coef, source$offset)
  }
}

# What of a state another process needs.
bare_state <- function(state) state[names(state) != "sums"]

# The sums of ffi_model_pass(), for `want` of "misfit", "rhs" or "gram". If the state has a
# `direction`, the `deviance` is instead the weighted sum of squares of X times that.
sum_rows <- function(source, family, state, want) {
  if (is_in_parts(source)) {
    return(over_rows(source, family, "sum_part_rows", bare_state(state), want))
  }
  design <- source$design
  if (!is.null(state$direction)) {
    rows <- least_squares_rows(NULL, working_rows(source, family, state)$weight)
    return(model_pass(design, rows, state$direction, NULL, want))
  }
  if (!is.null(family$distribution)) {
    rows <- c(family, source[c("y", "prior")])
    start <- if (is.null(state$coef)) source[["start"]]
    return(model_pass(design, rows, state$coef, source$offset, want, start))
  }
  working <- working_rows(source, family, state)
  sums <- model_pass(design, least_squares_rows(working$residual, working$weight), NULL, NULL, want)
  replace(sums, c("deviance", "is_invalid", "eta"), working[c("deviance", "is_invalid", "eta")])
}

sum_part_rows <- function(source, family, state, want) {
  sums <- sum_rows(source, family, state, want)
  sums[names(sums) != "eta"]
}

# The upper triangle of the weighted [X r] for the working residuals r, by orthogonal reflections.
# A wide factor's `means` of those, with a column a slot, are taken from each row.
reduce_rows <- function(source, family, state, means = NULL) {
  stacked <- function(a, b) qr.R(qr.default(rbind(a, b), tol = 0))
  triangle <- over_rows(
    source, family, "centred_triangle", bare_state(state), means, join = stacked
  )
  if (is.null(means)) triangle <- uncentre(triangle, c(source$design$shift, 0))
  if (all(is.finite(triangle))) triangle else abort_overflow()
}

centred_triangle <- function(source, family, state, means) {
  working <- working_rows(source, family, state)
  design <- inner_design(source$design, means)
  triangle <- .Call(ffi_model_reduce, design, working$residual, working$weight)
  if (all(is.finite(triangle))) triangle else abort_overflow()
}

# A glm's weights w move with its coefficients, and so does log |X'WX + S|. Its gradient is
# X'(v dw/deta), for the variances v that a `quadratic` gives the predictor. NULL if not finite.
sum_drift <- function(source, family, state, quadratic) {
  drift <- over_rows(
    source, family, "row_drift", bare_state(state), step_estimate(quadratic, source)
  )
  if (!drift$is_invalid) drift
}

step_estimate <- function(quadratic, source) {
  estimate_fields(quadratic, numeric(source$design$map$width), NULL)
}

row_drift <- function(source, family, state, estimate) {
  eta <- row_predictors(source, state)
  weights_at <- function(eta) working_values(source, family, eta, "weight")$weight
  step <- 1e-6 * (abs(eta) + 1e-3 * mean(abs(eta)))
  slopes <- (weights_at(eta + step) - weights_at(eta - step)) / (2 * step)
  drift <- slopes * unscaled_variances(estimate, source$design)
  is_finite <- is_finite_double(drift)
  sums <- model_pass(source$design, least_squares_rows(if (is_finite) drift), NULL, NULL, "rhs")
  c(sums[c("rhs", "by_level")], is_invalid = !is_finite)
}

# Each row's working `weight`, and its working `residual`: what a step has to explain.
working_rows <- function(source, family, state) {
  eta <- row_predictors(source, state)
  if (is.null(eta)) {
    return(list(weight = source$prior, residual = less_offset(source$y, source$offset)))
  }
  working <- working_values(source, family, eta, c("weight", "residual"))
  if (is.null(state$coef)) working$residual <- working$residual + less_offset(eta, source$offset)
  working$residual[working$weight == 0] <- 0
  c(working, list(eta = eta))
}

# Pearson's statistic at `eta`, with the working weights at `last`.
pearson_squares <- function(source, family, eta, last = NULL) {
  working <- working_rows(source, family, list(coef = 0, eta = eta))
  if (!is.null(last)) {
    working$weight <- working_rows(source, family, list(coef = 0, eta = last))$weight
  }
  sum(working$weight * working$residual^2)
}

# The weighted means of the response, and of any offset.
response_means <- function(source) {
  if (is_in_parts(source)) {
    return(lapply(source$totals[c("y", "offset")], function(sum) sum(sum) / source$totals$weight))
  }
  mean_of <- function(x) if (is.null(x)) 0 else sum(source$prior * x) / sum(source$prior)
  list(
    y = if (is.null(source$outcomes)) mean_of(source$y) else source$outcomes[2L] / source$count,
    offset = mean_of(source$offset)
  )
}

# The state at these coefficients, with its sums.
visit <- function(source, family, coef, want) {
  sums <- sum_rows(source, family, list(coef = coef), want)
  list(coef = coef, eta = sums[["eta"]], sums = sums[names(sums) != "eta"])
}
