# The negative binomial family, whose variance is mean + mean^2 / theta.

# A `theta` of NA is to be estimated, and Inf is the Poisson limit.
negative_binomial <- function(theta, link = "log") {
  family <- stats::poisson(stats::make.link(link))
  # The functions keep `theta`, and none of the caller's rows.
  force(theta)
  if (is.finite(theta)) {
    family$variance <- function(mu) mu + mu^2 / theta
    family$dev.resids <- function(y, mu, wt) {
      2 * wt * (y * log(ifelse(y > 0, y / mu, 1)) - (y + theta) * log1p((y - mu) / (mu + theta)))
    }
    family$aic <- function(y, n, mu, wt, dev) {
      choices <- ifelse(y > 0, -lbeta(y + (y == 0), theta) - log(y), 0)
      -2 * sum(wt * (choices - ifelse(y > 0, y * log1p(theta / mu), 0) - theta * log1p(mu / theta)))
    }
    family$simulate <- function(object, nsim) {
      mean <- object$fitted.values
      stats::rnbinom(nsim * length(mean), theta, mu = mean)
    }
  }
  family$initialize <- expression({
    if (any(y < 0)) stop("negative values are not allowed")
    n <- rep.int(1, nobs)
    mustart <- y + (y == 0) / 6
  })
  family[c("family", "dispersion", "theta")] <-
    list(paste0("Negative Binomial(", format(round(theta, 4L)), ")"), 1, theta)
  family
}

# Ours for "nb", mgcv's nb() or glmmTMB's nbinom2(); else NULL.
asked_negative_binomial <- function(family) {
  name <- if (is.list(family)) family[["family"]] else family
  if (identical(name, "nb") || is.list(family) && identical(name, "nbinom2")) {
    negative_binomial(NA_real_, c(if (is.list(family)) family$link, "log")[1L])
  } else if (inherits(family, "extended.family") && grepl("^negative binomial", tolower(name))) {
    negative_binomial(if (family$n.theta > 0) NA_real_ else family$getTheta(TRUE), family$link)
  }
}

# As fitting_family(). If `is_theta_free`, a fit moves it.
counting_family <- function(theta, link, is_theta_free) {
  list(
    functions = negative_binomial(theta, link), link = link, theta = theta,
    distribution = if (theta < Inf) "nb" else "poisson", is_theta_free = is_theta_free
  )
}

inform_of_poisson_limit <- function(family) {
  if (isTRUE(family$is_theta_free) && family$theta == Inf) {
    inform("The counts are not overdispersed, so `theta` is Inf: this is the Poisson model.")
  }
}
