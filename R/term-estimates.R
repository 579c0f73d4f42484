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
  } else if (inherits(model, "multinom")) {
    if (is.matrix(coef(model))) t(coef(model)) else coef(model)
  } else if (inherits(model, "fixest")) {
    coef(model, collin = TRUE)
  } else if (inherits(model, "lm")) {
    coef(model, complete = TRUE)
  } else {
    coef(model)
  }
}

# What the model knows of the coefficients that these `settings` use, and last of their `sums`:
#   coef             with a column a response
#   roots, lack      a list of roots of their covariances, or why there are none
#   df, scale        as a curve's estimate has them
#   aliased          the changes that would leave the fit as it is
#   is_contrast      whether the curve is NA where those change it; else only its tests mind them
#   penalty, edf     for a term of an additive model, or of another package's penalised one
term_estimates <- function(model, settings, label, vcov = NULL, is_contrast = FALSE) {
  names <- settings$names
  sums <- settings$sums
  all <- model_coefficients(model)
  # glmmTMB leaves out the columns that it drops.
  if (inherits(model, "glmmTMB") && any(names %in% names(all))) {
    all[setdiff(c(names, rownames(sums)), names(all))] <- NA
    sums <- sums[names(all), , drop = FALSE]
  }
  all <- if (is.numeric(all)) as.matrix(all)
  rows <- coefficient_rows(model, all, settings)
  is_used <- Reduce(`|`, lapply(settings$scales, function(scale) scale[seq_along(names)] != 0))
  if (anyNA(rows[is_used]) || all(is.na(rows))) {
    absent <- c(names[is_used & is.na(rows)], names)[1L]
    abort(
      "argument", "The model has no coefficient `", absent, "` for `", label, "`.",
      if (startsWith(absent, "strata(")) "\nEach stratum has its own baseline, so give a `ref`."
    )
  }
  is_aliased <- is.na(all[rows, 1L])
  if (any(is_aliased & is_used) && !is_contrast) warn_aliased(label)
  c(
    list(
      coef = with_sums(all, rows, sums), df = interval_df(model), scale = model_scale(model),
      penalty = if (is_penalised(model)) term_penalty_parts(model, rows, sums, is.null(vcov)),
      edf = foreign_edf(model, rows, label), is_contrast = is_contrast,
      aliased = if (anyNA(all)) with_sums(null_space(model, all[, 1L]), rows, sums, unseen_share),
      has_warned = any(is_aliased & is_used)
    ),
    term_roots(model, all, replace(rows, is_aliased, NA), sums, vcov)
  )
}

# Some rows of `x`, and then the `sums` of all. NA counts as 0, and so does a sum that cancels to
# this `share` of its parts.
with_sums <- function(x, rows, sums, share = 0) {
  known <- function(x) replace(x, is.na(x), 0)
  if (is.null(sums)) {
    return(known(x[rows, , drop = FALSE]))
  }
  x <- known(x)
  totals <- crossprod(sums, x)
  rbind(
    known(x[rows, , drop = FALSE]), totals * (abs(totals) > share * crossprod(abs(sums), abs(x)))
  )
}

# Two coefficients can have one name, and survival and rms give some names of their own.
coefficient_rows <- function(model, all, settings) {
  names <- settings$names
  field <- if (inherits(model, "survreg.penal")) "assign2" else "assign"
  assign <- if (is.list(model)) model[[field]]
  rows <- if (is.numeric(assign)) which(assign %in% settings$chosen)
  if (!identical(rownames(all)[rows], names)) rows <- match(names, rownames(all))
  listed <- if (is.list(assign)) {
    labels <- attr(stats::terms(model), "term.labels")[settings$chosen]
    unlist(assign[match(without_spaces(labels), without_spaces(names(assign)))], use.names = FALSE)
  }
  if (anyNA(rows) && length(listed) == length(names)) listed else rows
}

# Of the coefficients in these `rows`, and of the `sums`: their unscaled `root` and `lambda_root`,
# with a row for each, and their `terms`. Its test can count the penalty if it `has_own_errors`.
term_penalty_parts <- function(model, rows, sums, has_own_errors) {
  if (!is.null(model$penalised[["own"]])) {
    levels <- setdiff(model$spread$own$level[rows], c(0L, NA))
    model[c("spread", "penalised")] <-
      lapply(unclass(model)[c("spread", "penalised")], with_dense_levels, levels)
  }
  list(
    model = model, terms = unique(model$assign[rows]), root = t(inverse_columns(model, rows, sums)),
    lambda_root = if (length(model[["ridge_errors"]]) > 0L) {
      t(lambda_root(model, spread_root(model, rows, sums)))
    },
    has_own_errors = has_own_errors && length(model[["options"]]$shape) == 0L
  )
}

# Roughly the length of each column, from two sums with irregular weights, for want of a triangle.
column_sizes <- function(model) {
  if (has_rows(model)) {
    design <- fitted_design(model)
    signs <- 1 - 2 * (irregular_weights(design$n) > 1.5)
    pmax(
      abs(column_sums(design, signs)),
      abs(column_sums(design, rev(signs) * irregular_weights(design$n)))
    )
  }
}

warn_aliased <- function(label) {
  warn("Some coefficients of `", label, "` are aliased. They count as 0, as they do in predict().")
}

# A column for each aliased coefficient: itself, less the others that make up its column.
null_space <- function(model, coef) {
  if (is_whole_model(model)) {
    lengths <- if (!is_wide(model)) {
      column_lengths(model$R)[order(model$pivot)]
    } else {
      column_sizes(model)
    }
    return(without_rounding(model_null_space(model), lengths))
  }
  aliased <- which(is.na(coef))
  directions <- diag(length(coef))[, aliased, drop = FALSE]
  columns <- attempt(whole_model_matrix(model, names(coef)))
  if (inherits(columns, "error")) {
    warn(
      "The model has aliased coefficients, and its columns could not be formed again to see what ",
      "they hide: ", conditionMessage(columns)
    )
  } else if (length(aliased) < length(coef)) {
    parts <- qr.coef(qr(columns[, -aliased, drop = FALSE], tol = 0), columns[, aliased])
    directions[-aliased, ] <- -parts
    directions <- without_rounding(directions, column_lengths(columns))
  }
  directions
}

# What a column of these `lengths` adds to a dependence may be only rounding.
without_rounding <- function(directions, lengths) {
  if (is.null(lengths) || length(directions) == 0L) {
    return(directions)
  }
  parts <- abs(directions) * replace(lengths, lengths == 0, 1)
  directions * (parts > unseen_share * rep(apply(parts, 2L, max), each = nrow(parts)))
}

# With the columns that were dropped, which mixed models leave out of their own.
whole_model_matrix <- function(model, names) {
  if (inherits(model, "fixest")) {
    columns <- model.matrix(model, type = "rhs", collin.rm = FALSE)[, names, drop = FALSE]
    return(
      if (is.null(model[["fixef_id"]])) {
        columns
      } else {
        fixest::demean(columns, model$fixef_id, tol = 1e-12)
      }
    )
  }
  columns <- model.matrix(model)
  if (!all(names %in% colnames(columns))) {
    columns <- model.matrix(terms(model), model.frame(model), attr(columns, "contrasts"))
  }
  if (inherits(model, "lm")) columns <- weighted_rows(columns, model$weights)
  # A Cox model's baseline takes up any constant.
  if (inherits(model, "coxph")) columns <- scale(columns, scale = FALSE)
  columns[, names, drop = FALSE]
}
