# How a fit prints, and its summary.

# Then the total sum of squares is rounding noise, and so is any share of it.
has_constant_response <- function(fit) is_rounding(fit, fit$tss)

# Is this sum of squares only the rounding of the response?
is_rounding <- function(fit, squares) {
  data <- fit$data
  # Chunks keep only the geometric mean of their weights.
  weight <- if (is.null(data)) exp(fit$sum_log_weights / fit$n) else 1
  y <- if (is.null(data)) fit$coef else data_response(fit)
  if (!is.null(data$weights)) {
    weight <- sum(data$weights) / fit$n
    y <- y[data$weights > 0]
  }
  !isTRUE(squares / fit$n / weight > rounding_tolerance(max(abs(y), 0))^2)
}

#' @rdname predict.spline_fit
#' @export
summary.bsplinec_fit <- function(object, ...) {
  reject_dots(...)
  coef <- check_fit(object)$coef
  parts <- list(Estimate = if (has_several_curves(object)) coef else as.vector(coef))
  if (has_standard_errors(object)) {
    parts$`Std. Error` <- coefficient_errors(object, error_sigma(object))
  }
  table <- bind_parts(parts)
  rownames(table) <- coefficient_labels(one_fit(object, 1L))
  is_constant <- function(k) has_constant_response(one_fit(object, k))
  unexplained <- finite_or_na(object$rss / object$tss)
  unexplained[vapply(seq_along(unexplained), is_constant, NA)] <- NA
  spare <- df.residual(object)
  adjusted <- 1 - unexplained * (object$n - 1) / ifelse(spare > negligible_df, spare, NA)
  gcv <- stats::setNames(gcv_scores(object$n, object$edf, object$rss), names(object$rss))
  new_object(list(
    fit = object, coefficients = table, sigma = sigma(object), r.squared = 1 - unexplained,
    edf = object$edf, df.residual = spare, adj.r.squared = finite_or_na(adjusted),
    gcv = finite_or_na(gcv), reml = finite_or_na(fit_reml(object)),
    tests = if (axis_count(object) == 1L && has_standard_errors(object) && all(object$rss > 0) &&
                  !is_constrained(object)) {
      curve_tests(estimate_of(object))
    }
  ), paste0("summary.", class(object)[1L]))
}

brief_number <- function(number) format(number, digits = 4L)

#' @rdname predict.spline_fit
#' @export
print.spline_fit <- function(x, ...) {
  heed_dots(...)
  axes <- fit_axes(check_fit(x))
  labels <- fit_labels(x)
  sides <- labels[seq_along(axes)]
  is_curve <- length(axes) == 1L
  cat(
    "<", class(x)[1L], "> ",
    if (!is.null(x$terms)) paste0(deparse1(x$terms[[2L]]), " ~ ", deparse1(x$terms[[3L]]), ", "),
    if (has_several_curves(x)) describe_curves(x$coef), if (is_curve && x$periodic) "periodic, ",
    "degree ", paste(x$degree, collapse = " by "), ", ", describe_rows(x), "\n",
    sep = ""
  )
  for (k in seq_along(axes)) {
    s <- axes[[k]]
    interior <- select_knots(s$knots, s$degree, "interior")
    print_knots(interior, curve_domain(s), s$axis, if (is_curve) "" else paste0(sides[k], " "))
    if (!is_curve && s$periodic) cat("  ", sides[k], " is periodic\n", sep = "")
  }
  brief <- function(some) if (length(some) > 1L) format_some(some) else brief_number(some)
  lambdas <- paste0(vapply(x$lambda, brief, ""), if (!is_curve) paste(" along", sides))
  size <- vapply(axes, function(s) NROW(s$coef) - s$degree * s$periodic, 0)
  lines <- c(
    if (any(x$lambda > 0)) {
      chooser <- if (is_chosen(x$criterion)) paste(", chosen by", toupper(x$criterion))
      paste0("lambda: ", toString(lambdas), chooser)
    },
    if (length(x$shape) > 0L) paste("shape:", toString(x$shape)),
    paste0(
      "effective coefficients: ", brief(x$edf),
      if (!is_curve) paste(" of", paste(size, collapse = " by "))
    ),
    paste("residual sum of squares:", brief(x$rss))
  )
  cat(paste0("  ", lines, "\n"), sep = "")
  invisible(x)
}

#' @export
print.surface_fit <- print.spline_fit

#' @rdname predict.spline_fit
#' @export
print.summary.spline_fit <- function(x, ...) {
  heed_dots(...)
  fit <- print.spline_fit(check_object(x)$fit)
  cat("\n")
  # Penalised coefficients mean nothing one by one, and those of several curves are too many.
  if (has_several_curves(fit)) {
    print_each_curve(x)
  } else if (any(fit$lambda > 0) || axis_count(fit) > 1L) {
    print_residuals(fit)
    print_goodness(x, x$adj.r.squared)
  } else {
    print(x$coefficients, digits = 4L)
    if (is_constrained(fit)) cat("Standard errors are those of the fit without inequalities.\n")
    cat("\n")
    print_goodness(x, NULL)
    return(invisible(x))
  }
  cat("The ", show_count(length(fit$coef)), " coefficients are in `$coefficients`.\n", sep = "")
  invisible(x)
}

#' @export
print.summary.surface_fit <- print.summary.spline_fit

print_residuals <- function(fit) {
  if (is.null(fit$data)) {
    return(invisible())
  }
  weights <- weights(fit)
  residuals <- residuals(fit, "pearson")[if (is.null(weights)) TRUE else which(weights > 0)]
  quartiles <- stats::quantile(residuals, na.rm = TRUE, names = FALSE)
  cat(if (is.null(weights)) "Residuals:\n" else "Weighted residuals:\n")
  names(quartiles) <- c("Min", "1Q", "Median", "3Q", "Max")
  print(zapsmall(quartiles, 5L), digits = 4L)
  cat("\n")
}

print_goodness <- function(x, adjusted) {
  cat(
    "Residual standard error: ", brief_number(x$sigma), " on ", brief_number(x$df.residual),
    " degrees of freedom\nR-squared: ", brief_number(x$r.squared),
    if (!is.null(adjusted)) paste(", adjusted:", brief_number(adjusted)), "\n",
    if (!is.null(x$gcv)) sprintf("GCV: %s, REML: %.2f\n", brief_number(x$gcv), x$reml),
    sep = ""
  )
}

print_each_curve <- function(x, most = 10L) {
  table <- cbind(
    `Residual SE` = x$sigma, Df = x$df.residual, `R-squared` = x$r.squared,
    Adjusted = x$adj.r.squared, GCV = x$gcv, REML = x$reml
  )
  rownames(table) <- response_labels(x$fit)
  print(table[seq_len(min(nrow(table), most)), ], digits = 4L)
  if (nrow(table) > most) cat("... and", show_count(nrow(table) - most), "more\n")
  cat("\n")
}

describe_rows <- function(x) {
  paste0(
    show_count(x$n), " rows",
    if (x$n_dropped > 0) paste0(" (", show_count(x$n_dropped), " incomplete dropped)")
  )
}

describe_curves <- function(values) {
  if (is.matrix(values)) paste(show_count(ncol(values)), "curves, ")
}
