good_basis_calls <- function(call, objects, x, y) {
  knots <- c(0, 0, 0, 0, 6, 12, 12, 12, 12)
  ends <- c(0, 12)
  term <- list(x = x, df = 6, knots = NULL, intercept = TRUE, Boundary.knots = ends, derivs = 0)
  for_basis <- function(basis) {
    list(
      call("predict", list(basis, newx = 3:4, warn.outside = FALSE)),
      call("predict", list(basis, derivs = 1, coef = seq_len(NCOL(basis)))),
      call("update", list(basis, df = 6, intercept = TRUE)),
      call("deriv", list(basis, order = 1)), call("knots", list(basis, which = "all")),
      call("as_bspline", list(basis, coef = seq_len(NCOL(basis)))),
      call("spline_penalty", list(basis, deriv = 1, sparse = FALSE)),
      call("print", list(basis, n = 2))
    )
  }
  c(
    list(
      call(
        "bs", list(x = x, df = 6, knots = NULL, degree = 3, intercept = TRUE, Boundary.knots = ends)
      ),
      call("bs", term, list(degree = 2, warn.outside = TRUE, integral = TRUE, periodic = TRUE)),
      call("bs", term[-5], list(period = 12)), call("mspline", term[-5], list(period = 12)),
      call("bs", term, list(sparse = TRUE)), call("ns", term[-6]),
      call("ns", term, list(integral = TRUE)), call("ns", term, list(knot.values = TRUE)),
      call("mspline", term, list(degree = 2)), call("ispline", term),
      call("cspline", term, list(scale = TRUE)),
      call(
        "splineDesign",
        list(knots = knots, x = x, ord = 4, derivs = 0:1, outer.ok = TRUE, sparse = FALSE)
      ),
      call("spline.des", list(knots = knots, x = x, ord = 3)),
      call("local_basis", list(x = x, knots = knots, degree = 3, derivs = 1, norm = "M")),
      call("local_basis", list(x = knots, knots = knots, derivs = 0:1, side = "left")),
      call("as_bspline", list(lm(y ~ bs(x)), term = "x"))
    ),
    for_basis(objects$basis), for_basis(objects$natural), for_basis(objects$shaped)
  )
}
