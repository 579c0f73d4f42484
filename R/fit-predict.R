# What predict() does for every kind of fit.

# `asked` is from asked_points(), and `how` has the method's other arguments. `outside` and
# `na.action` are NULL there if they were not given.
predict_fit <- function(fit, asked, how) {
  se_fit <- as_flag(how$se.fit, "se.fit")
  intervals <- c("none", "confidence", "prediction", "simultaneous"[axis_count(fit) == 1L])
  if (identical(how$interval, intervals[1:3])) how$interval <- "none"
  interval <- as_choice(how$interval, intervals, "interval")
  is_term <- as_choice(how$type, c("response", "link", "terms"), "type") == "terms"
  points <- asked$points
  if (!is.null(how$na.action) && !asked$is_own) {
    points <- kept_points(as_axis_points(fit, points, how$grid), how$na.action, how$grid)
  }
  outside <- if (is.null(how$outside)) default_outside(fit, asked) else how$outside
  values_of <- function(fit) fit_values(fit, points, how$deriv, how$side, outside, how$grid)
  values <- values_of(fit)
  if (is.null(how$outside) && !is.null(asked$newdata)) warn_if_extrapolated(fit, points)
  if (is_term) values <- as_term(fit, values, how)
  if (!se_fit && interval == "none") {
    return(values)
  }
  how[c("deriv", "interval", "outside")] <-
    list(as_orders(how$deriv, "deriv"), interval, as_outside(outside))
  check_one_order(how$deriv, axis_count(fit))
  spread <- residual_spread(fit, how$scale, how$df)
  noise <- if (interval == "prediction") {
    check_no_deriv(how$deriv, "A prediction interval")
    each <- if (how$grid) as.vector(values) else values
    observation_noise(fit, each, spread$residual.scale, how$weights, how$pred.var, asked)
  }
  scale <- error_scale(fit, if (!is.null(how$scale)) spread$residual.scale)
  within_memory({
    found <- fit_errors(fit, points, values, how, scale, min(spread$df), if (is_term) values_of)
    with_uncertainty(values, found$errors, se_fit, found$reach, noise, spread, is_term || how$grid)
  })
}

# The `errors` of these values, and how many of them an interval must `reach`. For a term, which is
# centred, `values_of(fit)` evaluates a fit at the points.
fit_errors <- function(fit, points, values, how, scale, df, values_of) {
  side <- as_side(how$side)
  is_term <- !is.null(values_of)
  if ((how$interval == "simultaneous" || isTRUE(how$unconditional)) && has_standard_errors(fit)) {
    if (is_term) abort("argument", "Simultaneous and unconditional errors are not for `terms`.")
    estimate <- replace(
      estimate_of(fit), c("df", "scale", "is_unconditional"), list(df, unname(scale), TRUE)
    )
    reach <- if (how$interval != "none") {
      interval_reach(estimate, how$interval, how$deriv, how$level)
    }
    found <- estimated_values(fit, estimate, points[[1L]], how$deriv, side, how$outside, TRUE)
    return(list(errors = found$errors, reach = rep(reach, each = NROW(values))))
  }
  one <- one_fit(fit, 1L)
  points <- as_axis_points(fit, points, how$grid)
  unit <- errors_at(
    one, if (anyNA(scale)) NA_real_ else 1, points, how$grid, how$deriv, side, how$outside
  )
  if (is_term && !anyNA(scale)) unit <- centred_errors(one, unit, values_of)
  is_missing <- is.na(values)
  errors <- scaled_errors(replace(unit, is_missing[seq_along(unit)], 0), fit, scale)
  if (is_term || how$grid) errors <- array(errors, dim(values), dimnames(values))
  list(
    errors = replace(errors, is_missing, NA),
    reach = if (how$interval != "none") t_quantile(how$level, df)
  )
}

# New data go on as they would with lm(), and so does a fit as far as its rows of no weight.
default_outside <- function(fit, asked) {
  is_among_data <- function(at, own) {
    ends <- extent_of(as_numbers(at, "x"))
    ends[1L] >= min(own) && ends[2L] <= max(own)
  }
  goes_on <- asked$is_own || !is.null(asked$newdata) ||
    (isTRUE(fit$has_idle_rows) && all(mapply(is_among_data, asked$points, data_points(fit))))
  if (goes_on) "extrapolate" else "error"
}

check_no_deriv <- function(deriv, what) {
  if (any(deriv > 0L)) abort("argument", what, " is for values, so `deriv` must be 0.")
}

# A column for each curve, as the one of lm()'s `type = "terms"`.
as_term <- function(fit, values, how) {
  label <- paste(fit_labels(check_fit(fit))[seq_len(axis_count(fit))], collapse = ":")
  terms <- how$terms
  if (!is.null(terms) && !identical(terms, label) && !(is_number(terms) && terms == 1)) {
    abort_argument("terms", paste0("1 or \"", label, "\""), terms)
  }
  check_no_deriv(as_orders(how$deriv, "deriv"), "`type = \"terms\"`")
  if (length(how$deriv) > axis_count(fit)) abort_argument("deriv", "one order", how$deriv)
  constant <- colMeans(as.matrix(data_values(fit)))
  values <- values - rep(constant, each = length(values) / length(constant))
  if (!is.matrix(values)) values <- matrix(values, ncol = 1L, dimnames = list(NULL, label))
  structure(values, constant = constant)
}

residual_spread <- function(fit, scale, df) {
  if (is.null(scale)) {
    return(list(df = error_df(fit), residual.scale = error_sigma(fit)))
  }
  if (!identical(df, Inf)) df <- as_number(df, "df", 1)
  list(df = df, residual.scale = as_number(scale, "scale", 0))
}

# The variance of a new observation at each of `values`.
observation_noise <- function(fit, values, scale, weights, variance, asked) {
  if (length(scale) > 1L) scale <- rep(unname(scale), each = nrow(values))
  if (is.null(weights) && is.null(variance)) {
    default_noise(fit, scale, asked$is_own)
  } else {
    given_noise(values, scale, weights, variance, asked$newdata)
  }
}

default_noise <- function(fit, scale, is_own) {
  if (is_own && !is.null(fit_data(fit)$weights)) {
    weights <- weights(fit)
    noise <- scale^2 / weights
    return(replace(noise, which(rep_len(weights == 0, length(noise))), Inf))
  }
  if (check_fit(fit)$sum_log_weights != 0 || !all(fit$data$weights %in% 0:1)) {
    warn(
      "The fit is weighted, but the prediction interval is for observations of ",
      "weight 1.\nGive their `weights`."
    )
  }
  if (any(is.infinite(scale^2))) abort_overflow() else scale^2
}

given_noise <- function(values, scale, weights, variance, newdata) {
  if (!is.null(variance)) {
    variance <- for_each_point(variance, values, "pred.var")
    if (any(variance < 0)) abort_argument("pred.var", "0 or more", min(variance))
    return(variance)
  }
  if (inherits(weights, "formula") && length(weights) == 2L) {
    weights <- in_formula(eval(weights[[2L]], as.list(newdata), environment(weights)))
  }
  weights <- for_each_point(weights, values, "weights")
  if (any(weights <= 0)) abort_argument("weights", "positive", min(weights))
  noise <- scale^2 / weights
  if (any(is.infinite(noise))) abort_overflow() else noise
}

for_each_point <- function(numbers, values, name) {
  numbers <- as_finite_points(numbers, name)
  if (length(numbers) != 1L) check_same_length(values, numbers, "x", name)
  numbers
}
