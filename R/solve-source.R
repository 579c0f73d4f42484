# The rows of a fit, and the three functions through which the loop reaches them.
#
# A source is a response (see design-response.R) with its `design`, and the linear predictors
# `start` from which a fit sets out if it has no coefficients. A state has the `coef`, or NULL for
# that start, and once the rows have been summed their `sums` and their linear predictors `eta`.

new_source <- function(design, response, start = NULL) {
  c(response, list(design = absorbing(design), start = start))
}

with_design <- function(source, design) replace(source, "design", list(absorbing(design)))

# The sums of ffi_model_pass(), for `want` of "misfit", "rhs" or "gram". If the state has a
# `direction`, the `deviance` is instead the weighted sum of squares of X times that.
sum_rows <- function(source, family, state, want) {
  design <- source$design
  if (!is.null(state$direction)) {
    rows <- least_squares_rows(NULL, working_rows(source, family, state)$weight)
    return(model_pass(design, rows, state$direction, NULL, want))
  }
  if (!is.null(family$distribution)) {
    rows <- c(family, source[c("y", "prior")])
    start <- if (is.null(state$coef)) source$start
    return(model_pass(design, rows, state$coef, source$offset, want, start))
  }
  working <- working_rows(source, family, state)
  sums <- model_pass(design, least_squares_rows(working$residual, working$weight), NULL, NULL, want)
  replace(sums, c("deviance", "is_invalid", "eta"), working[c("deviance", "is_invalid", "eta")])
}

# The upper triangle of the weighted [X r] for the working residuals r, by orthogonal reflections.
# A wide factor's `means` of those, with a column a slot, are taken from each row.
reduce_rows <- function(source, family, state, means = NULL) {
  working <- working_rows(source, family, state)
  design <- inner_design(source$design, means)
  triangle <- .Call(ffi_model_reduce, design, working$residual, working$weight)
  if (is.null(means)) triangle <- uncentre(triangle, c(design$shift, 0))
  if (all(is.finite(triangle))) triangle else abort_overflow()
}

# A glm's weights w move with its coefficients, and so does log |X'WX + S|. Its gradient is
# X'(v dw/deta), for the variances v that a `quadratic` gives the predictor. NULL if not finite.
sum_drift <- function(source, family, state, quadratic) {
  eta <- row_predictors(source, state)
  weights_at <- function(eta) working_values(source, family, eta, "weight")$weight
  step <- 1e-6 * (abs(eta) + 1e-3 * mean(abs(eta)))
  slopes <- (weights_at(eta + step) - weights_at(eta - step)) / (2 * step)
  estimate <- estimate_fields(quadratic, numeric(source$design$map$width), NULL)
  drift <- slopes * unscaled_variances(estimate, source$design)
  if (is_finite_double(drift)) {
    model_pass(source$design, least_squares_rows(drift), NULL, NULL, "rhs")
  }
}

row_predictors <- function(source, state) {
  if (!is.null(state$eta)) {
    state$eta
  } else if (!is.null(state$coef)) {
    design_product(source$design, state$coef, source$offset)
  } else {
    source$start
  }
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

# The state at these coefficients, with its sums.
visit <- function(source, family, coef, want) {
  sums <- sum_rows(source, family, list(coef = coef), want)
  list(coef = coef, eta = sums$eta, sums = sums[names(sums) != "eta"])
}
