# Whole models of format 2, which did not inherit from lm.

upgrade_model <- function(model) {
  if (!inherits(model, "spline_lm") || inherits(model, "lm") || !is.list(model)) {
    return(model)
  }
  fields <- check_object(model)
  if (is_glm(model)) {
    fields[c("formula", "method")] <- list(formula(fields$terms), "glm.fit")
    # Since R 4.3 a family says whether its dispersion is known.
    if (is.null(fields$family$dispersion) && !is.null(gaussian()$dispersion)) {
      is_known <- fields$family$family[1L] %in% c("binomial", "poisson")
      fields$family$dispersion <- if (is_known) 1 else NA_real_
    }
  }
  new_object(with_deferred_fields(fields), model_classes(is_glm(model)))
}

# The method of each generic that R's own method for lm or glm answers. `.Class` holds the
# classes that dispatch has yet to try.
#' @rawNamespace S3method(case.names, spline_lm, upgrade_and_dispatch)
#' @rawNamespace S3method(cooks.distance, spline_lm, upgrade_and_dispatch)
#' @rawNamespace S3method(dfbeta, spline_lm, upgrade_and_dispatch)
#' @rawNamespace S3method(dfbetas, spline_lm, upgrade_and_dispatch)
#' @rawNamespace S3method(dummy.coef, spline_lm, upgrade_and_dispatch)
#' @rawNamespace S3method(effects, spline_lm, upgrade_and_dispatch)
#' @rawNamespace S3method(family, spline_lm, upgrade_and_dispatch)
#' @rawNamespace S3method(formula, spline_lm, upgrade_and_dispatch)
#' @rawNamespace S3method(influence, spline_lm, upgrade_and_dispatch)
#' @rawNamespace S3method(kappa, spline_lm, upgrade_and_dispatch)
#' @rawNamespace S3method(labels, spline_lm, upgrade_and_dispatch)
#' @rawNamespace S3method(print, spline_lm, upgrade_and_dispatch)
#' @rawNamespace S3method(profile, spline_lm, upgrade_and_dispatch)
#' @rawNamespace S3method(proj, spline_lm, upgrade_and_dispatch)
#' @rawNamespace S3method(qr, spline_lm, upgrade_and_dispatch)
#' @rawNamespace S3method(residuals, spline_lm, upgrade_and_dispatch)
#' @rawNamespace S3method(rstandard, spline_lm, upgrade_and_dispatch)
#' @rawNamespace S3method(rstudent, spline_lm, upgrade_and_dispatch)
#' @rawNamespace S3method(sigma, spline_lm, upgrade_and_dispatch)
#' @rawNamespace S3method(simulate, spline_lm, upgrade_and_dispatch)
#' @rawNamespace S3method(variable.names, spline_lm, upgrade_and_dispatch)
#' @rawNamespace S3method(car::Anova, spline_lm, upgrade_and_dispatch)
#' @rawNamespace S3method(car::linearHypothesis, spline_lm, upgrade_and_dispatch)
#' @rawNamespace S3method(lmtest::coefci, spline_lm, upgrade_and_dispatch)
#' @rawNamespace S3method(lmtest::coeftest, spline_lm, upgrade_and_dispatch)
#' @rawNamespace S3method(sandwich::bread, spline_lm, upgrade_and_dispatch)
#' @rawNamespace S3method(sandwich::vcovBS, spline_lm, upgrade_and_dispatch)
#' @rawNamespace if (getRversion() >= "4.6.0")
#'   S3method(stats::dffits, spline_lm, upgrade_and_dispatch)
#' @importFrom stats case.names cooks.distance dfbeta dfbetas dummy.coef effects family
#' @importFrom stats influence profile proj rstandard rstudent simulate terms variable.names
#' @noRd
upgrade_and_dispatch <- function(...) {
  method <- environment()
  if ("lm" %in% method$.Class) {
    return(NextMethod())
  }
  # influence.measures() is not generic, and goes on to ask if its model is a glm.
  caller <- parent.frame()
  if (identical(sys.function(sys.parent()), stats::influence.measures)) {
    caller$model <- upgrade_model(caller$model)
  }
  dispatch_again(upgrade_model, list(...))
}

# Calls the caller's generic again, with each of our models among `arguments` converted.
dispatch_again <- function(convert, arguments) {
  method <- parent.frame()
  arguments <- lapply(arguments, function(x) if (inherits(x, "spline_lm")) convert(x) else x)
  generic <- get(method$.Generic, method$.GenericDefEnv, mode = "function")
  do.call(generic, arguments, quote = TRUE, envir = method$.GenericCallEnv)
}
