# What needs an additive model's whole distribution, and not only its mean and variance.

has_count_distribution <- function(model) {
  family <- model[["family"]]$family[1L]
  counts <- if (identical(family, "binomial")) {
    c(model$prior.weights, model$prior.weights * model$y)
  } else {
    model$y
  }
  is_counted <- isTRUE(family %in% c("poisson", "binomial")) || !is.null(model$family[["theta"]])
  is_counted && all(abs(counts - round(counts)) < 1e-6)
}

# qnorm(F(y)), where for a count F(y) is drawn evenly from its jump. Each tail is found from its own
# side, so that an outlier keeps its size.
quantile_residuals <- function(model) {
  y <- unname(model$y)
  mean <- unname(model$fitted.values)
  weights <- unname(model$prior.weights)
  shape <- weights / model_dispersion(model)
  is_discrete <- has_count_distribution(model)
  theta <- model$family[["theta"]]
  name <- if (is.null(theta)) model$family$family[1L] else if (theta < Inf) "nb" else "poisson"
  if (name == "gaussian") {
    return(stats::setNames((y - mean) * sqrt(shape), names(model$y)))
  }
  if (!is_discrete && name != "Gamma") {
    abort(
      "argument",
      "Quantile residuals need a gaussian or Gamma family, or whole counts of a poisson, ",
      "binomial or \"nb\" one.\nUse type = \"deviance\"."
    )
  }
  tail_at <- function(step, ...) {
    switch(name,
      poisson = stats::ppois(round(y) - step, mean, ..., log.p = TRUE),
      nb = stats::pnbinom(round(y) - step, theta, mu = mean, ..., log.p = TRUE),
      binomial = stats::pbinom(round(y * weights) - step, round(weights), mean, ..., log.p = TRUE),
      stats::pgamma(y, shape + (shape == 0), (shape + (shape == 0)) / mean, ..., log.p = TRUE)
    )
  }
  share <- if (is_discrete) stats::runif(length(y)) else 0
  between <- function(small, large, share) large + log(share + (1 - share) * exp(small - large))
  lower <- between(tail_at(1), tail_at(0), share)
  upper <- between(tail_at(0, lower.tail = FALSE), tail_at(1, lower.tail = FALSE), 1 - share)
  values <- ifelse(lower < upper, 1, -1) * stats::qnorm(pmin(lower, upper), log.p = TRUE)
  stats::setNames(replace(values, weights == 0, 0), names(model$y))
}

# R's method for a glm needs only the fitted means, the weights and the dispersion.
#' @rdname summary.spline_gam
#' @param nsim,seed As in [simulate()]: how many responses to draw about the fitted means, and a
#'   seed.
#' @export
simulate.spline_gam <- function(object, nsim = 1, seed = NULL, ...) {
  heed_dots(...)
  model <- check_model_has_rows(check_gam(object), "It has no fitted means to draw about.")
  family <- model$family
  if (family$family[1L] != "gaussian" && is.null(family$simulate)) {
    abort("argument", "The ", family$family[1L], " family has no distribution to draw from.")
  }
  fields <- unclass(
    model
  )[c("y", "fitted.values", "prior.weights", "family", "deviance", "df.residual")]
  fields[c("na.action", "model", "terms")] <- list(model$na.action, model$frame, model$terms)
  if (!is_count(nsim) || nsim < 1) abort_argument("nsim", "one whole number, 1 or more", nsim)
  in_formula(simulate(structure(fields, class = c("glm", "lm")), nsim, seed), "It could not draw: ")
}
