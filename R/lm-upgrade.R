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
  if (environmentName(environment()$.GenericDefEnv) %in% c("base", "stats")) heed_dots(...)
  if ("lm" %in% environment()$.Class) NextMethod() else dispatch_again(upgrade_model, ...)
}

# Calls the caller's generic again, with its model converted. It evaluates
# no other: a client may pass on one that is missing, or that only it can evaluate.
dispatch_again <- function(.convert, ...) {
  method <- parent.frame()
  generic <- get(method$.Generic, method$.GenericDefEnv, mode = "function")
  names <- dots_names(...)
  first <- c(
    which(startsWith(names(formals(generic))[1L], names) & nzchar(names)), which(!nzchar(names)), 1L
  )[1L]
  arguments <- stats::setNames(lapply(paste0("..", seq_along(names)), as.name), names)
  arguments[[first]] <- .convert(...elt(first))
  call_generic <- function(...) NULL
  body(call_generic) <- as.call(c(generic, arguments))
  environment(call_generic) <- method$.GenericCallEnv
  call_generic(...)
}
