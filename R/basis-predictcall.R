#' Safe prediction from a model with a spline term
#'
#' Modelling functions call this method when they build a model frame. It
#' writes the fitted knots into the term, so that `predict()` on new data uses
#' them. You do not call it yourself.
#'
#' It knows `bs(x)`, `bsplinec::bs(x)`, an alias of `bs`, and any of those
#' inside `I()`. The stored call has only the arguments of the splines package
#' unless the term uses an extension, so a saved model predicts under either
#' package.
#'
#' A function of your own that calls `bs()` cannot be given the knots.
#' Prediction then warns if the new data lead to other knots than the fitted
#' ones. Passing fixed `knots` and `Boundary.knots` inside it avoids that.
#'
#' @param var A basis.
#' @param call A call: the term in the formula that made it.
#' @return A call that evaluates the same basis on new data.
#' @section Errors:
#' `argument` for a basis whose attributes were changed.
#' @examples
#' fit <- lm(weight ~ bs(df = 5, x = height), data = women)
#' attr(terms(fit), "predvars")
#' @export
makepredictcall.bsplinec_basis <- function(var, call) {
  if (!is.call(call) || is.null(attr(var, "knots"))) {
    return(call)
  }
  fix_knots(var, call, formula_environment(parent.frame()))
}

# model.frame() does not pass the formula on, but it is the caller.
formula_environment <- function(caller) {
  formula <- get0("formula", caller, inherits = FALSE)
  home <- if (inherits(formula, "formula")) environment(formula)
  if (is.null(home)) caller else home
}

calls_function <- function(call, name, env) {
  head <- call[[1L]]
  found <- if (is.name(head)) {
    get0(as.character(head), env, mode = "function")
  } else {
    tryCatch(eval(head, env), error = function(condition) NULL)
  }
  if (is.null(found)) {
    return(identical(head, as.name(name)))
  }
  identical(found, get(name, mode = "function"))
}

fix_knots <- function(basis, call, env) {
  if (identical(call[[1L]], quote(I)) && is.call(call[[2L]])) {
    call[[2L]] <- fix_knots(basis, call[[2L]], env)
    return(call)
  }
  term <- term_of(basis)
  family <- term$family
  if (!calls_function(call, family, env)) {
    guard <- call(":::", quote(bsplinec), quote(warn_if_knots_moved))
    return(as.call(list(guard, call, term_knots(term))))
  }
  x <- match.call(get(family, mode = "function"), call, envir = env)$x
  kept <- c(if (family != "ns") "degree", "knots", "Boundary.knots", "intercept")
  # An extension must not reach splines, should that be attached later.
  head <- if (is_drop_in(term)) {
    call[[1L]]
  } else {
    call("::", quote(bsplinec), as.name(family))
  }
  as.call(c(list(head, x), attributes(basis)[kept], extensions_of(term)))
}

# Saved models call this by name, so its name and arguments must never change.
warn_if_knots_moved <- function(basis, fitted_knots) {
  if (inherits(basis, "basis") &&
        !identical(term_knots(term_of(basis)), fitted_knots)) {
    warning(warningCondition(paste0(
      "The knots of `", deparse(substitute(basis), nlines = 1L), "` on the ",
      "new data differ from the fitted ones, so the predictions are wrong.\n",
      "Write the spline term in the formula itself, or give it fixed `knots` ",
      "and `Boundary.knots`."
    ), class = "bsplinec_warning"))
  }
  basis
}
