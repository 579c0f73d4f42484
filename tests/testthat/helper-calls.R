# One of each kind of object, and a good call of each function that users can reach.

sample_objects <- function() {
  x <- c(1, 2, 4, 5, 7, 8, 10, 11)
  y <- c(2, 1, 3, 5, 4, 7, 9, 2)
  curve <- spline_interp(x, y)
  list(
    basis = bs(x, df = 5), natural = ns(x, df = 3), shaped = cspline(x, df = 5),
    curve = curve, pieces = as_ppoly(curve), chunk = spline_chunk(x, y, 6, c(0, 12)),
    fit = spline_fit(y ~ x, df = 5, lambda = 0.1, constraints = data.frame(x = 3, value = 2)),
    surface = surface_interp(x, x[1:5], outer(y, y[1:5]))
  )
}

good_calls <- function(objects = sample_objects()) {
  x <- c(1, 2, 4, 5, 7, 8, 10, 11)
  y <- c(2, 1, 3, 5, 4, 7, 9, 2)
  knots <- c(0, 0, 0, 0, 6, 12, 12, 12, 12)
  ends <- c(0, 12)
  term <- list(x = x, df = 6, knots = NULL, intercept = TRUE, Boundary.knots = ends, derivs = 0)
  at <- list(x = c(2, 3), deriv = 1, side = "left", outside = "extrapolate")
  fit <- list(x = x, y = y, df = 5, knots = NULL, degree = 3, weights = y, Boundary.knots = ends)
  call <- function(name, ...) list(name = name, args = c(...))
  for_curve <- function(s) {
    list(
      call("predict", list(s), at), call("deriv", list(s, order = 1)),
      call("antiderivative", list(s)), call("insert_knots", list(s, at = 3)),
      call("spline_roots", list(s, value = 4)), call("as_ppoly", list(s)),
      call("spline_integral", list(s, lower = 2, upper = 9, deriv = 1)),
      call("spline_integral", list(s, lower = 2, upper = 3, f = sin)),
      call("as_bspline", list(s)), call("knots", list(s, which = "all")), call("coef", list(s)),
      call("as.data.frame", list(s, n = 5, deriv = 0)), call("print", list(s))
    )
  }
  for_basis <- function(basis) {
    list(
      call("predict", list(basis, newx = 3:4, warn.outside = FALSE)),
      call("deriv", list(basis, order = 1)), call("knots", list(basis, which = "all")),
      call("as_bspline", list(basis, coef = seq_len(NCOL(basis)))),
      call("spline_penalty", list(basis, deriv = 1)), call("print", list(basis, n = 2))
    )
  }
  models <- c("fitted", "residuals", "vcov", "logLik", "summary", "print", "sigma", "weights")
  c(
    list(
      call(
        "bs", list(x = x, df = 6, knots = NULL, degree = 3, intercept = TRUE, Boundary.knots = ends)
      ),
      call("bs", term, list(degree = 2, warn.outside = TRUE, integral = TRUE, periodic = TRUE)),
      call("bs", term, list(sparse = TRUE)), call("ns", term[-6]),
      call("ns", term, list(integral = TRUE)),
      call("mspline", term, list(degree = 2)), call("ispline", term),
      call("cspline", term, list(scale = TRUE)),
      call(
        "splineDesign",
        list(knots = knots, x = x, ord = 4, derivs = 0:1, outer.ok = TRUE, sparse = FALSE)
      ),
      call("spline.des", list(knots = knots, x = x, ord = 3)),
      call("local_basis", list(x = x, knots = knots, degree = 3, derivs = 1, norm = "M")),
      call("bspline", list(knots = knots, coef = 1:5, degree = 3)),
      call("ppoly", list(breaks = 0:2, coef = diag(2))),
      call("spline_interp", list(x = x, y = y, degree = 3, knots = NULL, ends = "natural")),
      call("spline_interp", list(x = x, y = y, degree = 4, ends = "periodic")),
      call("spline_interp", list(x = x, y = y, slopes = "monotone")),
      call("spline_fit", fit, list(periodic = TRUE, lambda = 0)),
      call("spline_fit", fit, list(lambda = 1, shape = "convex", constraints = NULL)),
      call("spline_fit", list(x = x, y = y, lambda = "gcv")),
      call("spline_fit", list(y ~ x, data = data.frame(x = x, y = y), weights = y, subset = 1:8)),
      call("spline_smooth", list(x = x, y = y, s = 5, weights = y, degree = 3)),
      call("spline_chunk", fit[-3]), call("merge", list(objects$chunk, y = objects$chunk)),
      call("spline_fit", list(objects$chunk, lambda = 1)), call("print", list(objects$chunk)),
      call("as_bspline", list(lm(y ~ bs(x)), term = "x")),
      call(
        "predict", list(objects$fit), at[-2],
        list(se.fit = TRUE, interval = "prediction", level = 0.9, weights = 1)
      ),
      call("confint", list(objects$fit, parm = 1:2, level = 0.9)),
      call("predict", list(objects$fit, newdata = data.frame(x = 3))),
      call("surface_interp", list(x = x, y = x, z = outer(y, y), degree = 2:3)),
      call("surface_interp", list(x = outer(y, y))),
      call("bspline_surface", list(knots = list(x = knots, y = knots), coef = diag(5), degree = 3)),
      call(
        "predict", list(objects$surface, x = 2:3, y = 3, grid = FALSE, deriv = 0:1, outside = "na")
      ),
      call("predict", list(objects$surface, x = 2:3, y = 3, grid = TRUE)),
      call("surface_integral", list(objects$surface, xlim = 2:3, ylim = 3:4)),
      call("print", list(objects$surface)), call("bsplinec_info", list())
    ),
    lapply(models, function(name) call(name, list(objects$fit))),
    for_curve(objects$curve), for_curve(objects$pieces), for_basis(objects$basis),
    for_basis(objects$natural), for_basis(objects$shaped)
  )
}

run_call <- function(call) {
  if (call$name == "print") {
    utils::capture.output(do.call(print, call$args))
  } else {
    do.call(call$name, as.list(call$args))
  }
}
