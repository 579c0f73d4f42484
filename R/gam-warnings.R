# What may be wrong with an additive model, each by its true cause.

warn_of_gam_faults <- function(model, fit) {
  problem <- fit$problem
  labels <- term_labels(model)
  is_separated <- has_extreme_means(model)
  if (is_separated) {
    warn(
      "Some fitted means are numerically at their limit: `", labels[widest_term(model, fit)],
      "` has ",
      "the largest effect, and may separate the responses.\n",
      "Give it a larger `lambda`, or leave it out."
    )
  } else if (isTRUE(model[["extreme"]] > least_extreme_share * model$nobs)) {
    warn("Some fitted means are numerically at their limit, so a term may separate the responses.")
  } else if (!fit$converged) {
    warn(
      "The fit did not converge in ", fit$iter,
      " steps.\nGive `lambda`, or a larger `maxit` in `control`."
    )
  }
  if (problem$count - model$total_edf < 1 && any(model$lambda > 0)) {
    warn("The fit all but interpolates, so its errors mean little.\nGive a larger `lambda`.")
  }
  for (label in problem$slots$label[if (!is_separated) fit$search$unsettled]) {
    warn("The search for the `lambda` of `", label, "` did not converge.\nGive it a number.")
  }
  for (name in fit$limited) {
    warn("The basis of `", name, "` may still limit the fit.\nGive it a larger `df`.")
  }
  if (problem$count < model$nobs) warn_of_copies(model$nobs - problem$count)
  if (!is.null(fit$quasi)) warn_if_noise_is_followed(model, fit)
  warn_of_anchors(fit$penalty$anchored, problem)
  if (has_rows(model) && !is_separated) warn_if_terms_swing(model, problem)
  warn_of_unpenalised_terms(problem)
  warn_of_small_groups(problem)
  inform_of_poisson_limit(problem$family)
}

warn_of_small_groups <- function(problem) {
  if (isTRUE(problem$is_sparse)) {
    warn(
      "The groups say too little for Laplace's approximation, so the fit does without it. Its ",
      "effects and standard deviations may be too small.\nCompare lme4::glmer() with `nAGQ = 15`."
    )
  }
  for (group in if (is.null(problem$dispersion)) problem$groups) {
    rows <- c(problem$response$totals$rows, length(group$codes))[1L]
    if (is.null(group$values) && length(group$levels) == rows) {
      warn(
        "Each level of `", group$name, "` has one row, so its variance cannot be told from that ",
        "of the residuals.\nLeave the term out."
      )
    }
  }
}

# A few lone rows, far out along a line, reach the limit without any separation.
least_extreme_share <- 0.02

has_extreme_means <- function(model) {
  family <- list(family = sub("^quasi", "", model$family$family[1L]))
  if (length(term_labels(model)) == 0L || !has_rows(model) ||
        is.null(extreme_means(family, model$fitted.values))) {
    return(FALSE)
  }
  means <- model$fitted.values[model$prior.weights > 0]
  ends <- stats::quantile(
    means, c(least_extreme_share, 1 - least_extreme_share), names = FALSE, type = 1L
  )
  !is.null(extreme_means(family, ends))
}

widest_term <- function(model, fit) {
  which.max(vapply(seq_along(term_labels(model)), function(term) {
    diff(range(design_product(fit$source$design, model$coefficients * (model$assign == term))))
  }, 0))
}

warn_of_copies <- function(count) {
  warn(
    show_count(count),
    " rows are copies of others, as in a bootstrap sample. They counted as weights ",
    "while `lambda` was chosen, but errors and tests take them for new data.\n",
    "To say so, give each distinct row once, with `weights`."
  )
}

# Counts are overdispersed if Pearson's statistic is this many times its mean, and beyond chance.
least_overdispersion <- 1.2
overdispersion_level <- 0.001

# Pearson's statistic over its degrees of freedom, where that is above a known dispersion; else
# NULL.
excess_dispersion <- function(squares, df, known) {
  ratio <- squares / known / df
  is_clear <- isTRUE(df >= 1 && ratio > least_overdispersion) &&
    stats::pchisq(ratio * df, df, lower.tail = FALSE) < overdispersion_level
  if (is_clear) ratio
}

# A response of 0 or 1 cannot vary more than its mean allows.
fit_dispersion <- function(fit) {
  problem <- fit$problem
  source <- fit$source
  is_binary <- !is.null(source$outcomes) ||
    grepl("binomial", problem$family$functions$family[1L], fixed = TRUE) &&
      sum(source$y * (1 - source$y) != 0, source$totals$mixed) == 0
  if (!is.null(problem$dispersion) && !is_binary && !isTRUE(problem$family$is_theta_free)) {
    squares <- over_rows(source, problem$family, "pearson_squares", fit$eta)
    excess_dispersion(squares, problem$count - fit$estimate$total_edf, problem$dispersion)
  }
}

is_overdispersed <- function(fit) anyNA(fit$problem$lambda) && !is.null(fit_dispersion(fit))

# Overdispersion has made the curves too rough if they have this many more edf than without it.
least_noise_edf <- 4

warn_if_noise_is_followed <- function(model, fit) {
  sound <- fit$quasi$estimate$total_edf
  ratio <- fit_dispersion(replace(fit$quasi, "problem", fit["problem"]))
  if (!is.null(ratio) && model$total_edf > sound + least_noise_edf) {
    warn(
      overdispersion_words(model, ratio), ". So the curves follow its noise, with ",
      round(model$total_edf), " edf in place of ", round(sound),
      ", and the errors are too small.\n",
      overdispersion_cure(model)
    )
  }
}

overdispersion_words <- function(model, ratio) {
  paste(
    "The response is overdispersed: it varies", format(ratio, digits = 2L), "times as much as the",
    model$family$family[1L], "family allows"
  )
}

overdispersion_cure <- function(model) {
  if (model$family$family[1L] == "binomial") {
    "Use family = quasibinomial."
  } else {
    "Use family = \"nb\", or quasipoisson."
  }
}

warn_of_anchors <- function(anchored, problem) {
  members <- term_members(problem$terms)
  penalised <- problem$slots$term[!problem$lambda %in% 0]
  for (move in Filter(function(move) move$term %in% penalised, anchored)) {
    term <- move$term
    spline <- move$anchored[1L]
    warn(
      "`", attr(problem$terms, "term.labels")[term], "` is held at 0 at the left end of `", spline,
      "`, because the formula lacks `", paste(setdiff(members[[term]], spline), collapse = ":"),
      "`.\nAdd that term, so that the data set the level."
    )
  }
}

# The penalty treats all of a range alike, so a curve that follows crowded points may swing in the
# gaps between lone ones. It overshoots if it does so by more than its whole range at the data.
warn_if_terms_swing <- function(model, problem) {
  members <- term_members(model$terms)
  for (name in intersect(problem$slots$variable, names(model$layout$bases))) {
    own <- which(model$assign %in% which(members %in% name))
    if (length(own) == 0L || problem$splines[[name]]$periodic) next
    s <- term_curve(
      problem$splines[[name]],
      unname(replace(model$coefficients, is.na(model$coefficients), 0)[own])
    )
    if (is.null(problem$shape[[name]])) warn_if_not_shaped(s, problem$splines[[name]], name)
    x <- as_numbers(model$frame[[name]], name)
    if (model$nobs < length(x)) x <- x[model$prior.weights > 0]
    breaks <- unique(clamped_to(curve_breaks(s), extent_of(x)[1:2]))
    between <- gauss_points(breaks, 5L)$nodes
    overshoot <- function(x) {
      find_overshoot(list(between), curve_values(s, between), range(curve_values(s, x)))
    }
    found <- if (!is.null(overshoot(x[even_sample(length(x), 1000L)]))) overshoot(x)
    if (!is.null(found)) {
      advice <- "Transform a skewed variable, as in bs(log(x)), or give a larger `lambda`."
      warn_of_overshoot(
        found, list(axis_of(model$frame[[name]])), paste0("at the data `", name, "`"), advice
      )
    }
  }
}

# ispline() and cspline() have their shapes only where their coefficients share a sign.
warn_if_not_shaped <- function(s, term, name) {
  order <- if (term$derivs == 0L) match(term$family, c("ispline", "cspline")) else NA
  if (!is.na(order)) {
    values <- curve_values(s, gauss_points(curve_breaks(s), 5L)$nodes, order)
    if (min(max(values), -min(values)) > rounding_tolerance(max(abs(values)))) {
      warn(
        "`", name, "` is not ", c("monotone", "convex or concave")[order], ": nothing holds its ",
        "coefficients to one sign.\n", argument_words[["shape"]]
      )
    }
  }
}

warn_of_unpenalised_terms <- function(problem) {
  for (name in names(Filter(function(x) inherits(x, "pspline"), unclass(problem$frame)))) {
    warn("`", name, "` has no penalty here.\nWrite bs() in its place.")
  }
}
