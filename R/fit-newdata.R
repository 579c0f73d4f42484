# The points at which a fit predicts, from `newdata`.

# The `points` on each axis, the `newdata` that held them, and whether they are the fit's own.
# `given` is what came as `x`, and perhaps `y`.
asked_points <- function(fit, given, newdata, deriv) {
  x <- given[[1L]]
  if (!is.null(newdata) && (!is.null(x) || length(given) > 1L)) {
    abort("argument", "Give the points or `newdata`, not both.")
  }
  if (length(given) == 1L && is_variable_list(x)) newdata <- x
  is_own <- is.null(x) && is.null(newdata) && length(given) == 1L
  points <- if (is_own) {
    lapply(data_points(fit), stats::napredict, omit = fit$na.action)
  } else if (is.null(newdata) && length(given) == axis_count(fit)) {
    given
  } else {
    new_points(check_fit(fit), if (is.null(newdata)) x else newdata, deriv)
  }
  list(points = points, newdata = newdata, is_own = is_own)
}

new_points <- function(fit, newdata, deriv) {
  predictors <- as.list(attr(fit$terms, "predvars"))[-(1:2)]
  variables <- unlist(lapply(predictors, all.vars))
  is_moved <- vapply(predictors, is_transformed, NA)
  labels <- fit_labels(fit)
  if (is.matrix(newdata) && any(variables %in% colnames(newdata))) newdata <- as.data.frame(newdata)
  # A surface takes columns `x` and `y` as coordinates, unless the formula claims them.
  is_bare <- !is_variable_list(newdata) || length(predictors) == 0L || length(predictors) == 2L &&
    all(c("x", "y") %in% names(newdata)) && !any(variables %in% names(newdata))
  if (is_bare) {
    if (identical(is_moved, TRUE)) {
      warn(
        "`newdata` is a bare vector, so it is taken on the scale of `", labels[1L],
        "`.\nGive a data frame to have it transformed."
      )
    }
    return(bare_points(if (is.environment(newdata)) as.list(newdata) else newdata, axis_count(fit)))
  }
  home <- environment(fit$terms)
  points <- Map(evaluate_predictor, predictors, labels[-length(labels)], list(home), list(newdata))
  moved <- which(rep_len(is_moved, length(deriv)) & as_orders(deriv, "deriv") > 0L)
  if (length(moved) > 0L) warn_of_scale(labels[min(moved[1L], length(predictors))])
  points
}

bare_points <- function(newdata, count) {
  if (count == 2L) {
    return(split_coordinates(newdata))
  }
  if (!is_variable_list(newdata) || !is.null(newdata[["x"]])) {
    return(list(if (is_variable_list(newdata)) newdata[["x"]] else newdata))
  }
  if (length(newdata) != 1L) abort("argument", "`newdata` must have a column `x`.")
  if (identical(names(newdata), "y")) {
    warn("`newdata` has no column `x`, so its `y` is taken for that.")
  }
  list(newdata[[1L]])
}

# Bare numbers, of one length unless they are the axes of a `grid`.
as_axis_points <- function(fit, points, grid) {
  names <- c("x", "y")[seq_along(points)]
  points <- Map(function(at, name, s) as_points(at, name, s$axis), points, names, fit_axes(fit))
  if (grid) points else recycle_columns(points, names)
}

kept_points <- function(points, na_action, grid) {
  if (!is.function(na_action) && !(is.character(na_action) && length(na_action) == 1L)) {
    abort_argument("na.action", "a function or its name", na_action)
  }
  kept <- function(x) in_formula(stats::model.frame(~x, list(x = x), na.action = na_action))[[1L]]
  if (grid) lapply(points, kept) else matrix_columns(kept(do.call(cbind, unname(points))))
}

warn_if_extrapolated <- function(fit, points) {
  points <- as_axis_points(fit, points, TRUE)
  axes <- fit_axes(fit)
  for (k in which(!vapply(axes, `[[`, NA, "periodic"))) {
    is_beyond <- warn_if_beyond(
      points[[k]], curve_domain(axes[[k]]), fit_labels(fit)[k], axes[[k]]$axis,
      "Set `outside` to choose what happens there."
    )
    if (is_beyond) break
  }
}

# Says whether it warned.
warn_if_beyond <- function(points, domain, label, axis, advice) {
  extent <- extent_of(points)
  near <- if (extent[1L] < domain[1L] || extent[2L] > domain[2L]) onto_domain(points, domain)
  count <- sum(near < domain[1L] | near > domain[2L], na.rm = TRUE)
  if (count > 0L) {
    warn(
      "The fit is extrapolated at ", show_count(count), if (count == 1L) " value" else " values",
      " of `", label, "` outside ", show_range(domain, axis), ".\n", advice
    )
  }
  count > 0L
}
