# How much each row of a whole model matters. As in lm(), a row of zero weight is left out,
# and one that na.exclude() dropped comes back with no leverage.

# Above this, the rounding of cross-products would show in 1 - h. Leverages sum to the rank,
# so few rows are.
high_leverage <- 0.999

# 1 - h is what the model leaves unexplained of the row's indicator. An error in that fit
# enters only as its square.
leverage_shortfall <- function(row, model, design) {
  size <- if (is.null(model$weights)) 1 else 1 / sqrt(model$weights[[row]])
  rows <- least_squares_rows(replace(numeric(design$n), row, size), model$weights)
  coef <- times_inverse(model, column_sums(design, rows$y, model$weights))
  model_pass(design, rows, coef, NULL, "misfit")$deviance
}

# Where a factor is a term with all its contrasts, the fit passes through a row that has a level
# to itself.
is_alone_in_level <- function(design, weights) {
  is_alone <- logical(design$n)
  starts <- cumsum(c(0, vapply(design$products, function(members) {
    prod(vapply(design$variables[members], `[[`, 0L, "size"))
  }, 0)))
  for (i in which(lengths(design$products) == 1L)) {
    variable <- design$variables[[design$products[[i]]]]
    entries <- design$map$pointers[starts[i + 0:1] + 1L]
    count <- length(unique(design$map$columns[entries[1L] + seq_len(diff(entries))]))
    is_plain <- is.character(variable$contrasts) || count == variable$size
    if (variable$kind == "levels" && is_plain && count + (0L %in% design$assign) >= variable$size) {
      levels <- as.integer(design$data[[design$products[[i]]]])
      counts <- tabulate(if (is.null(weights)) levels else levels[weights > 0], variable$size)
      is_alone <- is_alone | counts[levels] == 1L
    }
  }
  is_alone
}

leverages <- function(model) {
  design <- fitted_design(model)
  hat <- plain_leverages(model, design)
  high <- which(hat > high_leverage)
  if (length(high) > 0L) {
    is_alone <- is_alone_in_level(design, model$weights)[high]
    hat[high[is_alone]] <- 1
    high <- high[!is_alone]
  }
  shortfall <- if (model$df.residual > 0) vapply(high, leverage_shortfall, 0, model, design) else 0
  # lm() rounds at the same place.
  hat[high] <- 1 - shortfall * (shortfall > 10 * .Machine$double.eps)
  hat
}

#' @export
hatvalues.spline_lm <- function(model, infl = NULL, ...) {
  heed_dots(...)
  if (!is.null(infl)) {
    return(infl$hat)
  }
  on_weighted_rows(leverages(check_model_has_rows(model)), model, 0)
}

# R's own measures of influence, as format 2 had them. R misplaces excluded rows among rows of
# zero weight, so it is not shown the latter.
#' @evalNamespace s3_methods("spline_lm", "dispatch_for_influence", c(
#'   "cooks.distance", "dfbeta", "dfbetas", "influence", "rstandard", "rstudent"
#' ))
#' @rawNamespace if (getRversion() >= "4.6.0")
#'   S3method(stats::dffits, spline_lm, dispatch_for_influence)
#' @importFrom stats cooks.distance dfbeta dfbetas influence rstandard rstudent
#' @noRd
dispatch_for_influence <- function(...) {
  # influence.measures() is not generic, and goes on to ask if its model is a glm.
  caller <- parent.frame()
  if (identical(sys.function(sys.parent()), stats::influence.measures)) {
    caller$model <- upgrade_model(caller$model)
  }
  heed_dots(...)
  generic <- environment()$.Generic
  names <- dots_names(...)
  if (has_own_influence(..1)) {
    if (generic %in% c("cooks.distance", "rstandard", "rstudent")) {
      is_given <- "infl" %in% names || sum(!nzchar(names)) > 1L
      return(if (is_given) NextMethod() else NextMethod(infl = leverage_influence(..1)))
    }
    if (generic == "influence" && isFALSE(list(...)[["do.coef"]])) {
      return(leverage_influence(..1))
    }
  }
  dispatch_again(without_idle_rows, ...)
}

# A wide model's QR may be too large to form, and most measures need only its leverages.
has_own_influence <- function(model) {
  inherits(model, "lm") && is_wide(model) &&
    !(inherits(model$na.action, "exclude") && model$nobs < row_count(model))
}

# What influence(do.coef = FALSE) gives. Without row i, the squares fall by e^2 / (1 - h).
leverage_influence <- function(model) {
  hat <- hatvalues(model)
  misfit <- stats::weighted.residuals(model)
  left <- sum(misfit^2, na.rm = TRUE) - ifelse(hat < 1 & !is.na(misfit), misfit^2 / (1 - hat), 0)
  parts <- list(hat = hat, sigma = sqrt(left / (model$df.residual - 1)))
  if (!is_glm(model)) {
    return(c(parts, list(wt.res = misfit)))
  }
  c(
    parts,
    lapply(c(dev.res = "deviance", pear.res = "pearson"), function(type) {
      without_idle(residuals(model, type), model)
    })
  )
}

without_idle_rows <- function(model) {
  plain <- as_plain_model(check_model_has_rows(model))
  weights <- weights(plain)
  if (inherits(plain$na.action, "exclude") && any(weights == 0, na.rm = TRUE)) {
    per_row <- c("residuals", "fitted.values", "linear.predictors", "weights", "prior.weights", "y")
    per_row <- intersect(per_row, names(plain))
    plain[per_row] <- lapply(plain[per_row], `[`, weights[!is.na(weights)] > 0)
    plain$na.action[] <- which(is.na(weights[is.na(weights) | weights > 0]))
  }
  plain
}
