# Intervals, and the shapes in which predictions carry them.

# Fewer degrees of freedom than this are the rounding of none.
negligible_df <- 1e-8

t_quantile <- function(level, df) {
  if (!is_number(level) || level <= 0 || level >= 1) {
    abort_argument("level", "one number between 0 and 1", level)
  }
  if (df > negligible_df) stats::qt((1 + level) / 2, df) else NA_real_
}

interval_table <- function(estimates, margins, labels, level) {
  percents <- format(50 + c(-50, 50) * level, digits = 3L, trim = TRUE, scientific = FALSE)
  limits <- c(estimates - margins, estimates + margins)
  matrix(limits, ncol = 2L, dimnames = list(labels, paste(percents, "%")))
}

# The positions in `choices` that names or an index vector pick.
chosen_positions <- function(chosen, choices, name, what) {
  positions <- if (is.character(chosen)) {
    match(chosen, choices)
  } else if (is.numeric(chosen) || is.logical(chosen)) {
    tryCatch(seq_along(choices)[as.vector(chosen)], error = function(condition) NA)
  } else {
    NA
  }
  if (anyNA(positions)) {
    shown <- if (is.character(chosen)) chosen[is.na(positions)][1L] else chosen
    abort_argument(name, paste("names or positions of the model's", what), shown)
  }
  positions
}

# The shapes in which predict.lm() returns intervals and standard errors. Limits are columns
# beside the values, unless they are `is_listed`, as for terms and grids.
with_uncertainty <- function(values, se, se_fit, reach, noise, spread, is_listed) {
  if (!is.null(reach)) {
    margin <- reach * if (is.null(noise)) se else sqrt(se^2 + noise)
    # Only an observation of no weight has no bounds.
    if (any(is.infinite(margin)) && !any(is.infinite(noise))) abort_overflow()
    limits <- list(lwr = values - margin, upr = values + margin)
    if (is_listed) {
      return(c(list(fit = values, se.fit = se), limits, spread))
    }
    values <- bind_parts(c(list(fit = values), limits))
  }
  if (se_fit) c(list(fit = values, se.fit = se), spread) else values
}

# R matches a shortened name only before `...`, but predict.lm() takes `se = TRUE`.
take_short_names <- function(method, ...) {
  known <- c("newdata", "se.fit", "interval", "level")
  full <- known[pmatch(dots_names(...), known)]
  if (length(full) == 0L || anyNA(full)) reject_dots(..., .known = known)
  list2env(stats::setNames(list(...), full), method)
}

check_one_order <- function(deriv, axes = 1L) {
  if (length(deriv) > axes) abort_argument("deriv", "one order for `se.fit` or `interval`", deriv)
}
