# The covariance of some coefficients of a fitted model, and the degrees of freedom of its limits.

# list(roots) for the coefficients in these `rows` of `all`, with zeros for NA, and for the `sums`;
# or list(lack).
term_roots <- function(model, all, rows, sums, vcov) {
  used <- c(!is.na(rows), rep(TRUE, length(sums) / nrow(all)))
  rows <- rows[!is.na(rows)]
  blocks <- if (is.null(vcov)) {
    own_covariances(model, all, rows, sums)
  } else {
    covariance_blocks(given_covariance(model, vcov, all), all, rows, sums)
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
    if (!is.null(root)) replace(matrix(0, length(used), ncol(root)), used, root)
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
own_covariances <- function(model, all, rows, sums) {
  qr <- if (identical(class(model), c("glm", "lm"))) model$qr
  factor <- if (is_whole_model(model)) {
    model
  } else if (!is.null(qr)) {
    list(R = qr$qr[seq_len(qr$rank), , drop = FALSE], rank = qr$rank, pivot = qr$pivot)
  }
  if (is.null(factor)) {
    return(attempt(covariance_blocks(model_covariance(model), all, rows, sums)))
  }
  list(model_scale(model)^2 * crossprod(inverse_columns(factor, rows, sums)))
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

covariance_blocks <- function(covariance, all, rows, sums) {
  names <- covariance_names(all)
  places <- array(match(make.unique(names), make.unique(rownames(covariance))), dim(names))
  if (is.null(sums)) {
    return(lapply(matrix_columns(places[rows, , drop = FALSE]), function(own) {
      covariance[own, own, drop = FALSE]
    }))
  }
  kept <- which(!is.na(all[, 1L]))
  weights <- cbind(outer(kept, rows, "=="), sums[kept, , drop = FALSE])
  lapply(matrix_columns(places[kept, , drop = FALSE]), function(own) {
    crossprod(weights, covariance[own, own, drop = FALSE] %*% weights)
  })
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
