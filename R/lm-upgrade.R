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
#' @evalNamespace s3_methods("spline_lm", "upgrade_and_dispatch", c(
#'   "case.names", "dummy.coef", "effects", "family", "formula", "kappa", "labels", "print",
#'   "profile", "proj", "qr", "residuals", "sigma", "simulate", "variable.names", "car::Anova",
#'   "car::linearHypothesis", "lmtest::coefci", "lmtest::coeftest", "MASS::addterm",
#'   "MASS::dropterm", "sandwich::bread", "sandwich::vcovBS"
#' ))
#' @importFrom stats case.names dummy.coef effects family profile proj simulate terms
#' @importFrom stats variable.names
#' @noRd
upgrade_and_dispatch <- function(...) {
  if ("lm" %in% environment()$.Class) NextMethod() else dispatch_again(upgrade_model, list(...))
}

# Calls the caller's generic again, with each of our models among `arguments` converted.
dispatch_again <- function(convert, arguments) {
  method <- parent.frame()
  arguments <- lapply(arguments, function(x) if (inherits(x, "spline_lm")) convert(x) else x)
  generic <- get(method$.Generic, method$.GenericDefEnv, mode = "function")
  do.call(generic, arguments, quote = TRUE, envir = method$.GenericCallEnv)
}
