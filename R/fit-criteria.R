# The criteria by which fits are compared. src/core/band/lambda.h defines GCV and REML, and says
# what their arguments are; `noise` is a sum of squares that is only rounding.

gcv_scores <- function(n, edf, rss, noise = 0) {
  .Call(ffi_scores, "gcv", as.double(rbind(n, edf, rss, noise)))
}

reml_scores <- function(spare, minimum, complexity, noise = 0) {
  .Call(ffi_scores, "reml", as.double(rbind(spare, minimum, complexity, noise)))
}

# log L = (sum(log w) - n (log(2 pi RSS / n) + 1)) / 2, at the best variance.
gaussian_log_lik <- function(n, rss, sum_log_weights) {
  (sum_log_weights - n * (log(2 * pi * rss / n) + 1)) / 2
}

# log |R'R| for the triangle R that a band holds.
band_log_det <- function(band) 2 * sum(log(abs(band[1L, ])))

# The REML score of each curve of a fit, or NA if it is not a free fit under a roughness penalty.
fit_reml <- function(fit) {
  penalty <- if (all(fit$lambda == 0)) 0 else fit$penalty
  if (is.null(penalty) || is_constrained(fit) || !is.null(fit$pinned)) {
    return(fit$rss * NA)
  }
  measures <- penalty_measures(fit)
  complexity <- band_log_det(fit$band) - measures[2L]
  scores <- reml_scores(fit$n - measures[1L], fit$rss + penalty, complexity)
  stats::setNames(scores - fit$sum_log_weights, names(fit$rss))
}
