#' Plot a slice of a grid
#'
#' Holds all but one or two axes fixed, and draws what is left as a curve or as a
#' surface. The title says where the slice lies. If `at` leaves more than two
#' axes free, the first two are drawn, and the others held at their middles.
#'
#' @param x,object A grid from [grid_interp()].
#' @param ... Arguments of the same method for a curve or a surface: see
#'   [bsplinec-plot] and [bsplinec-ggplot2].
#' @param at Numeric vector, or list of numbers and dates: where to hold axes.
#'   Name them, or give a value for each axis with `NA` for the free ones.
#' @param deriv Whole numbers: the order of derivative along each axis.
#' @return `plot()` gives the slice, invisibly: a [bspline()] or a
#'   [bspline_surface()]. It is differentiated along the fixed axes only.
#'   `ggplot2::autoplot()` gives a ggplot.
#' @section Errors:
#' `argument`; `outside`; `nonfinite`; `type`. See [bsplinec-errors].
#' @examples
#' cells <- expand.grid(x = 0:8, y = 0:6, time = 0:5)
#' g <- grid_interp(cells, with(cells, sin(x / 2 - time / 3) * cos(y / 2)))
#' plot(g, at = c(time = 1.5))
#' plot(g, at = c(x = 2, y = 1), deriv = c(time = 1))
#' @export
plot.bspline_grid <- function(x, ..., at = NULL, deriv = 0) {
  drawing <- slice_drawing(check_grid(x, "x"), at, deriv)
  draw_with(plot, drawing, ...)
  invisible(drawing$x)
}

#' @rdname plot.bspline_grid
#' @exportS3Method ggplot2::autoplot
autoplot.bspline_grid <- function(object, ..., at = NULL, deriv = 0) { # nolint: object_name.
  drawing <- slice_drawing(check_grid(object, "object"), at, deriv)
  ggplot2::autoplot(drawing$x, ..., deriv = drawing$deriv) +
    ggplot2::labs(x = drawing$xlab, y = drawing$ylab, title = drawing[["main"]])
}

# The slice and its labels, as arguments of plot().
slice_drawing <- function(fields, at, deriv) {
  deriv <- as_grid_deriv(deriv, fields)
  at <- as_slice_place(at, fields)
  free <- is.na(at)
  labels <- grid_titles(fields)
  slice <- grid_slice(fields, at, deriv)
  defaults <- list(x = slice, deriv = deriv[free], xlab = labels[free][1L])
  defaults$ylab <- c(labels[free], if (any(deriv > 0L)) "derivative" else "value")[2L]
  if (!all(free)) {
    places <- unlist(Map(format_some, at[!free], fields$axes[!free]))
    defaults$main <- paste(labels[!free], "=", places, collapse = ", ")
  }
  defaults
}

# A number for each axis, with NA for the one or two that are free.
as_slice_place <- function(at, fields) {
  given <- if (!is.null(at)) axis_columns(at, "at", fields, needed = FALSE)
  labels <- axis_labels(fields$knots, "at")
  at <- vapply(seq_along(labels), function(k) {
    if (is.null(given[[k]])) {
      return(NA_real_)
    }
    place <- as_axis_limits(given[[k]], labels[k], fields, k)
    if (length(place) != 1L) abort_argument("at", "one value for an axis", given[[k]])
    place
  }, 0)
  if (!anyNA(at)) abort("argument", "`at` must leave an axis free to draw, but it holds them all.")
  for (k in which(is.na(at))[-(1:2)]) at[k] <- sum(axis_domain(fields, k) / 2)
  at
}

grid_slice <- function(fields, at, deriv) {
  coef <- fields$coef
  size <- dim(coef)
  for (k in rev(which(!is.na(at)))) {
    coef <- predict(axis_curves(fields, k, grid_lines(coef, size, k)), at[k], deriv[k])
    size <- size[-k]
  }
  free <- which(is.na(at))
  if (length(free) == 1L) {
    return(axis_curves(fields, free, as.vector(coef)))
  }
  as_pair <- function(x) stats::setNames(x[free], c("x", "y"))
  new_surface(
    as_pair(fields$knots), matrix(coef, size[1L]), fields$degree[free], as_pair(fields$axes),
    periodic_axes(fields)[free]
  )
}
