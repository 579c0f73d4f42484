# What a fit reports of itself, as lm() does.

#' @rdname predict.spline_fit
#' @export
coef.bsplinec_fit <- function(object, complete = TRUE, ...) {
  as_flag(complete, "complete")
  reject_dots(...)
  check_fit(object)$coef
}

#' @rdname predict.spline_fit
#' @export
fitted.bsplinec_fit <- function(object, ...) {
  reject_dots(...)
  stats::napredict(check_fit(object)$na.action, data_values(object))
}

#' @rdname predict.spline_fit
#' @export
residuals.bsplinec_fit <- function(object, type = c("working", "response", "deviance", "pearson",
                                                    "partial"), ...) {
  reject_dots(...)
  type <- as_choice(type, c("working", "response", "deviance", "pearson", "partial"), "type")
  misfit <- data_response(check_fit(object)) - data_values(object)
  if (type %in% c("deviance", "pearson")) misfit <- weighted_by_root(misfit, object$data$weights)
  misfit <- stats::naresid(object$na.action, misfit)
  if (type == "partial") misfit + predict(object, type = "terms") else misfit
}

#' @rdname predict.spline_fit
#' @export
deviance.bsplinec_fit <- function(object, ...) {
  reject_dots(...)
  check_fit(object)$rss
}

# Other functions pass `use.fallback` to nobs(), so its dots stay open.
#' @rdname predict.spline_fit
#' @export
nobs.bsplinec_fit <- function(object, ...) {
  if (!identical(names(list(...)), "use.fallback")) reject_dots(...)
  n <- check_fit(object)$n
  if (n <= max_rows) as.integer(n) else n
}

#' @rdname predict.spline_fit
#' @export
df.residual.bsplinec_fit <- function(object, ...) {
  reject_dots(...)
  check_fit(object)$n - object$edf
}

#' @rdname predict.spline_fit
#' @export
sigma.bsplinec_fit <- function(object, ...) {
  spare <- df.residual(object, ...)
  replace(sqrt(object$rss / pmax(spare, negligible_df)), spare <= negligible_df, NA)
}

#' @rdname predict.spline_fit
#' @export
weights.bsplinec_fit <- function(object, ...) {
  reject_dots(...)
  weights <- fit_data(object)$weights
  if (!is.null(weights)) stats::naresid(object$na.action, weights)
}

#' @rdname predict.spline_fit
#' @export
formula.bsplinec_fit <- function(x, ...) {
  heed_dots(...)
  if (is.null(check_fit(x)$terms)) {
    abort("argument", "This fit was not made from a formula.")
  }
  formula(x$terms)
}

#' @rdname predict.spline_fit
#' @export
logLik.bsplinec_fit <- function(object, ...) {
  reject_dots(...)
  n <- nobs(object)
  value <- gaussian_log_lik(n, object$rss, object$sum_log_weights)
  if (length(value) > 1L) n <- as.double(n) * length(value)
  used <- if (is_chosen(object$criterion) && !is_constrained(object)) {
    tested_df(object)
  } else {
    object$edf
  }
  df <- sum(rep_len(used + 1, length(value)))
  structure(sum(value), nall = n, nobs = n, df = df, class = "logLik")
}
