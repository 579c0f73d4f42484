# mgcv on the columns and penalties of an additive model.

# The penalty of each term of one spline, on all the model's columns.
single_penalties <- function(fit) {
  lapply(names(fit$edf), function(label) {
    own <- fit$assign == match(label, labels(fit))
    spline <- Find(is_basis, model.frame(fit)[strsplit(label, ":")[[1]]])
    replace(diag(0, length(own)), own %o% own > 0, {
      diag(sum(own) / ncol(spline)) %x% spline_penalty(spline)
    })
  })
}

mgcv_twin <- function(fit, lambda = NULL, penalties = single_penalties(fit)) {
  rows <- list(y = model.response(model.frame(fit)), X = model.matrix(fit))
  do.call(mgcv::gam, list(
    y ~ X - 1, family(fit), rows,
    weights = model.weights(model.frame(fit)), offset = fit$offset, method = "REML",
    paraPen = list(X = c(penalties, list(sp = unname(lambda)))),
    control = list(epsilon = 1e-12)
  ))
}

rmse <- function(a, b) sqrt(mean((a - b)^2))

# Rows with a wave in `x`, and a `z` and a `g` that do nothing.
wave_rows <- function(seed, n = 300) {
  set.seed(seed)
  rows <- data.frame(x = stats::runif(n), z = stats::runif(n), g = gl(3, n / 3))
  rows$y <- sin(8 * rows$x) + stats::rnorm(n, sd = 0.3)
  rows
}
