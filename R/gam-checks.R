# The checks of an additive model that its summary gives.

# A row for each spline term, with the lines to print for what is amiss as "notes".
model_checks <- function(model) {
  terms <- match(names(model$edf), term_labels(model))
  overlap <- if (has_rows(model) && is.null(model$layout$blocked)) {
    concurvities(model, rows_source(model))
  } else {
    model[["concurvity"]]
  }
  if (is.null(overlap)) overlap <- matrix(NA_real_, length(terms), 2L)
  runs <- residual_runs(model, terms)
  checks <- data.frame(
    size = tabulate(model$assign[!is.na(model$coefficients)], length(term_labels(model)))[terms],
    edf = unname(model$edf), concurvity = overlap[, 1L], autocorrelation = runs[, 1L],
    p.value = runs[, 2L], row.names = names(model$edf)
  )
  structure(checks, notes = check_notes(model, checks, terms, overlap[, 2L]))
}

# A line is printed for a basis that is this full, or a concurvity this high beyond chance; and for
# runs at this level.
fullest_share <- 0.85
highest_concurvity <- 0.8
runs_level <- 0.001

check_notes <- function(model, checks, terms, adjusted) {
  labels <- rownames(checks)
  is_full <- model$has_chosen & checks$edf > pmax(fullest_share * checks$size, 2)
  is_full[is_full] <- vapply(
    which(is_full), function(k) has_spare_points(model, terms[k], checks$size[k]), NA
  )
  ratio <- if (has_rows(model)) model_excess_dispersion(model)
  c(
    sprintf(
      "`%s` uses %.1f of its %d columns. Give it a larger `df`.", labels, checks$edf, checks$size
    )[is_full],
    sprintf(
      "The other terms could give %.0f%% of `%s` (concurvity), so its shape is unsure.",
      100 * checks$concurvity, labels
    )[which(adjusted > highest_concurvity)],
    sprintf(
      "Residuals come in runs along `%s` (autocorrelation %.2f), so errors may be too small.",
      labels,
      checks$autocorrelation
    )[which(checks$p.value < runs_level)],
    if (!is.null(ratio)) {
      paste0(overdispersion_words(model, ratio), ". ", overdispersion_cure(model))
    }
  )
}

# Could a larger basis follow more?
has_spare_points <- function(model, term, size) {
  own <- term_members(model$terms)[[term]]
  x <- if (length(own) == 1L) model[["frame"]][[own]]
  is.null(x) || NCOL(x) > 1L || length(unique(x)) > size + 1L
}

model_excess_dispersion <- function(model) {
  is_binary <- grepl("binomial", model$family$family[1L], fixed = TRUE) && all(model$y %in% 0:1)
  if (has_fixed_dispersion(model) && !is_binary && !has_estimated_theta(model)) {
    squares <- sum((model$weights * model$residuals^2)[model$prior.weights > 0])
    excess_dispersion(squares, model$df.residual, known_dispersion(model$family))
  }
}

rows_source <- function(model) {
  new_source(fitted_design(model), list(y = unname(model$y), prior = unname(model$prior.weights)))
}

# For each spline term, the share of its centred part's sum of squares that the columns of the terms
# with none of its variables could give; and the same less what so many columns would by chance.
# `source` has the model's columns and prior weights.
concurvities <- function(model, source) {
  centred <- centred_model(model)
  design <- source$design
  design[c("map", "shift")] <- centred$layout[c("map", "shift")]
  source <- with_design(source, design)
  sums <- sum_rows(source, fitting_family(stats::gaussian()), list(coef = NULL), "gram")
  inner <- inner_columns(design)
  is_wide <- length(inner) < design$map$width
  constant <- match(constant_columns(model$layout, term_members(model$terms)), inner)
  within <- if (is_wide) eliminate_levels(sums, source$design, lm_tolerance)$gram else sums$gram
  members <- term_members(model$terms)
  coef <- replace(centred$coefficients, is.na(centred$coefficients), 0)[inner]
  assign <- model$assign[inner]
  t(vapply(match(names(model$edf), term_labels(model)), function(term) {
    own <- coef * (assign == term)
    total <- if (anyNA(constant)) {
      sum(own * sums$gram %*% own) -
        sum(own * rowSums(sums$by_level$totals))^2 / sum(sums$by_level$blocks)
    } else {
      left_squares(sums$gram, own, constant)[1L]
    }
    related <- which(vapply(members, function(names) any(names %in% members[[term]]), NA))
    left <- left_squares(within, own, which(!assign %in% related))
    spare <- model$nobs - left[2L] - (design$map$width - length(inner))
    share <- clamped_to(left[1L] / total, 0:1)
    finite_or_na(c(1 - share, if (spare >= 10) 1 - share * (model$nobs - 1) / spare else NA))
  }, numeric(2L)))
}

# c(squares, rank): what the least squares on some `columns` leaves of X coef, from X'X.
left_squares <- function(gram, coef, columns) {
  products <- as.vector(gram %*% coef)
  columns <- columns[diag(gram)[columns] > 0]
  if (length(columns) == 0L) {
    return(c(sum(coef * products), 0))
  }
  lengths <- sqrt(diag(gram)[columns])
  root <- suppressWarnings(
    chol.default(gram[columns, columns] / tcrossprod(lengths), pivot = TRUE, tol = 1e-11)
  )
  rank <- attr(root, "rank")
  scores <- backsolve(
    root, (products[columns] / lengths)[attr(root, "pivot")], rank, transpose = TRUE
  )
  c(sum(coef * products) - sum(scores^2), rank)
}

# For each term with one spline: the correlation of neighbouring Pearson residuals along it, within
# any levels, and the p-value for none. Tied rows count as one, so their order does not matter.
residual_runs <- function(model, terms) {
  runs <- matrix(NA_real_, length(terms), 2L)
  if (!has_rows(model) || leaves_only_rounding(model)) {
    return(runs)
  }
  rows <- which(model$prior.weights > 0)
  misfit <- residuals(replace(model, "na.action", NULL), "pearson")[rows]
  for (k in seq_along(terms)) {
    columns <- unclass(model$frame)[term_members(model$terms)[[terms[k]]]]
    is_spline <- names(columns) %in% names(model$layout$bases)
    if (sum(is_spline) == 1L) {
      keys <- c(
        lapply(Filter(is_categorical, columns), xtfrm), lapply(columns[is_spline], as.double)
      )
      runs[k, ] <- neighbour_correlation(unname(misfit), lapply(unname(keys), `[`, rows))
    }
  }
  runs
}

# The statistic divides by its own products' spread, and so allows for unequal variances.
neighbour_correlation <- function(misfit, keys) {
  sorted <- do.call(order, keys)
  changes <- lapply(keys, function(key) diff(key[sorted]) != 0)
  ends <- c(which(Reduce(`|`, changes)), length(sorted))
  values <- diff(c(0, cumsum(misfit[sorted])[ends])) / sqrt(diff(c(0L, ends)))
  is_pair <- !Reduce(`|`, changes[-length(keys)], logical(length(sorted) - 1L))[ends[-length(ends)]]
  products <- (values[-1L] * values[-length(values)])[is_pair]
  score <- sum(products) / sqrt(sum(products^2))
  finite_or_na(c(sum(products) / sum(values^2), stats::pnorm(score, lower.tail = FALSE)))
}
