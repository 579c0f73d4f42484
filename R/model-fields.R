# What a whole model keeps of its fit, under the names that lm() and glm() use.

linear_fields <- function(fit, response, frame) {
  c(fit$estimate, list(
    residuals = with_row_names(response$y - fit$eta, frame),
    fitted.values = with_row_names(fit$eta, frame), weights = response$prior,
    offset = response$offset, deviance = fit$deviance, nobs = response$count,
    df.residual = response$count - fit$estimate$rank
  ))
}

# For a fit that has used `df` degrees of freedom. glm() lets a row of no weight spoil the AIC.
glm_fields <- function(fit, source, family, control, frame, df, skips_idle_rows = FALSE) {
  final <- working_values(source, family, fit$eta, c("mean", "residual"))
  n <- source$count
  named <- lapply(with_row_names, frame, X = list(
    residuals = final$residual, fitted.values = final$mean, linear.predictors = fit$eta,
    weights = last_weights(fit, source, family), prior.weights = source$prior, y = source$y
  ))
  rows <- c(source[c("y", "prior", "trials")], list(mean = final$mean))
  theta <- theta_fields(source, family, fit$eta)
  family$is_theta_free <- FALSE
  if (skips_idle_rows && n < nrow(frame)) rows <- lapply(rows, `[`, source$prior > 0)
  c(fit$estimate, named, theta, fit[c("deviance", "iter", "converged", "boundary")], list(
    last_start = fit$last$coef, family = family$functions, offset = source$offset,
    control = control, nobs = n, df.residual = n - df,
    aic = glm_aic(rows, family$functions, fit$deviance, !is.null(source$outcomes)) + 2 * df,
    null.deviance = null_deviance(source, family, control, final$mean),
    df.null = n - (0L %in% source$design$assign)
  ))
}

# A glm keeps the working weights of its last step, and not those at its end.
last_weights <- function(fit, source, family) {
  working_values(source, family, row_predictors(source, fit$last), "weight")$weight
}

extreme_edge <- 10 * .Machine$double.eps

# What glm() says of means at their limit, or NULL.
extreme_means <- function(family, mean) {
  if (!family$family[1L] %in% c("binomial", "poisson")) {
    return(NULL)
  }
  ends <- extent_of(as_numbers(mean, "the means"))
  edge <- extreme_edge
  if (family$family[1L] == "binomial" && (ends[1L] < edge || ends[2L] > 1 - edge)) {
    "glm.fit: fitted probabilities numerically 0 or 1 occurred"
  } else if (ends[1L] < edge) {
    "glm.fit: fitted rates numerically 0 occurred"
  }
}
