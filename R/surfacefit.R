#' Fit a spline surface to scattered points or a grid with holes
#'
#' Minimises `sum(weights * (z - s(x, y))^2)`, plus for each axis its `lambda`
#' times the integral over the domain of the squared second derivative along that
#' axis. By default the data choose both lambdas, so the fit does not depend on
#' the axes' units. It covers NAG E02DAF, E02DCF and E02DDF. Time is linear in the
#' number of points, and no basis matrix is formed.
#'
#' The data are three vectors, or a grid in any form that [surface_interp()]
#' takes. Repeated points and zero weights are ordinary. Incomplete rows and `NA`
#' cells are dropped and counted. The domain is the rectangle around the complete
#' rows, or the whole grid. Where it has no data, the penalty fills it smoothly,
#' and the standard errors grow. A very large `lambda` makes the surface straight
#' along its axis.
#'
#' With neither `df` nor `knots`, a penalised axis starts with up to 20
#' coefficients, on knots halfway between even and following the data. They are
#' doubled while that clearly improves the fit, up to 10,000 in all; detail that one
#' doubling cannot see needs a `df`. An axis with no penalty is then one polynomial.
#' A surface that swings far from its data between the points gives a warning.
#'
#' If repeated points never differ in `z`, as in a bootstrap sample, they say
#' nothing of the noise. On up to 10,000 distinct points, they then count as weights
#' in the choice of `lambda`.
#'
#' A setting for each axis may be named, by `x` and `y` or by the formula's
#' variables, as in `period = c(Month = 12)`. So may `deriv` in `predict()`. The
#' formula's first variable is the axis `x`.
#'
#' @section The largest basis:
#' A fit can have 40,000 coefficients, with at most 500 on an axis and a degree of
#' at most 10. Its band must also stay within 25 million numbers. That allows 200
#' by 200 for a bicubic, and 160 by 160 if both axes are periodic. Time grows as
#' the number of coefficients times the square of the number on the shorter axis.
#'
#' @param x,y Numeric or date vectors: the points' coordinates, or a grid's axes.
#'   `x` may instead hold all the data, as in [surface_interp()].
#' @param z Numeric vector as long as `x` and `y`, or a matrix with a row for each
#'   `x` and a column for each `y`.
#' @param df One whole number, one for each axis, or `NULL`: the number of free
#'   coefficients along it. Knots go to the quantiles, as in [spline_fit()], or
#'   among the distinct values if those are too few for that. `NA` leaves an axis
#'   to the default.
#' @param knots List of `x` and `y`, or `NULL`: the interior knots. An axis that
#'   has none in the list follows `df`.
#' @param degree One whole number from 0 to 10, or one for each axis. A penalty
#'   needs 2 or more, so `"reml"` and `"gcv"` leave a lower axis without one.
#' @param weights Non-negative numbers, one for each `z`, or `NULL`. They multiply
#'   squared residuals, as in [lm()].
#' @param lambda One number, 0 or more, or one for each axis; or `"reml"` or
#'   `"gcv"` to choose them by restricted likelihood or generalised
#'   cross-validation. On few points, `"gcv"` may come close to interpolating.
#' @param period One positive number, one for each axis with `NA` where it does
#'   not wrap, or `NULL`. A periodic axis runs for one period from its least
#'   value, and points and knots beyond that are wrapped.
#' @param ... For a formula, the arguments of the default method. Otherwise must
#'   be empty.
#'
#' @return A [bspline_surface()] of class `c("surface_fit", "bspline_surface")`,
#'   with the methods in [predict.surface_fit()]. Its field `lambda` is the two
#'   penalties used, and `edf` the effective number of coefficients.
#'
#' @section Errors:
#' `singular` if the points lie on one line, or without a penalty leave a patch
#' undetermined; `nonfinite` for infinite data; `outside` for knots;
#' `knots_multiplicity`; `degree`; `argument`; `type`; `limit`. See
#' [bsplinec-errors].
#'
#' @examples
#' fit <- surface_fit(depth ~ long + lat, quakes)
#' fit
#' predict(fit, data.frame(long = 182, lat = -20), interval = "confidence")
#'
#' holed <- volcano
#' holed[50:60, 20:35] <- NA
#' plot(surface_fit(10 * (1:87), 10 * (1:61), holed, df = c(30, 20)))
#' @order 1
#' @export
surface_fit <- function(x, ...) {
  # With every argument named, R would dispatch on whichever came first.
  if (missing(x) && "formula" %in% names(substitute(list(...)))) UseMethod("surface_fit", z ~ x + y)
  if (missing(x)) UseMethod("surface_fit", NULL)
  UseMethod("surface_fit")
}

#' @rdname surface_fit
#' @order 2
#' @export
surface_fit.default <- function(x, y, z, df = NULL, knots = NULL, degree = 3, # nolint: object_name.
                                weights = NULL, lambda = "reml", period = NULL, ...) {
  reject_dots(...)
  degree <- as_surface_degree(for_fitted_axes(degree, "degree", 3))
  lambda <- as_surface_lambda(for_fitted_axes(lambda, "lambda", NA), degree)
  period <- as_period(period, 2L)
  df <- as_surface_df(for_fitted_axes(df, "df", NA))
  knots <- as_knot_pair(knots)
  check_surface_size(pmax(df, lengths(knots), 1, na.rm = TRUE), degree, !is.na(period))
  data <- as_scatter(surface_data(x, y, z), weights)
  is_penalised <- if (is.character(lambda)) degree >= 2L else lambda > 0
  plans <- lapply(1:2, function(i) {
    plan_axis(data, i, df[i], knots[[i]], degree[i], period[i], is_penalised[i])
  })
  trial <- smooth_surface(data, plans, lambda)
  fit <- new_surface_fit(trial$problem, solve_surface(trial), data)
  if (is.character(lambda)) fit$criterion <- lambda
  warn_if_surface_swings(fit, data)
  fit
}

#' @rdname surface_fit
#' @order 3
#' @param formula A formula such as `z ~ x + y`. The data may come before it, as in
#'   `quakes |> surface_fit(depth ~ long + lat)`.
#' @inheritParams spline_fit
#' @export
surface_fit.formula <- function(formula, data, ..., weights, subset, # nolint: object_name.
                                na.action) {
  call <- match.call()
  fit_surface_frame(formula_frame(call, formula, parent.frame()), call, ...)
}

#' @export
surface_fit.data.frame <- function(x, y, ..., formula, weights = NULL) { # nolint: object_name.
  if (missing(formula) && (missing(y) || !inherits(y, "formula"))) {
    return(surface_fit.default(x, y, ..., weights = weights))
  }
  call <- match.call()
  if ("data" %in% names(call)) abort("argument", "Give the data first or as `data`, not both.")
  if (missing(formula)) {
    formula <- y
    names(call)[names(call) == "y"] <- "formula"
  }
  if (!inherits(formula, "formula")) abort_argument("formula", "such as z ~ x + y", formula)
  names(call)[names(call) == "x"] <- "data"
  call <- call[union(c(1L, match("formula", names(call))), seq_along(call))]
  # Dispatch has evaluated the data, and a second time might give other rows.
  framing <- call
  framing$data <- x
  frame <- formula_frame(framing, formula, parent.frame())
  fit_others <- function(..., subset, na.action) fit_surface_frame(frame, call, ...)
  fit_others(...)
}

#' @export
surface_fit.list <- surface_fit.data.frame

fit_surface_frame <- function(frame, call, ...) {
  terms <- attr(frame, "terms")
  if (attr(terms, "response") != 1L || length(attr(terms, "variables")) != 4L ||
        sum(attr(terms, "order") == 1L) != 2L || attr(terms, "intercept") != 1L) {
    abort(
      "argument", "`formula` must have a response and two variables, as in z ~ x + y, ",
      "but it is ", deparse1(formula(terms)), "."
    )
  }
  on_axes <- function(setting, name) with_axis_names(setting, name, names(frame)[2:3])
  fit_axes <- function(df = NULL, knots = NULL, degree = 3, lambda = "reml", period = NULL, ...) {
    surface_fit.default(
      frame[[2L]], frame[[3L]], as_points(frame[[1L]], names(frame)[1L]), on_axes(df, "df"),
      on_axes(knots, "knots"), on_axes(degree, "degree"), frame[["(weights)"]],
      on_axes(lambda, "lambda"), on_axes(period, "period"), ...
    )
  }
  fit <- with_variables_named(fit_axes(...), names(frame)[c(2L, 3L, 1L)])
  with_frame(fit, frame, call, quote(surface_fit))
}

# The default method's errors speak of x, y and z.
with_variables_named <- function(code, variables) {
  withCallingHandlers(code, bsplinec_error = function(condition) {
    is_meant <- variables != c("x", "y", "z") &
      vapply(sprintf("[`$]%1$s`|\\b%1$s in ", c("x", "y", "z")), grepl, NA, condition$message)
    if (any(is_meant)) {
      meanings <- paste(c("x", "y", "z"), "is", variables)[is_meant]
      condition$message <- paste0(condition$message, "\nHere ", toString(meanings), ".")
      stop(condition)
    }
  })
}

for_fitted_axes <- function(setting, name, default) {
  if (is.numeric(setting)) by_axis(setting, name, c("x", "y"), default) else setting
}

# A setting named after the formula's `variables`, renamed after their axes.
with_axis_names <- function(setting, name, variables) {
  given <- names(setting)
  if (is.null(given) || !(is.numeric(setting) || is.list(setting))) {
    return(setting)
  }
  if (any(given %in% c("y", "x")[variables == c("y", "x")])) {
    abort(
      "argument", "The names of `", name, "` are ambiguous, as the formula has ",
      toString(variables), " for the axes x, y.\nGive it without names, in the formula's order."
    )
  }
  axes <- rep(c("x", "y"), 2L)[match(given, c(variables, "x", "y"))]
  if (anyNA(axes)) abort_axis_names(name, variables, given)
  stats::setNames(setting, axes)
}

as_surface_lambda <- function(lambda, degree) {
  is_pair <- is.atomic(lambda) && length(lambda) %in% 1:2
  if (is_pair && is.numeric(lambda) && all(is.finite(lambda) & lambda >= 0)) {
    lambda <- rep_len(as.double(lambda), 2L)
  } else if (is_pair && (all(lambda %in% "reml") || all(lambda %in% "gcv"))) {
    lambda <- as.character(lambda[[1L]])
  } else {
    abort_argument("lambda", "\"reml\", \"gcv\", or one or two numbers, 0 or more", lambda)
  }
  if (if (is.character(lambda)) all(degree < 2L) else any(degree < 2L & lambda != 0)) {
    abort(
      "degree", "`degree` must be 2 or more for a penalty, but it is ", min(degree),
      ".\nGive that axis a `lambda` of 0."
    )
  }
  lambda
}

# The fit in the user's units, from the solution on the unit square.
new_surface_fit <- function(problem, solution, data) {
  axes <- problem$axes
  coef <- matrix(solution$coef[surface_unknowns(axes)], length(axes$x$unknown))
  surface <- new_surface(
    lapply(axes, `[[`, "knots"), data$centre + data$spread * coef,
    c(axes$x$degree, axes$y$degree), data$axes, c(axes$x$periodic, axes$y$periodic)
  )
  squares <- (c(solution$rss, problem$tss) * data$total_weight * data$spread) * data$spread
  if (!all(is.finite(c(surface$coef, squares)))) abort_overflow()
  used <- data$weights[data$weights > 0]
  fields <- list(
    lambda = solution$lambda, edf = solution$edf, rss = squares[1L], tss = squares[2L],
    n = data$n, n_dropped = as.double(length(data$na.action)),
    sum_log_weights = sum(log(as.double(used))), band = solution$band * sqrt(data$total_weight),
    data = data[c("x", "y", "z", if (!is.null(data$weights)) "weights")],
    na.action = data$na.action
  )
  new_object(c(unclass(surface), fields), c("surface_fit", "bspline_surface"))
}
