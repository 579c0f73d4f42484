# What a fitted surface reports of itself, as lm() does.

check_surface_fit <- function(fit) {
  check_surface(fit, "object")
  data <- fit$data
  numbers <- c("edf", "rss", "tss", "n", "n_dropped", "sum_log_weights")
  intact <- c(
    vapply(unclass(fit)[numbers], is_number, NA), is_finite_double(fit$lambda),
    length(fit$lambda) == 2L, is_finite_double(fit$band), is.matrix(fit$band),
    is.null(fit$na.action) || inherits(fit$na.action, c("omit", "exclude")),
    has_sound_criterion(fit), is.null(fit$call) || is.call(fit$call),
    is.null(fit$terms) || inherits(fit$terms, "terms"),
    is.list(data) && all(vapply(data, is_finite_double, NA)) &&
      all(c("x", "y", "z") %in% names(data)) && all(lengths(data) == length(data$z))
  )
  if (!all(intact) || fit$rss < 0 || fit$n < 1) abort_damaged()
  fit
}

# The names of the x axis, the y axis and the response.
surface_labels <- function(fit) {
  if (is.null(fit$terms)) {
    return(c("x", "y", "z"))
  }
  vapply(as.list(attr(fit$terms, "variables"))[c(3L, 4L, 2L)], deparse1, "")
}

surface_coef_labels <- function(fit) paste0("B", row(fit$coef), ".", col(fit$coef))

#' @rdname predict.surface_fit
#' @export
coef.surface_fit <- function(object, complete = TRUE, ...) {
  as_flag(complete, "complete")
  coef.bspline_surface(object, ...)
}

#' @rdname predict.surface_fit
#' @export
residuals.surface_fit <- function(object, type = c("working", "response", "deviance", "pearson"),
                                  ...) {
  reject_dots(...)
  type <- as_choice(type, c("working", "response", "deviance", "pearson"), "type")
  data <- check_surface_fit(object)$data
  as_residuals(data$z - predict.bspline_surface(object, data$x, data$y), object, type)
}

#' @rdname predict.surface_fit
#' @export
fitted.surface_fit <- fitted.spline_fit

#' @rdname predict.surface_fit
#' @export
deviance.surface_fit <- deviance.spline_fit

#' @rdname predict.surface_fit
#' @export
nobs.surface_fit <- nobs.spline_fit

#' @rdname predict.surface_fit
#' @export
df.residual.surface_fit <- df.residual.spline_fit

#' @rdname predict.surface_fit
#' @export
sigma.surface_fit <- sigma.spline_fit

#' @rdname predict.surface_fit
#' @export
logLik.surface_fit <- logLik.spline_fit

#' @rdname predict.surface_fit
#' @export
weights.surface_fit <- weights.spline_fit

#' @rdname predict.surface_fit
#' @export
formula.surface_fit <- formula.spline_fit

# The fit as the tests on curves and on lm() read one.
as_tested_model <- function(fit) {
  if (!inherits(fit, "surface_fit")) {
    return(fit)
  }
  data <- check_surface_fit(fit)$data
  fitted <- predict.bspline_surface(fit, data$x, data$y)
  model <- list(
    fitted.values = fitted, residuals = data$z - fitted, weights = data$weights,
    df.residual = df.residual(fit), data = list(y = data$z, weights = data$weights),
    terms = if (is.null(fit$terms)) stats::terms(z ~ x + y) else fit$terms,
    has_inequalities = FALSE
  )
  structure(c(model, unclass(fit)[c("edf", "rss", "tss", "n")]), class = "lm")
}

#' @rdname predict.surface_fit
#' @export
anova.surface_fit <- function(object, ..., scale = 0, test = "F") {
  scale <- as_number(scale, "scale", 0)
  if (!is.null(test)) test <- as_choice(test, c("F", "Chisq", "Cp"), "test")
  models <- lapply(list(object, ...), as_tested_model)
  if (...length() == 0L) {
    return(test_against_constant(models[[1L]], NULL))
  }
  test_in_turn(models, scale, test)
}

#' @rdname predict.surface_fit
#' @export
summary.surface_fit <- function(object, ...) {
  reject_dots(...)
  scale <- sigma(object)
  table <- cbind(Estimate = as.vector(object$coef))
  if (!is.na(scale)) table <- cbind(table, `Std. Error` = surface_coef_errors(object, scale))
  rownames(table) <- surface_coef_labels(object)
  unexplained <- if (has_constant_response(as_tested_model(object))) NA else object$rss / object$tss
  new_object(list(
    fit = object, coefficients = table, sigma = scale,
    r.squared = finite_or_na(1 - unexplained), edf = object$edf, df.residual = df.residual(object),
    adj.r.squared = adjusted_r_squared(unexplained, object)
  ), "summary.surface_fit")
}

#' @rdname predict.surface_fit
#' @export
print.surface_fit <- function(x, ...) {
  labels <- surface_labels(check_surface_fit(x))
  cat(
    "<surface_fit> ",
    if (!is.null(x$terms)) paste0(labels[3L], " ~ ", labels[1L], " + ", labels[2L], ", "),
    "degree ", paste(x$degree, collapse = " by "), ", ", describe_rows(x), "\n",
    sep = ""
  )
  interior <- knots(x)
  for (i in 1:2) {
    print_knots(interior[[i]], surface_domain(x, i), x$axes[[i]], paste0(labels[i], " "))
    if (periodic_axes(x)[i]) cat("  ", labels[i], " is periodic\n", sep = "")
  }
  brief <- function(numbers) vapply(numbers, format, "", digits = 4L)
  lines <- c(
    if (any(x$lambda > 0)) {
      paste0("lambda: ", toString(paste(brief(x$lambda), "along", labels[1:2])), chosen_by(x))
    },
    paste(
      "effective coefficients:", brief(x$edf), "of",
      paste(dim(x$coef) - x$degree * periodic_axes(x), collapse = " by ")
    ),
    paste("residual sum of squares:", brief(x$rss))
  )
  cat(paste0("  ", lines, "\n"), sep = "")
  invisible(x)
}

# Hundreds of coefficients would bury the rest, so they are left in the summary's field.
#' @rdname predict.surface_fit
#' @export
print.summary.surface_fit <- function(x, ...) {
  fit <- print.surface_fit(check_object(x)$fit)
  cat("\n")
  print_residuals(fit)
  print_goodness(x, x$adj.r.squared)
  invisible(x)
}
