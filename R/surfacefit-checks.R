# What a fitted surface is checked for once it is solved.

# As for a curve: it is wild if it leaves the range of `z` by more than that range's length. An
# empty corner may, so only points between two of the data count.
warn_if_surface_swings <- function(fit, data) {
  reach <- 3 * data$spread + 1e-8 * abs(data$centre)
  # A spline lies within the range of its coefficients.
  if (max(abs(fit$coef - data$centre)) <= reach) {
    return(invisible())
  }
  points <- data[c("x", "y")]
  if (!is.null(data$used)) points <- lapply(points, `[`, data$used)
  shares <- Map(function(at, ends) (at - ends[1L]) / max(diff(ends), 1e-300), points, data$extents)
  corners <- grDevices::chull(shares)
  corners <- corners[even_sample(length(corners), 50L)]
  others <- c(corners, even_sample(data$n, 200L))
  between <- lapply(points, function(at) c(outer(at[corners] / 2, at[others] / 2, `+`)))
  values <- predict.bspline_surface(fit, between$x, between$y, outside = "constant")
  worst <- which.max(abs(values - data$centre))
  if (abs(values[worst] - data$centre) > reach) {
    place <- Map(function(at, axis) {
      if (is.null(axis)) format(at[worst]) else show_number(at[worst], axis)
    }, between, data$axes)
    warn(
      "The surface swings far from its data: it reaches ", format(values[worst], digits = 4L),
      " at (", toString(place), "), while the response lies in ",
      show_range(signif(data$centre + c(-1, 1) * data$spread, 7L)),
      ".\nUse fewer knots or a larger `lambda`, or transform skewed variables."
    )
  }
}
