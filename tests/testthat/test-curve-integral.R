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

test_that("with f, ranges share their pieces, and nothing between them is touched", {
  cube <- spline_interp(0:50 / 10, cbind((0:50 / 10)^3, 1))
  primitive <- function(x) cbind(exp(x) * (x^3 - 3 * x^2 + 6 * x - 6), exp(x))
  calls <- 0
  counted <- function(x) {
    calls <<- calls + 1
    exp(x)
  }
  upper <- c(0:50 / 10, NA, 1.234)
  expected <- primitive(upper) - primitive(rep(2, 53))
  expect_close(spline_integral(cube, 2, upper, f = counted), expected)
  # A probe and a quadrature for each of 51 parts of two curves.
  expect_lte(calls, 2 * 51 * 2)
  expect_identical(spline_integral(nag_curve(), numeric(), 1, f = exp), numeric())
  holed <- function(x) ifelse(x > 1 & x < 4, NA, exp(x))
  expect_close(
    spline_integral(cube, c(5, 0), c(4, 1), f = holed), primitive(c(4, 1)) - primitive(c(5, 0))
  )
  tent <- spline_interp(0:2, c(0, 1, 0), 1, ends = "periodic")
  far_apart <- spline_integral(tent, c(0, 2e6), c(2, 2e6 + 1), f = function(x) x^0)
  expect_close(far_apart, c(1, 0.5), 1e-9)
})

test_that("a looser tolerance costs fewer values of f, and is met", {
  s <- bspline(c(0, 0, 1, 1), c(0, 1), 1)
  costs <- vapply(c(1e-3, 1e-12), function(tolerance) {
    count <- 0
    f <- function(x) {
      count <<- count + length(x)
      cos(90 * x)
    }
    expected <- sin(90) / 90 + (cos(90) - 1) / 90^2
    expect_close(spline_integral(s, f = f, rel.tol = tolerance) / expected, 1, tolerance)
    count
  }, 0)
  expect_lt(costs[1], costs[2])
  expect_error(spline_integral(s, f = sin, rel.tol = 0), class = "bsplinec_error_argument")
})
