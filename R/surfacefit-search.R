# Chooses a fitted surface's two lambdas, and the size of its basis.
#
# Scores are on the scale of -2 log likelihood, and compare across bases. The search runs on
# the logarithms of the stiffnesses, which are the columns of a matrix `at`.

smooth_surface <- function(data, plans, lambda) {
  is_chosen <- is.character(lambda)
  data$n_distinct <- if (is_chosen) independent_rows(data) else data$n
  richer <- richer_plans(plans, data$n)
  problem <- surface_problem(data, plans, is_chosen || !is.null(richer))
  criterion <- if (is_chosen) lambda else "minimum"
  stiffness <- if (!is_chosen) as_stiffness(problem, lambda)
  if (problem$bilinear_rss <= problem$noise_floor) {
    # The data need no curvature, and any score would be rounding noise.
    if (is_chosen) stiffness <- c(1, 1)
    return(list(problem = problem, stiffness = stiffness, lambda = lambda))
  }
  best <- if (is_chosen) {
    descend_stiffness(problem, criterion, best_point(problem, criterion, opening_points(problem)))
  } else if (!is.null(richer)) {
    best_point(problem, criterion, cbind(log(stiffness)))
  }
  while (!is.null(richer)) {
    candidate <- surface_problem(data, richer, TRUE)
    # Detail that the poorer basis could not see may need far less stiffness.
    looser <- if (is_chosen) pmin(best$at - 2, -log(mode_roughness(candidate, 0.5)))
    at <- cbind(best$at, if (is_chosen) pmax(cbind(looser, looser - 4), least_point(candidate)))
    found <- best_point(candidate, criterion, at)
    if (!isTRUE(found$score < best$score - clear_gain)) break
    problem <- candidate
    best <- if (is_chosen) descend_stiffness(problem, criterion, found) else found
    richer <- richer_plans(richer, data$n)
  }
  list(problem = problem, stiffness = if (is_chosen) exp(best$at) else stiffness, lambda = lambda)
}

clear_gain <- 3

# For each trial: the log determinant, the rss with and without the penalty, and perhaps the edf.
# Cross-products are quicker, but a stiff penalty would round the data out of them.
trial_measures <- function(problem, stiffness, with_edf) {
  measure <- function(which, products) {
    .Call(
      ffi_surface_trials, problem$axes[problem$order], problem$reduced, products,
      stiffness[problem$order, which], with_edf
    )
  }
  measures <- matrix(NA_real_, 4L, ncol(stiffness))
  is_mild <- colSums(stiffness * mode_roughness(problem, 1)) < 1e9
  if (any(is_mild)) measures[, is_mild] <- measure(is_mild, problem$products)
  is_left <- is.na(measures[2L, ])
  if (any(is_left)) measures[, is_left] <- measure(is_left, NULL)
  measures
}

# With lambda given, a basis is scored by the "minimum" of the penalised sum of squares.
surface_scores <- function(problem, criterion, at) {
  stiffness <- exp(at)
  measures <- trial_measures(problem, stiffness, criterion == "gcv")
  n <- problem$n_distinct
  scores <- if (criterion == "gcv") {
    spare <- n - measures[4L, ]
    ifelse(spare > 1e-3, n * log((measures[3L, ] + problem$noise_floor) / spare^2), Inf)
  } else if (criterion == "minimum") {
    n * log(measures[2L, ] + problem$noise_floor)
  } else {
    x <- problem$axes$x
    y <- problem$axes$y
    vapply(seq_len(ncol(at)), function(j) {
      prior <- stiffness[1L, j] * x$spectrum + rep(stiffness[2L, j] * y$spectrum, each = x$size)
      (n - sum(prior == 0)) * log(measures[2L, j] + problem$noise_floor) + measures[1L, j] -
        sum(log(prior[prior > 0])) - y$size * x$log_gram - x$size * y$log_gram
    }, 0)
  }
  replace(scores, !is.finite(scores), Inf)
}

best_point <- function(problem, criterion, at) {
  scores <- surface_scores(problem, criterion, at)
  list(at = unname(at)[, which.min(scores)], score = min(scores))
}

# For each axis, this quantile of the roughness of its curved modes.
mode_roughness <- function(problem, share) {
  vapply(unname(problem$axes), function(axis) {
    curved <- rev(axis$spectrum[axis$spectrum > 0])
    if (length(curved) == 0L) 1 else curved[1 + round(share * (length(curved) - 1))]
  }, 0)
}

# From where the penalty damps few modes to where it damps all: every pair if that is cheap.
opening_points <- function(problem) {
  loose <- -log(mode_roughness(problem, 0.8)) - 3
  stiff <- -log(mode_roughness(problem, 0)) + 2
  band <- problem$reduced$band
  shares <- if (length(band) * nrow(band) < 5e5 || problem$n < 5000 && length(band) < 3e4) {
    rbind(rep(0:4, 5L), rep(0:4, each = 5L)) / 4
  } else {
    rbind(0:5, 0:5) / 5
  }
  stiff + (loose - stiff) * shares
}

# Below this the penalty damps nothing, and only makes the variances of empty patches huge.
least_point <- function(problem) {
  log(pmax(1e-8 / mode_roughness(problem, 1), 1e-18 / mode_roughness(problem, 0)))
}

# Newton's method on differences. The scores are accurate at any stiffness, where traces of
# the inverse are not, and they can be found side by side.
descend_stiffness <- function(problem, criterion, best) {
  greatest <- log(1e6 / mode_roughness(problem, 0))
  least <- least_point(problem)
  within <- function(at) pmin(pmax(at, least), greatest)
  for (iteration in 1:50) {
    step <- newton_step(problem, criterion, best, least, greatest)
    if (max(abs(step)) < 0.05) {
      best$at <- within(best$at + step)
      break
    }
    # Where the score levels off, Newton's steps fall short.
    found <- best_point(problem, criterion, within(best$at + step %o% c(1, 2.2)))
    if (found$score >= best$score) {
      found <- best_point(problem, criterion, within(best$at + step %o% c(0.3, 0.08)))
    }
    gain <- best$score - found$score
    if (gain > 0) best <- found
    if (gain < 1e-4) break
  }
  best
}

newton_step <- function(problem, criterion, best, least, greatest) {
  h <- 0.02
  offsets <- rbind(c(h, 0, -h, 0, h), c(0, h, 0, -h, h))
  rises <- surface_scores(problem, criterion, best$at + offsets) - best$score
  if (!all(is.finite(rises))) {
    return(c(0, 0))
  }
  slope <- (rises[1:2] - rises[3:4]) / (2 * h)
  bend <- matrix(rises[5L] - rises[1L] - rises[2L], 2L, 2L)
  diag(bend) <- rises[1:2] + rises[3:4]
  is_free <- ifelse(slope > 0, best$at > least, best$at < greatest)
  modes <- eigen(bend * (is_free %o% is_free) / h^2, symmetric = TRUE)
  along <- -crossprod(modes$vectors, slope * is_free) / pmax(abs(modes$values), 1e-4)
  as.vector(modes$vectors %*% pmin(pmax(along, -3), 3))
}
