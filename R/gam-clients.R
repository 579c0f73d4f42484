# Additive models in other packages. Each method is registered when its package loads.

#' @exportS3Method generics::tidy
tidy.spline_gam <- function(x, parametric = FALSE, conf.int = FALSE, # nolint: object_name.
                            conf.level = 0.95, exponentiate = FALSE, ...) {
  heed_dots(...)
  model <- check_gam(x)
  if (as_flag(parametric, "parametric")) {
    all <- tidy.spline_lm(model, conf.int, conf.level, exponentiate)
    return(all[!is.na(model$coefficients) & is_ordinary_column(model), ])
  }
  smooth <- smooth_table(model)
  as_tidy_table(list(
    term = as.character(rownames(smooth)), edf = smooth[, 1L], ref.df = smooth[, 2L],
    statistic = smooth[, 3L], p.value = smooth[, 4L]
  ))
}

#' @exportS3Method generics::glance
glance.spline_gam <- function(x, ...) { # nolint: object_name.
  heed_dots(...)
  as_tidy_table(c(
    list(df = x$total_edf, logLik = c(logLik(x)), AIC = stats::AIC(x), BIC = stats::BIC(x)),
    unclass(x)[c("deviance", "null.deviance", "df.residual", "nobs")]
  ))
}

#' @exportS3Method generics::augment
augment.spline_gam <- function(x, ...) augment.spline_lm(check_gam(x), ...) # nolint: object_name.

# lmtest's defaults would take t tests wherever there are residual degrees of freedom.
#' @rawNamespace S3method(lmtest::coeftest, spline_gam, with_coefficient_df)
#' @rawNamespace S3method(lmtest::coefci, spline_gam, with_coefficient_df)
with_coefficient_df <- function(x, ..., df = NULL) {
  if (is.null(df) && is_glm(x)) NextMethod(df = Inf) else NextMethod()
}

#' @exportS3Method emmeans::recover_data
recover_data.spline_gam <- function(object, data = NULL, ...) { # nolint: object_name.
  if (is.null(data) && !has_rows(check_gam(object))) {
    # emmeans takes a string as the reason for a failure.
    return("A model fitted to chunks or parts keeps no rows. Give `data`.")
  }
  emmeans::recover_data(
    object$call, stats::delete.response(object$terms), object$na.action,
    data = data, frame = object$frame,
    pwts = if (has_rows(object)) unname(check_gam(object)$prior.weights), ...
  )
}

#' @exportS3Method emmeans::emm_basis
emm_basis.spline_gam <- function(object, trms, xlev, grid, vcov. = NULL, # nolint: object_name.
                                 ..., unconditional = FALSE) {
  model <- with_lambda_error(check_gam(object), unconditional)
  if (is.function(vcov.)) vcov. <- vcov.(object, ...) # nolint: object_name.
  coef <- unname(model$coefficients)
  unseen <- matrix(NA)
  if (anyNA(coef)) {
    empty <- outer(seq_along(coef), model$spread$empty, "==")
    unseen <- qr.Q(qr.default(cbind(model_null_space(model), empty)))
  }
  uses_t <- !is_glm(model) || model$family$family[1L] %in% c("gaussian", "Gamma")
  list(
    X = new_model_matrix(model, grid), bhat = coef, nbasis = unseen,
    V = if (is.null(vcov.)) vcov.spline_lm(model, complete = FALSE) else vcov.,
    dffun = function(k, dfargs) dfargs$df,
    dfargs = list(df = if (uses_t) model$df.residual else Inf),
    misc = if (is_glm(model)) emmeans::.std.link.labels(model$family, list()) else list()
  )
}

# What geom_smooth() draws. Its default would draw the scale of the link.
smooth_of_gam <- function(model, xseq, se, level) {
  values <- predict(
    model, data.frame(x = xseq), "response",
    se.fit = TRUE, interval = "confidence", level = level
  )
  frame <- data.frame(x = xseq, y = unname(values$fit[, 1L]))
  if (se) frame[c("ymin", "ymax", "se")] <- unname(cbind(values$fit[, 2:3], values$se.fit))
  frame
}

# The scores are those of a glm, and the bread has the penalty in it.
#' @exportS3Method sandwich::estfun
estfun.spline_gam <- function(x, ...) { # nolint: object_name.
  model <- refuse_groups(check_model_has_rows(check_gam(x)), "A sandwich")
  columns <- model.matrix(model)[, !is.na(model$coefficients), drop = FALSE]
  stats::naresid(model$na.action, score_residuals(model) * columns / score_dispersion(model))
}

#' @exportS3Method sandwich::bread
bread.spline_gam <- function(x, ...) { # nolint: object_name.
  model <- refuse_groups(check_model_has_rows(check_gam(x)), "A sandwich")
  model$nobs * score_dispersion(model) * unscaled_covariance(model)
}

score_residuals <- function(model) {
  model$residuals * if (is_glm(model)) model$weights else model$prior.weights
}

# The sandwich package's own, for a glm. It cancels between the bread and the meat.
score_dispersion <- function(model) {
  if (has_fixed_dispersion(model) || !is_glm(model)) {
    1
  } else {
    sum(score_residuals(model)^2) / sum(model$weights)
  }
}
