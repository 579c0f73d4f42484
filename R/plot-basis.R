# The picture of a basis.

#' @rdname bsplinec-plot
#' @param y Numeric vector, or `NULL`. With `y`, or if its values were changed, a
#'   basis is plotted as any other matrix is.
#' @export
plot.bsplinec_basis <- function(x, y = NULL, ..., knots = TRUE, n = 401) {
  term <- if (is.null(y)) drawable_term(x)
  if (is.null(term)) {
    axes <- grDevices::xy.coords(x, y, deparse1(substitute(x)), deparse1(substitute(y)))
    # NextMethod() would label the axes "x" and "y".
    scatter <- function(..., xlab = axes$xlab, ylab = axes$ylab) {
      graphics::plot.default(x, y, ..., xlab = xlab, ylab = ylab)
    }
    scatter(...)
  } else {
    draw_with(draw_scene, list(scene = basis_scene(x, n, term), knots = knots), ...)
  }
  invisible(x)
}

# The term of a basis, or NULL if it has become an ordinary matrix.
drawable_term <- function(basis) {
  term <- if (!is.null(attr(basis, "knots"))) term_of(basis)
  if (!is.null(term) && holds_term(basis, term)) term
}

basis_scene <- function(basis, n, term) {
  s <- term_curve(term, diag(term_width(term)), basis_axis(basis))
  scene <- lines_scene(s, 0L, n)
  scene$title <- describe_term(term)
  scene$ylab <- "Basis function"
  scene$legend <- NULL
  scene$colours <- basis_colours(curve_count(s))
  scene$width <- if (curve_count(s) <= 30L) 2 else 1
  scene
}

# A colour for each basis function. After those of the curves come hues a golden angle apart,
# dark and light in turn, so that neighbours differ most.
basis_colours <- function(n) {
  more <- seq_len(max(n - max_named_curves, 0L))
  hues <- (320 + 137.508 * (more - 1L)) %% 360
  c(line_colours(n - length(more)), grDevices::hcl(hues, 65, c(60, 35)[more %% 2L + 1L]))
}
