# The generic spline_fit(), and its methods for a formula.

#' @rdname spline_fit
#' @order 1
#' @export
spline_fit <- function(x, ...) {
  # With every argument named, R would dispatch on whichever came first.
  if (missing(x) && "formula" %in% names(substitute(list(...)))) UseMethod("spline_fit", y ~ x)
  UseMethod("spline_fit")
}

#' @rdname spline_fit
#' @order 3
#' @param formula A formula with one variable on each side, such as `y ~ x`.
#'   The data may come before it, as in `cars |> spline_fit(dist ~ speed)`.
#' @param data Data frame, list or environment in which to find the variables,
#'   `weights` and `subset`.
#' @param subset Logical or index vector: the rows to use.
#' @param na.action Function, such as [na.exclude()]; by default
#'   `getOption("na.action")`.
#' @export
spline_fit.formula <- function(formula, data, ..., weights, subset, na.action) {
  call <- match.call()
  frame <- formula_frame(call, formula, parent.frame())
  fit_frame(frame, call, ...)
}

#' @rdname spline_fit
#' @order 3
#' @export
spline_fit.data.frame <- function(x, formula, ..., weights, subset, na.action) {
  if (missing(formula) || !inherits(formula, "formula")) abort_type(x, "x")
  call <- match.call()
  if ("data" %in% names(call)) abort("argument", "Give the data first or as `data`, not both.")
  call[2:3] <- call[3:2]
  names(call)[2:3] <- c("formula", "data")
  # Dispatch has evaluated the data, and a second time might give other rows.
  framing <- call
  framing$data <- x
  frame <- formula_frame(framing, formula, parent.frame())
  fit_frame(frame, call, ...)
}

#' @export
spline_fit.list <- spline_fit.data.frame

fit_frame <- function(frame, call, ...) {
  terms <- attr(frame, "terms")
  if (attr(terms, "response") != 1L || length(attr(terms, "variables")) != 3L ||
        length(attr(terms, "term.labels")) != 1L || attr(terms, "intercept") != 1L) {
    abort(
      "argument", "`formula` must have one variable on each side, as in y ~ x, ",
      "but it is ", deparse1(formula(terms)), "."
    )
  }
  fit <- spline_fit.default(
    x = frame[[2L]], y = frame[[1L]], weights = frame[["(weights)"]], ...
  )
  with_frame(fit, frame, call, quote(spline_fit))
}

# A fit that remembers its formula, its call, and the rows that the frame dropped.
with_frame <- function(fit, frame, call, fitter) {
  if (!is.null(attr(frame, "na.action"))) {
    fit$na.action <- attr(frame, "na.action")
    fit$n_dropped <- as.double(length(fit$na.action))
  }
  call[[1L]] <- fitter
  fit[c("terms", "call")] <- list(attr(frame, "terms"), call)
  fit
}
