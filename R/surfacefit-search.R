# Chooses a fitted surface's two lambdas, and the size of its basis.
#
# Scores are on the scale of -2 log likelihood, and compare across bases. The search runs on
# the logarithms of the stiffnesses, which are the columns of a matrix `at`.

smooth_surface <- function(data, plans, lambda) {
  is_chosen <- is.character(lambda)
  richer <- function(plans, best) richer_plans(plans, data$n)
  problem <- surface_problem(data, plans, is_chosen || !is.null(richer(plans)))
  stiffness <- if (is_chosen) c(1, 1) else as_stiffness(problem, lambda)
  # If the data need no curvature, any score would be rounding noise.
  if (problem$bilinear_rss <= problem$noise_floor || is.null(problem$products)) {
    return(list(problem = problem, stiffness = stiffness, lambda = lambda))
  }
  # A lambda that is given is scored by REML, as a curve's is.
  scores_on <- function(problem) {
    function(at) surface_scores(problem, if (is_chosen) lambda else "reml", at)
  }
  settle <- function(problem, found) {
    greatest <- log(1e6 / mode_roughness(problem, 0))
    if (is_chosen) found <- search_scores(scores_on(problem), found, least_point(problem), greatest)
    c(found, list(problem = problem))
  }
  at <- if (is_chosen) opening_points(problem) else cbind(log(stiffness))
  first <- settle(problem, best_point(scores_on(problem), at))
  best <- grow_basis(first, plans, richer, function(plans, best) {
    problem <- surface_problem(data, plans, TRUE)
    # Detail that the poorer basis could not see may need far less stiffness.
    looser <- if (is_chosen) pmin(best$at - 2, -log(mode_roughness(problem, 0.5)))
    at <- cbind(best$at, if (is_chosen) pmax(cbind(looser, looser - 4), least_point(problem)))
    found <- best_point(scores_on(problem), at)
    if (isTRUE(found$score < best$score - clear_gain)) settle(problem, found)
  })
  if (is_chosen) stiffness <- exp(best$at)
  list(problem = best$problem, stiffness = stiffness, lambda = lambda)
}

# Up to this stiffness of the roughest mode, cross-products keep enough of the data's digits.
mild_stiffness <- 1e9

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
  is_mild <- colSums(stiffness * mode_roughness(problem, 1)) < mild_stiffness
  if (any(is_mild)) measures[, is_mild] <- measure(is_mild, problem$products)
  is_left <- is.na(measures[2L, ])
  if (any(is_left)) measures[, is_left] <- measure(is_left, NULL)
  measures
}

# GCV is put on the scale of REML as n log GCV.
surface_scores <- function(problem, criterion, at) {
  stiffness <- exp(at)
  measures <- trial_measures(problem, stiffness, criterion == "gcv")
  n <- problem$n
  scores <- if (criterion == "gcv") {
    n * log(gcv_scores(n, measures[4L, ], measures[3L, ], problem$noise_floor))
  } else {
    penalty <- apply(stiffness, 2L, surface_penalty_measures, axes = problem$axes)
    complexity <- measures[1L, ] - penalty[2L, ]
    reml_scores(n - penalty[1L, ], measures[2L, ], complexity, problem$noise_floor)
  }
  replace(scores, !is.finite(scores), Inf)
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
