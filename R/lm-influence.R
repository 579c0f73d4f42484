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
  dispatch_again(without_idle_rows, list(...))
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
