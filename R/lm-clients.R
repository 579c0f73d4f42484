# Whole models in other packages. Each method is registered when its package loads.

# These generics' methods look only at a model's first class, or take a glm's confint() for a
# profile. So they get a plain lm or glm.
#' @evalNamespace s3_methods("spline_lm", "dispatch_as_plain_model", c(
#'   "bayestestR::ci", "car::Confint", "car::outlierTest", "car::Predict", "car::residualPlots",
#'   "performance::r2", "performance::r2_coxsnell", "performance::r2_mcfadden",
#'   "performance::r2_nagelkerke"
#' ))
#' @noRd
dispatch_as_plain_model <- function(...) dispatch_again(as_plain_model, ...)

# marginaleffects forms a glm's new rows from its call, which would place the knots anew.
dispatch_with_fixed_knots <- function(...) {
  dispatch_again(function(model) {
    model <- as_plain_model(model)
    model$call$formula <- model$terms
    model
  }, ...)
}

#' @rawNamespace S3method(insight::find_statistic, spline_lm, statistic_of_model)
#' @noRd
statistic_of_model <- function(x, ...) {
  if (has_fixed_dispersion(x)) "z-statistic" else "t-statistic"
}

#' @rawNamespace S3method(multcomp::modelparm, spline_lm, parameters_of_model)
#' @rawNamespace S3method(multcomp::modelparm, spline_gam, parameters_of_model)
#' @noRd
parameters_of_model <- function(model, coef., vcov., df = NULL, ...) { # nolint: object_name.
  if (is.null(df) && !is_glm(model)) {
    NextMethod(df = max(floor(model$df.residual + negligible_df), 1))
  } else {
    NextMethod()
  }
}

# meatCL() takes its default correction from the first class, and is not generic. It asks for
# the scores before it looks, which is the one chance to hand it a plain model.
#' @exportS3Method sandwich::estfun
estfun.spline_lm <- function(x, ...) { # nolint: object_name.
  x <- as_plain_model(check_model_has_rows(x))
  if (identical(sys.function(sys.parent()), sandwich::meatCL)) assign("x", x, parent.frame())
  sandwich::estfun(x, ...)
}

# emmeans needs only the triangle, so these two save forming the dense parts.
#' @exportS3Method emmeans::recover_data
recover_data.spline_lm <- function(object, data = NULL, ...) { # nolint: object_name.
  if (is.null(data) && !has_rows(check_model(object))) {
    # emmeans takes a string as the reason for a failure.
    return("A model fitted to chunks or parts keeps no rows. Give `data`.")
  }
  model <- as_stats_model(object, NULL)
  # emmeans takes the offset from there, and the data too if no term is a call.
  model$model <- object$frame
  emmeans::recover_data(model, data = data, ...)
}

#' @exportS3Method emmeans::emm_basis
emm_basis.spline_lm <- function(object, trms, xlev, grid, vcov. = NULL, # nolint: object_name.
                                ...) {
  covariance <- if (is.function(vcov.)) vcov.(object, ...) else vcov.
  if (is.null(covariance)) covariance <- vcov(object, complete = FALSE)
  # Joint tests with empty cells depend on how the QR happens to span the aliased columns.
  as_model <- if (anyNA(check_model(object)$coefficients)) as_plain_model else as_stats_model
  emmeans::emm_basis(as_model(object), trms, xlev, grid, vcov. = covariance, ...)
}

#' @exportS3Method generics::glance
glance.spline_lm <- function(x, ...) { # nolint: object_name.
  heed_dots(...)
  likelihood <- logLik(x)
  own <- if (is_glm(x)) {
    unclass(x)[c("null.deviance", "df.null")]
  } else {
    explained <- explained_variation(x)
    test <- c(explained$fstatistic, rep(NA_real_, 3L))
    c(explained[c("r.squared", "adj.r.squared")], list(
      sigma = sigma(x), statistic = test[1L],
      p.value = stats::pf(test[1L], test[2L], test[3L], lower.tail = FALSE), df = test[2L]
    ))
  }
  as_tidy_table(c(own, list(
    logLik = as.vector(likelihood), AIC = stats::AIC(likelihood), BIC = stats::BIC(likelihood)
  ), unclass(x)[c("deviance", "df.residual", "nobs")]))
}
