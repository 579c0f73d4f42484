#' Model methods for a fitted surface
#'
#' A fit is a [bspline_surface()], so every function for surfaces takes it. These
#' methods add what a [spline_fit()] has, with the same conventions.
#'
#' The degrees of freedom are the trace of the hat matrix, and the covariance is
#' the Bayesian one, \eqn{\sigma^2 (X'WX + P)^{-1}}, as in mgcv. Beyond the domain,
#' standard errors are those of the surface as `outside` continues it.
#'
#' The rows of a grid are its cells that have a value, in the order of `c(z)`.
#' Coefficients come in the order of `c(coef(object))`, and that in row 1 and
#' column 2 is named `B1.2`. `anova()` is as in [anova.spline_fit()].
#'
#' @inheritParams predict.spline_fit
#' @inheritParams bspline_surface
#' @param object,model A fit from [surface_fit()].
#' @param x,y For `predict()`, numeric or date vectors as in [bspline_surface()], by
#'   default the points of the data; a data frame is taken as `newdata`. Otherwise
#'   `x` is a fit, or for `print()` its summary.
#' @param deriv Two whole numbers: the orders of derivative in x and in y.
#' @param outside String, as in [bspline_surface()]. If it is not given, `newdata` is
#'   extrapolated with a warning.
#' @param newdata Data frame, list or environment with the variables of the
#'   formula, or else with the coordinates `x` and `y`.
#' @param type String. For `predict()`, `"response"` or `"link"`, which are the same.
#'   For `residuals()`, `"deviance"` and `"pearson"` multiply by the square roots of
#'   the weights. For `rstandard()`, `"sd.1"` or `"predictive"`.
#' @param scale,df Positive numbers: a residual standard deviation to use in place
#'   of `sigma()`, and its degrees of freedom. For `anova()`, `scale` is a variance,
#'   or 0 to estimate it.
#' @param parm Whole numbers, or names such as `"B1.2"`: which coefficients; by
#'   default all.
#' @param test String, or `NULL` for none: `"F"`, `"Chisq"` or `"Cp"`.
#' @param ... For `anova()`, more fits or `lm()` models of the same response.
#'   Otherwise must be empty.
#'
#' @return `predict()` returns a vector, or with `grid` a matrix. With `interval`, it
#'   is a matrix of `fit`, `lwr` and `upr`; with `se.fit`, a list of `fit`, `se.fit`,
#'   `df` and `residual.scale`. With `grid` and `interval`, that list has matrices
#'   `lwr` and `upr` too. The others return what they do for a [spline_fit()].
#'
#' @section Errors:
#' Those of [predict.spline_fit()].
#'
#' @examples
#' fit <- surface_fit(Volume ~ Girth + Height, trees)
#' summary(fit)
#' predict(fit, data.frame(Girth = 12, Height = 75), interval = "prediction")
#' predict(fit, 12, 75, deriv = c(1, 0), se.fit = TRUE)
#' anova(fit, lm(Volume ~ Girth + Height, trees))
#' AIC(fit)
#' @order 1
#' @export
predict.surface_fit <- function(object, x, y, grid = FALSE, deriv = c(0, 0),
                                outside = c("error", "extrapolate", "na", "linear", "constant"),
                                ..., newdata, se.fit = FALSE,
                                interval = c("none", "confidence", "prediction"),
                                level = 0.95, weights = NULL, pred.var = NULL,
                                type = c("response", "link"), scale = NULL, df = Inf,
                                na.action = stats::na.pass) {
  reject_dots(...)
  axes <- surface_fields(object, "object")$axes
  se_fit <- as_flag(se.fit, "se.fit")
  interval <- as_choice(interval, c("none", "confidence", "prediction"), "interval")
  as_choice(type, c("response", "link"), "type")
  if (!is.null(names(deriv))) {
    deriv <- with_axis_names(deriv, "deriv", surface_labels(check_surface_fit(object))[1:2])
    deriv <- for_fitted_axes(deriv, "deriv", 0)
  }
  if (!missing(y) && any(c("x", "y") %in% names(sys.call()))) check_not_crossed(object)
  asked <- asked_points(object, x, y, newdata, deriv)
  extends <- missing(outside) && !is.null(asked$newdata)
  outside <- if (extends) "extrapolate" else as_outside(outside)
  grid <- as_flag(grid, "grid")
  if (grid && asked$is_own) abort("argument", "With `grid = TRUE`, give the grid's `x` and `y`.")
  points <- Map(as_points, asked$points, c("x", "y"), axes)
  if (!missing(na.action) && !asked$is_own) {
    if (!grid) points <- recycle_pair(points[[1L]], points[[2L]], "x", "y")
    points <- if (grid) lapply(points, kept_points, na.action) else kept_pairs(points, na.action)
  }
  values <- predict.bspline_surface(object, points[[1L]], points[[2L]], grid, deriv, outside)
  if (extends) warn_if_off_surface(object, points)
  if (!se_fit && interval == "none") {
    return(values)
  }
  check_surface_fit(object)
  deriv <- as_orders(deriv, "deriv")
  spread <- residual_spread(object, scale, df)
  noise <- if (interval == "prediction") {
    check_no_deriv(max(deriv), "A prediction interval")
    observation_noise(
      object, as.vector(values), spread$residual.scale, weights, pred.var, asked$newdata,
      asked$is_own
    )
  }
  reach <- if (interval != "none") t_quantile(level, spread$df)
  if (!grid) points <- recycle_pair(points[[1L]], points[[2L]], "x", "y")
  within_memory({
    se <- values
    se[] <- surface_errors(
      object, surface_error_scale(spread$residual.scale), points, grid, deriv, outside
    )
    se[is.na(values)] <- NA
    with_uncertainty(values, se, se_fit, reach, noise, spread, grid)
  })
}

check_not_crossed <- function(fit) {
  if (any(surface_labels(check_surface_fit(fit))[1:2] == c("y", "x"))) {
    abort(
      "argument", "`x` and `y` are ambiguous, as the formula has them for the other axis.\n",
      "Give `newdata`, or the coordinates without names, in the formula's order."
    )
  }
}

kept_pairs <- function(points, na_action) {
  kept <- kept_points(cbind(points[[1L]], points[[2L]]), na_action)
  list(kept[, 1L], kept[, 2L])
}

# The two coordinates, with the `newdata` that held them, and whether they are the fit's own.
asked_points <- function(fit, x, y, newdata, deriv) {
  if (missing(newdata)) newdata <- NULL
  if (missing(x)) x <- NULL
  if (!is.null(newdata) && !(is.null(x) && missing(y))) {
    abort("argument", "Give `x` and `y` or `newdata`, not both.")
  }
  if (!missing(y)) {
    return(list(points = list(x, y), is_own = FALSE))
  }
  if (is.null(x) && is.null(newdata)) {
    own <- lapply(check_surface_fit(fit)$data[c("x", "y")], stats::napredict, omit = fit$na.action)
    return(list(points = own, is_own = TRUE))
  }
  given <- if (is.null(x)) newdata else x
  if (is.null(newdata) && is_variable_list(x)) newdata <- x
  list(points = surface_variables(fit, given, deriv), newdata = newdata, is_own = FALSE)
}

surface_variables <- function(fit, given, deriv) {
  predictors <- as.list(attr(check_surface_fit(fit)$terms, "predvars"))[-(1:2)]
  variables <- unlist(lapply(predictors, all.vars))
  if (is.matrix(given) && any(variables %in% colnames(given))) given <- as.data.frame(given)
  # Columns `x` and `y` are coordinates, as for any surface, unless the formula claims them.
  is_bare <- all(c("x", "y") %in% names(given)) && !any(variables %in% names(given))
  if (!is_variable_list(given) || length(predictors) == 0L || is_bare) {
    return(split_coordinates(if (is.environment(given)) as.list(given) else given))
  }
  labels <- surface_labels(fit)
  moved <- which(vapply(predictors, is_transformed, NA) & as_orders(deriv, "deriv")[1:2] > 0L)
  if (length(moved) > 0L) {
    warn(
      "The derivative is on the scale of `", labels[moved[1L]], "`, not of the variables in ",
      "`newdata`.\nApply the chain rule to convert it."
    )
  }
  lapply(predictors, function(predictor) {
    alone <- stats::as.formula(call("~", quote(z), predictor), environment(fit$terms))
    evaluate_predictor(list(terms = alone), predictor, given)
  })
}

warn_if_off_surface <- function(fit, points) {
  for (i in which(!periodic_axes(fit))) {
    domain <- surface_domain(fit, i)
    near <- onto_domain(points[[i]], domain)
    count <- sum(near < domain[1L] | near > domain[2L], na.rm = TRUE)
    if (count > 0L) {
      return(warn(
        "The fit is extrapolated at ", show_count(count), if (count == 1L) " value" else " values",
        " of `", surface_labels(fit)[i], "` outside ", show_range(domain, fit$axes[[i]]),
        ".\nSet `outside` to choose what happens there."
      ))
    }
  }
}
