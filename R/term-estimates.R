# What a fitted model has estimated of a term: its coefficients and their covariance.

# The coefficients of the fixed effects, with NA for aliased ones.
model_coefficients <- function(model) {
  if (inherits(model, "merMod")) {
    need_package("lme4", "the coefficients of this model")
    lme4::fixef(model, add.dropped = TRUE)
  } else if (inherits(model, "glmmTMB")) {
    need_package("glmmTMB", "the coefficients of this model")
    glmmTMB::fixef(model)$cond
  } else if (inherits(model, "lme")) {
    need_package("nlme", "the coefficients of this model")
    nlme::fixef(model)
  } else if (inherits(model, "lm")) {
    coef(model, complete = TRUE)
  } else {
    coef(model)
  }
}

term_coefficients <- function(model, names, label) {
  all <- model_coefficients(model)
  # glmmTMB leaves out the columns that it drops.
  if (inherits(model, "glmmTMB") && any(names %in% names(all))) {
    all[setdiff(names, names(all))] <- NA
  }
  rows <- if (is.numeric(all)) match(names, rownames(as.matrix(all))) else NA
  if (anyNA(rows)) {
    abort("argument", "The model has no coefficients named after `", label, "`.")
  }
  coef <- if (is.matrix(all)) all[rows, , drop = FALSE] else all[rows]
  if (anyNA(coef)) {
    warn_aliased(label)
    coef[is.na(coef)] <- 0
  }
  coef
}

warn_aliased <- function(label) {
  warn("Some coefficients of `", label, "` are aliased. They count as 0, as they do in predict().")
}

# A list with the covariance of each column of `coef`, or NULL if the model gives none.
term_covariances <- function(model, names, coef) {
  all <- try_quietly({
    all <- stats::vcov(model)
    as.matrix(if (inherits(model, "glmmTMB")) all$cond else all)
  })
  if (!is.numeric(all) || nrow(all) != ncol(all)) {
    return(NULL)
  }
  coef <- as.matrix(coef)
  count <- ncol(coef)
  blocks <- lapply(seq_len(count), function(j) {
    rows <- if (count == 1L) {
      match(names, rownames(all))
    } else if (inherits(model, "mlm")) {
      match(names, rownames(coef(model))) + (j - 1L) * nrow(all) / count
    } else {
      match(paste0(colnames(coef)[j], ":", names), rownames(all))
    }
    block <- unname(all[rows, rows, drop = FALSE])
    is_aliased <- is.na(diag(block)) & !is.nan(diag(block)) & coef[, j] == 0
    block[is_aliased, ] <- block[, is_aliased] <- 0
    block
  })
  if (all(is.finite(unlist(blocks)))) blocks
}

# Intervals use the t distribution where summary() does: for an lm, and for a glm that
# estimates its dispersion.
interval_df <- function(model) {
  uses_t <- inherits(model, c("lm", "spline_lm")) && !inherits(model, "negbin") &&
    !any(model[["family"]]$family %in% c("binomial", "poisson"))
  df <- if (uses_t) model[["df.residual"]]
  if (is_number(df) && df > 0) as.double(df) else Inf
}

# A term's curve, with the optional field `estimate` for its plot:
#   variable, label   strings; the first may be NULL
#   covariance, df    NULL or a list with a matrix for each curve's B-spline coefficients
#   curve             the numbers to which all this applies
estimated_curve <- function(found, coef, covariances, df) {
  s <- model_term_curve(found, coef)
  # A constant is already in the mixing, so the map is linear.
  on_splines <- function(values) unname(model_term_curve(found, values)$coef)
  s$estimate <- list(
    variable = if (!is.null(found$variable)) deparse1(found$variable, backtick = FALSE),
    label = found$label,
    covariance = if (!is.null(covariances)) {
      try_quietly(lapply(covariances, function(block) on_splines(t(on_splines(block)))))
    },
    df = df, curve = unclass(s)[c("knots", "coef", "degree")]
  )
  s
}

# That field, unless the curve has changed since.
estimate_of <- function(s) {
  estimate <- s[["estimate"]]
  if (!is.list(estimate) || !identical(estimate$curve, unclass(s)[c("knots", "coef", "degree")])) {
    return(NULL)
  }
  fits <- function(block) is_finite_double(block) && identical(dim(block), rep(NROW(s$coef), 2L))
  intact <- length(estimate$covariance) %in% c(0L, NCOL(s$coef)) &&
    all(vapply(estimate$covariance, fits, NA)) && is.character(estimate$label) &&
    length(estimate$label) == 1L && is.double(estimate$df) && isTRUE(estimate$df > 0)
  if (intact) estimate else abort_damaged()
}

# The standard errors of a curve whose B-spline coefficients have this covariance.
errors_from_covariance <- function(s, covariance, points, deriv, side) {
  rows <- basis_rows(s$knots, s$degree, points, deriv, side)
  columns <- matrix(entry_columns(rows, nrow(covariance)), nrow(rows$values))
  variances <- 0
  for (i in seq_len(nrow(columns))) {
    shared <- covariance[cbind(rep(columns[i, ], each = nrow(columns)), as.vector(columns))]
    variances <- variances + rows$values[i, ] * colSums(rows$values * shared)
  }
  sqrt(pmax(variances, 0))
}
