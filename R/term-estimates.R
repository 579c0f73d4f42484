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

# What the model knows of the coefficients of its `chosen` terms, which are the columns of
# `mixings`:
#   coef             with a column a response
#   roots, lack      a list of roots of their covariances, or why there are none
#   df, scale        as a curve's estimate has them
#   aliased          the changes that would leave the fit as it is
#   is_contrast      whether the curve is NA where those change it; else only its tests mind them
#   penalty, edf     for a term of an additive model, or of another package's penalised one
term_estimates <- function(model, chosen, mixings, label, vcov = NULL, is_contrast = FALSE) {
  names <- colnames(mixings[[1L]])
  all <- model_coefficients(model)
  # glmmTMB leaves out the columns that it drops.
  if (inherits(model, "glmmTMB") && any(names %in% names(all))) {
    all[setdiff(names, names(all))] <- NA
  }
  all <- if (is.numeric(all)) as.matrix(all)
  rows <- coefficient_rows(model, all, chosen, names, label)
  is_used <- Reduce(`|`, lapply(mixings, function(mixing) colSums(mixing != 0) > 0))
  if (anyNA(rows[is_used]) || all(is.na(rows))) {
    absent <- c(names[is_used & is.na(rows)], names)[1L]
    abort(
      "argument", "The model has no coefficient `", absent, "` for `", label, "`.",
      if (startsWith(absent, "strata(")) "\nEach stratum has its own baseline, so give a `ref`."
    )
  }
  coef <- all[rows, , drop = FALSE]
  is_aliased <- is.na(coef[, 1L])
  if (any(is_aliased & is_used) && !is_contrast) warn_aliased(label)
  c(
    list(
      coef = replace(coef, is.na(coef), 0), df = interval_df(model), scale = model_scale(model),
      penalty = if (is_penalised(model)) term_penalty_parts(model, rows, is.null(vcov)),
      edf = foreign_edf(model, rows, label), is_contrast = is_contrast,
      aliased = if (anyNA(all)) null_space(model, all[, 1L])[rows, , drop = FALSE],
      has_warned = any(is_aliased & is_used)
    ),
    term_roots(model, all, replace(rows, is_aliased, NA), vcov)
  )
}

# Two coefficients can have one name, and survival and rms give some names of their own.
coefficient_rows <- function(model, all, chosen, names, label) {
  assign <- if (is.list(model)) {
    model[[if (inherits(model, "survreg.penal")) "assign2" else "assign"]]
  }
  rows <- if (is.numeric(assign)) which(assign %in% chosen)
  if (!identical(rownames(all)[rows], names)) rows <- match(names, rownames(all))
  listed <- if (is.list(assign)) {
    assign[[match(without_spaces(label), without_spaces(names(assign)))]]
  }
  if (all(is.na(rows)) && length(listed) == length(names)) listed else rows
}

# Of the coefficients in these `rows`: their unscaled `root` and `lambda_root`, with a row for each,
# and their `terms`. Its test can count the penalty if it `has_own_errors`.
term_penalty_parts <- function(model, rows, has_own_errors) {
  lambda <- if (length(model[["ridge_errors"]]) > 0L) lambda_root(model, rows)
  list(
    model = model, terms = unique(model$assign[rows]), root = t(inverse_columns(model, rows)),
    lambda_root = if (!is.null(lambda)) t(lambda), has_own_errors = has_own_errors
  )
}

# The `edf` and `fall` by which curve_tests() allows for the penalty, and the `lambda_roots`, for
# each curve that `on_splines(mixing, coef)` gives.
penalty_fields <- function(penalty, s, mixings, on_splines, scale) {
  tests <- vapply(seq_along(mixings), function(k) {
    root <- on_splines(mixings[[k]], penalty$root)
    shapes <- straight_shapes(s)
    test_of <- function(shapes) {
      left <- qr.default(shapes)
      coef <- qr.resid(left, as.matrix(s$coef)[, k])
      least <- least_tested_share * sqrt(sum(root^2))
      penalised_test(penalty$model, penalty$terms, t(qr.resid(left, root)), coef, least)
    }
    c(test_of(shapes[, 1L, drop = FALSE])[["df"]], test_of(shapes)[["fall"]])
  }, numeric(2L))
  list(
    is_exact = leaves_only_rounding(penalty$model), edf = 1 + tests[1L, ],
    fall = if (penalty$has_own_errors) tests[2L, ] / scale^2,
    lambda_roots = if (!is.null(penalty$lambda_root)) {
      lapply(mixings, on_splines, scale * penalty$lambda_root)
    }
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

# A change to the constant alone takes nothing from a curve that is no contrast.
warn_of_unseen <- function(label, aliased, estimates) {
  spreads <- unlist(
    lapply(aliased, function(changes) if (!is.null(changes)) apply(changes, 2L, stats::sd))
  )
  if (estimates$is_contrast) {
    warn("Some coefficients of `", label, "` are aliased, so the curve is NA in places.")
  } else if (!estimates$has_warned && any(spreads > unseen_share)) {
    warn(
      "Other terms, such as fixed effects, can stand in for `", label,
      "`. Its curve rests on which of their ",
      "coefficients were dropped, and its tests leave that part out."
    )
  }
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

# list(roots) for the coefficients in these `rows` of `all`, with zeros for NA; or list(lack).
term_roots <- function(model, all, rows, vcov) {
  used <- !is.na(rows)
  blocks <- if (is.null(vcov)) {
    own_covariances(model, all, rows[used])
  } else {
    covariance_blocks(given_covariance(model, vcov, all), all, rows[used])
  }
  if (inherits(blocks, "error")) {
    return(list(
      lack = paste0(
        "vcov() failed on its model (", conditionMessage(blocks), "). Give as_bspline() a `vcov`"
      )
    ))
  }
  roots <- lapply(blocks, function(block) {
    root <- if (any(used)) covariance_root(unname(block)) else matrix(0, 0L, 1L)
    if (!is.null(root)) replace(matrix(0, length(rows), ncol(root)), used, root)
  })
  if (length(roots) > 0L && !any(vapply(roots, is.null, NA))) {
    return(list(roots = roots))
  }
  if (!is.null(vcov)) {
    abort("argument", "`vcov` must be finite and positive semi-definite for the term.")
  }
  list(lack = "its model gives no valid one. Give as_bspline() a `vcov`")
}

# The vcov() of a glm would find all its deviance residuals, only to read its triangle.
own_covariances <- function(model, all, rows) {
  qr <- if (identical(class(model), c("glm", "lm"))) model$qr
  factor <- if (is_whole_model(model)) {
    model
  } else if (!is.null(qr)) {
    list(R = qr$qr[seq_len(qr$rank), , drop = FALSE], rank = qr$rank, pivot = qr$pivot)
  }
  if (is.null(factor)) {
    return(attempt(covariance_blocks(model_covariance(model), all, rows)))
  }
  list(model_scale(model)^2 * crossprod(inverse_columns(factor, rows)))
}

model_covariance <- function(model) {
  covariance <- stats::vcov(model)
  covariance <- as.matrix(if (inherits(model, "glmmTMB")) covariance$cond else covariance)
  if (is.null(rownames(covariance))) {
    rownames(covariance) <- c(
      names(coef(model)), character(nrow(covariance))
    )[seq_len(nrow(covariance))]
  }
  covariance
}

# The names that vcov() gives the coefficients of each response.
covariance_names <- function(all) {
  if (ncol(all) == 1L) {
    return(matrix(rownames(all)))
  }
  responses <- if (is.null(colnames(all))) character(ncol(all)) else colnames(all)
  t(outer(responses, rownames(all), paste, sep = ":"))
}

covariance_blocks <- function(covariance, all, rows) {
  names <- covariance_names(all)
  places <- array(match(make.unique(names), make.unique(rownames(covariance))), dim(names))
  lapply(seq_len(ncol(all)), function(j) covariance[places[rows, j], places[rows, j], drop = FALSE])
}

# The user's `vcov`, as a symmetric matrix with the names of the coefficients.
given_covariance <- function(model, vcov, all) {
  if (is.function(vcov)) vcov <- in_formula(vcov(model), "`vcov` failed on the model: ")
  if (isS4(vcov) || inherits(vcov, "vcov.glmmTMB")) {
    vcov <- try_quietly(as.matrix(if (is.list(vcov)) vcov$cond else vcov))
  }
  if (!is.matrix(vcov) || !is.numeric(vcov) || nrow(vcov) != ncol(vcov)) {
    abort_argument("vcov", "a square matrix, or a function that gives one from the model", vcov)
  }
  names <- covariance_names(all)
  needed <- names[!is.na(all)]
  labels <- if (is.null(rownames(vcov))) colnames(vcov) else rownames(vcov)
  if (is.null(labels)) {
    choices <- list(c(names), needed, rownames(try_quietly(model_covariance(model))))
    labels <- Find(function(labels) length(labels) == nrow(vcov), choices)
    if (is.null(labels)) {
      abort_argument("vcov", paste(length(needed), "by", length(needed), "like the model's"), vcov)
    }
  }
  if (!all(needed %in% labels)) {
    abort("argument", "`vcov` has no row for the coefficient `", setdiff(needed, labels)[1L], "`.")
  }
  vcov <- matrix(as.double(vcov), nrow(vcov), dimnames = list(labels, labels))
  if (!isSymmetric(vcov, tol = 1e-6)) abort("argument", "`vcov` must be symmetric.")
  vcov
}

has_free_scale <- function(model) {
  inherits(model, c("lm", "spline_lm", "spline_gam", "gls")) && !inherits(model, "negbin") &&
    !has_fixed_dispersion(model)
}

# Intervals use the t distribution where the scale is estimated, or a survey's design gives df.
interval_df <- function(model) {
  if (any(grepl("^(svy|svrep)", class(model)))) {
    return(survey_df(model))
  }
  df <- if (inherits(model, "fixest")) {
    name <- if (is.list(model$family)) model$family$family
    if (model$method == "feols" || any(grepl("^(gaussian|quasi|Gamma)", name))) {
      fixest::degrees_freedom(model, "t")
    }
  } else if (has_free_scale(model)) {
    c(model[["df.residual"]], model[["dims"]]$N - model[["dims"]]$p)
  }
  if (is_number(df) && df > 0) as.double(df) else Inf
}

survey_df <- function(model) {
  df <- c(model[["degf.resid"]], model[["df.residual"]], Inf)[1L]
  if (df <= 0) {
    df <- max(df + sum(!is.na(coef(model))) - 1, 1)
    warn(
      "The survey's design has ", df,
      " degrees of freedom, which the model's coefficients use up.\n",
      "Limits and tests take those ", df, ", and may be too hopeful."
    )
  }
  as.double(df)
}

model_scale <- function(model) {
  scale <- if (!has_free_scale(model)) {
    1
  } else {
    try_quietly(if (is_glm(model)) sqrt(model_dispersion(model)) else sigma(model))
  }
  if (is_finite_double(scale)) unname(scale) else NA_real_
}

# The curves of a term, one for each of `mixings` and each response, with their estimate.
estimated_curve <- function(found, mixings, estimates, description) {
  ref <- description$ref
  # Each curve is linear in the coefficients, so what maps them maps their roots too.
  curve_of <- function(mixing, coef) {
    s <- model_term_curve(replace(found, "mixing", list(unname(mixing))), coef)
    if (!is.null(ref)) {
      outside <- if (isTRUE(s$natural)) "linear" else "error"
      s$coef <- s$coef - rep(plain_values(s, ref, 0L, "right", outside), each = nrow(s$coef))
    }
    s
  }
  on_splines <- function(mixing, coef) unname(curve_of(mixing, coef)$coef)
  curves <- lapply(mixings, curve_of, estimates$coef)
  s <- curves[[1L]]
  s$coef <- do.call(cbind, lapply(curves, `[[`, "coef"))
  if (length(mixings) > 1L) {
    settings <- rep(description$setting, each = ncol(estimates$coef))
    colnames(s$coef) <- trimws(paste(colnames(s$coef), settings))
  }
  if (ncol(s$coef) == 1L) s$coef <- as.vector(s$coef)
  each <- function(f) do.call(c, lapply(mixings, f))
  unseen <- function(mixing) {
    directions <- replace(estimates$aliased, is.na(estimates$aliased), 0)
    changes <- on_splines(mixing, directions)
    sizes <- apply(abs(mixing) %*% abs(directions), 2L, max)
    largest <- apply(abs(changes), 2L, max)
    seen <- which(largest > unseen_share * sizes)
    changes <- if (length(seen) > 0L) t(t(changes[, seen, drop = FALSE]) / largest[seen])
    rep(list(changes), ncol(estimates$coef))
  }
  aliased <- if (length(estimates$aliased) > 0L) each(unseen)
  if (length(unlist(aliased)) == 0L) aliased <- NULL
  if (!is.null(aliased)) warn_of_unseen(found$label, aliased, estimates)
  penalty <- if (!is.null(estimates$penalty) && is.null(estimates$lack)) {
    penalty_fields(estimates$penalty, s, mixings, on_splines, estimates$scale)
  } else if (!is.null(estimates$edf)) {
    list(edf = 1 + estimates$edf)
  }
  with_estimate(s, c(description, estimates[c("df", "scale")], penalty, list(
    source = s, derivs = 0L, integrals = 0L, lack = estimates$lack,
    aliased = if (estimates$is_contrast) aliased, untested = aliased,
    roots = each(function(mixing) lapply(estimates$roots, on_splines, mixing = mixing))
  )))
}
