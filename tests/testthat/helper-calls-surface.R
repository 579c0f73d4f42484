good_surface_calls <- function(call, objects, x, y) {
  knots <- c(0, 0, 0, 0, 6, 12, 12, 12, 12)
  list(
    call("surface_interp", list(x = x, y = x, z = outer(y, y), degree = 2:3)),
    call("surface_interp", list(x = x, y = x, z = outer(y, y), period = c(12, NA))),
    call("surface_interp", list(x = outer(y, y))),
    call("bspline_surface", list(knots = list(x = knots, y = knots), coef = diag(5), degree = 3)),
    call(
      "predict", list(objects$surface, x = 2:3, y = 3, grid = FALSE, deriv = 0:1, outside = "na")
    ),
    call("predict", list(objects$surface, x = 2:3, y = 3, grid = TRUE)),
    call("surface_integral", list(objects$surface, xlim = 2:3, ylim = 3:4)),
    call("deriv", list(objects$surface, order = 1:0)), call("print", list(objects$surface))
  )
}
