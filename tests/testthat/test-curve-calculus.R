for_random_curves <- function(check) {
  for (degree in 0:6) {
    for (clamped in c(TRUE, FALSE)) {
      s <- random_curve(degree, clamped, curves = 1 + degree %% 2)
      check(s, degree)
      check(as_ppoly(s), degree)
    }
  }
}

test_that("deriv(), antiderivative() and insert_knots() keep the curve", {
  set.seed(1)
  for_random_curves(function(s, degree) {
    x <- points_in(s)
    order <- pick(0:(degree + 1))
    expect_close(predict(deriv(s, order), x), predict(s, x, order), 1e-11)
    area <- antiderivative(s)
    expect_close(predict(area, x, 1), predict(s, x), 1e-11)
    expect_close(predict(area, x), spline_integral(s, upper = x))
    finer <- insert_knots(s, rep(x[1:3], c(1, 1, degree + 1)))
    expect_close(predict(finer, x), predict(s, x), 1e-11)
    expect_true(all(x[1:3] %in% knots(finer)))
    expect_close(predict(as_bspline(s), x), predict(s, x), 1e-10)
  })
  expect_cause(insert_knots(nag_curve(), 7), "outside")
  expect_cause(insert_knots(nag_curve(), c(3, 3)), "knots_multiplicity")
})

test_that("a round trip through the PP form gives back knots and coefficients", {
  set.seed(2)
  s <- bspline(knots(nag_curve(), "all"), rnorm(10))
  expect_identical(knots(as_bspline(as_ppoly(s)), "all"), knots(s, "all"))
  expect_close(coef(as_bspline(as_ppoly(s))), coef(s))
  # NAG's table shows that its second derivative does not jump at the double knot 4.
  expect_identical(knots(as_bspline(as_ppoly(nag_curve()))), c(1, 3, 3, 3, 4))
  s <- spline_interp(sort(runif(200)), rnorm(200))
  expect_identical(knots(as_bspline(as_ppoly(s))), knots(s))
  expect_identical(knots(as_bspline(ppoly(0:2, cbind(c(0, 1), c(1 + 1e-9, 1))))), c(1, 1))
})

test_that("as_ppoly() warns only when digits are lost", {
  expect_warning(as_ppoly(bspline(rep(0:1, each = 41), (-1)^(0:40), 40)), "half the digits")
  expect_warning(
    as_ppoly(bspline(c(0, 0, 0, 0, 0.7, 0.7, 0.7, 0.7), c(1e12 / 3, 1.1, 1, pi))), "half"
  )
  expect_silent(as_ppoly(bspline(c(0, 0, 0, 0, 0.3, 0.7, 0.7, 0.7, 0.7), c(1 / 3, 0, 0, 0, 0))))
  x <- seq(0, pi, length.out = 30)
  expect_silent(as_ppoly(spline_interp(x, sin(x))))
})

test_that("the splines of stats and splines convert", {
  x <- c(0, 0.5, 1.4, 2, 3.3, 4, 5.1, 6)
  y <- c(sin(x[-8]), 0)
  at <- seq(0, 6, length.out = 50)
  sources <- list(
    smooth.spline(x, y, df = 5), splines::interpSpline(x, y),
    splines::interpSpline(x, y, bSpline = TRUE), splines::periodicSpline(x, y),
    splines::polySpline(splines::periodicSpline(x, y))
  )
  for (source in sources) {
    expect_close(predict(as_bspline(source), at), predict(source, at)$y, 1e-12)
  }
  expect_close(predict(as_bspline(sources[[4]]), at + 2 * pi), predict(sources[[4]], at)$y, 1e-12)
  expect_cause(as_bspline(1:3), "type")
})

test_that("integrals match exact arithmetic, beyond order 20 and at timestamps", {
  skip_if_not_installed("gmp")
  set.seed(3)
  for (degree in c(0, 3, 24)) {
    knots <- random_knots(degree, 4) * 100 + 1.7e9
    coef <- runif(length(knots) - degree - 1)
    limits <- runif(2, min(knots), max(knots))
    areas <- lapply(limits, exact$exact_integrals, knots = knots, degree = degree)
    truth <- sum(exact$rational(coef) * (areas[[2]] - areas[[1]]))
    integral <- spline_integral(bspline(knots, coef, degree), limits[1], limits[2])
    expect_lt(exact$error_against(integral, truth), 1e-14)
  }
})

test_that("a small integral keeps its digits beside large ones", {
  steps <- bspline(0:6, c(1e40, 1e20, 1, 2, 3, 4), 0)
  expect_identical(spline_integral(steps, c(0, 2.5), 5.5)[2], 7.5)
  line <- bspline(c(0, 0, 2, 2), c(0, 2), 1)
  expect_equal(spline_integral(line, 1, 1 + 2^-40) * 2^40, 1 + 2^-41, tolerance = 1e-15)
})

test_that("limits are vectorised, signed and checked", {
  cube <- spline_interp(0:5, (0:5)^3)
  expect_equal(spline_integral(cube, 2, c(4, 0, 2, NA)), c(60, -4, 0, NA))
  expect_equal(spline_integral(cube, deriv = 1), 125)
  expect_equal(spline_integral(as_ppoly(cube), -2, 6), 320)
  expect_cause(spline_integral(cube, 0, 6), "outside", "upper[1]")
  expect_cause(spline_integral(cube, 1:2, 1:3), "argument")
  tent <- spline_interp(0:2, c(0, 1, 0), 1, ends = "periodic")
  expect_equal(spline_integral(tent, -3.5, c(1, 4.5)), c(2.375, 4))
  expect_equal(spline_integral(tent, -3.5, 4.5, f = function(x) x * 0 + 1), 4)
})

test_that("integrals with f match closed forms, and a bad f is named", {
  cube <- spline_interp(0:5, (0:5)^3)
  for (s in list(cube, as_ppoly(cube))) {
    expect_equal(spline_integral(s, f = exp), 74 * exp(5) + 6, tolerance = 1e-12)
    expect_equal(spline_integral(s, 5, 0, f = exp, deriv = 2), -24 * exp(5) - 6, tolerance = 1e-12)
  }
  one <- bspline(0:1, 1, 0)
  expect_equal(spline_integral(one, f = function(x) 1 / sqrt(x)), 2, tolerance = 1e-10)
  expect_lt(abs(spline_integral(one, f = function(x) sin(2 * pi * x))), 1e-14)
  expect_cause(spline_integral(one, f = function(x) stop("no")), "argument", "no")
  expect_cause(spline_integral(one, f = function(x) 1), "argument", "Vectorize")
  expect_cause(spline_integral(one, f = function(x) x * NA), "nonfinite")
  expect_cause(spline_integral(one, f = function(x) 1 / x), "limit", "converge")
})

test_that("roots are found once each: simple, on knots, and at tangencies", {
  x <- 0:8 / 2
  roots_of_values <- function(y, ...) spline_roots(spline_interp(x, y, ...))
  expect_close(roots_of_values((x - 0.3) * (x - 2) * (x - 4)), c(0.3, 2, 4))
  expect_close(roots_of_values((x - 1.3)^2 * (x - 3)), c(1.3, 3))
  expect_close(roots_of_values((x - 2)^2), 2)
  expect_close(roots_of_values((x - 1.3)^3), 1.3)
  expect_close(roots_of_values((x - 1.3)^2 * (x - 3.1)^2, degree = 5), c(1.3, 3.1))
  expect_identical(roots_of_values((x - 1.3)^2 + 1e-9), numeric())
  expect_length(roots_of_values((x - 1.3)^2 - 1e-9), 2)
  expect_close(spline_roots(as_ppoly(spline_interp(x, x^2)), 2), sqrt(2))
  expect_close(spline_roots(spline_interp(x * pi / 4, sin(x * pi / 4))), c(0, pi))
  expect_length(roots_of_values(sin(x * pi / 2), ends = "periodic"), 2)
})

test_that("a jump is no root, and a flat stretch gives its ends", {
  expect_identical(spline_roots(bspline(0:2, c(-1, 1), 0)), numeric())
  expect_identical(spline_roots(spline_interp(0:4, c(1, 0, 0, 0, 1), 1)), c(1, 3))
  expect_identical(
    spline_roots(bspline(c(0, 0, 2, 2), cbind(a = c(-1, 1), b = 1), 1)),
    list(a = 1, b = numeric())
  )
})

test_that("every sign change of a random curve is found", {
  set.seed(4)
  for (degree in 1:7) {
    s <- bspline(c(rep(0, degree), 0:20, rep(20, degree)), rnorm(20 + degree), degree)
    roots <- spline_roots(s)
    expect_length(roots, sum(diff(sign(predict(s, seq(0, 20, by = 1e-3)))) != 0))
    expect_lt(max(abs(predict(s, roots))), 1e-13)
  }
})
