# The generic spline_fit(), and the methods for a formula of it and of spline_smooth().

#' @rdname spline_fit
#' @order 1
#' @export
spline_fit <- function(x, ...) {
  if (missing(x) && is_named_formula(...)) UseMethod("spline_fit", y ~ x)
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
  fit <- with_frame_named(
    spline_fit.default(x = frame[[2L]], y = frame[[1L]], weights = frame[["(weights)"]], ...), frame
  )
  with_frame(fit, frame, call, quote(spline_fit))
}

#' @rdname spline_fit
#' @order 3
#' @export
spline_fit.data.frame <- function(x, formula, ..., weights, subset, na.action) {
  with_data_first("spline_fit", match.call(), x, if (!missing(formula)) formula, parent.frame())
}

#' @export
spline_fit.list <- spline_fit.data.frame

#' @rdname spline_smooth
#' @order 3
#' @export
spline_smooth.formula <- function(formula, data, ..., weights, subset, # nolint: object_name.
                                  na.action) {
  call <- match.call()
  frame <- formula_frame(call, formula, parent.frame())
  fit <- with_frame_named(
    spline_smooth.default(frame[[2L]], frame[[1L]], weights = frame[["(weights)"]], ...), frame
  )
  with_frame(fit, frame, call, quote(spline_smooth))
}

#' @export
spline_smooth.data.frame <- function(x, formula, ...) { # nolint: object_name.
  with_data_first("spline_smooth", match.call(), x, if (!missing(formula)) formula, parent.frame())
}
