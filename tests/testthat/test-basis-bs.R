test_that("bs() reproduces the figures of Sinha's note", {
  basis <- bs(2,
    knots = c(-0.25, -0.5, 0, 0.25, 0.5), Boundary.knots = c(-4, 4), intercept = TRUE
  )
  expect_close(basis, c(0, 0, 0, 0, 0, 0.1523810, 0.4252154, 0.3436864, 0.0787172), 5e-8)
})

test_that("values are non-negative, 0 off their support and 1 at a clamped end", {
  set.seed(1)
  on_each_kernel(for (degree in c(0:5, 12)) {
    knots <- random_knots(degree) * 49
    x <- c(range(knots), knots, runif(200, min(knots), max(knots)))
    design <- splineDesign(knots, x, degree + 1)
    first <- seq_len(ncol(design))
    off <- outer(x, knots[first], "<") | outer(x, knots[first + degree + 1], ">")
    expect_true(all(design >= 0) && all(design[off] == 0))
    expect_identical(c(design[1, 1], design[2, ncol(design)]), c(1, 1))
    expect_close(rowSums(design), rep(1, length(x)), 1e-14)
  })
})

test_that("a point's row does not depend on the other points", {
  set.seed(2)
  x <- c(runif(3e4), -0.5, 1.5)
  some <- c(1:3, 257, 15001, 30001:30002)
  knots <- sort(runif(40))
  calls <- list(
    function(x) bs(x, NULL, knots, 3, FALSE, 0:1, FALSE),
    function(x) bs(x, NULL, knots, 5, FALSE, 0:1, FALSE, integral = TRUE),
    function(x) bs(x, NULL, knots, 3, FALSE, 0:1, periodic = TRUE, integral = TRUE),
    function(x) ns(x, NULL, knots, FALSE, 0:1),
    function(x) cspline(x, NULL, knots, Boundary.knots = 0:1, warn.outside = FALSE)
  )
  on_each_kernel(for (call in calls) {
    alone <- t(vapply(x[some], call, numeric(ncol(call(0.5)))))
    expect_identical(bare(call(x))[some, ], alone)
    expect_same_on_threads(call(x))
  })
  expect_identical(
    splineDesign(1:10, 7, outer.ok = TRUE)[1, ],
    splineDesign(1:10, c(7, 9), outer.ok = TRUE)[1, ]
  )
})

test_that("knots from df are type 7 quantiles to the bit", {
  set.seed(3)
  shapes <- list(
    runif, rcauchy, function(n) rlnorm(n, 0, 8), function(n) sort(rnorm(n)),
    function(n) rev(seq_len(n)) / 7, function(n) rpois(n, 3),
    function(n) c(rep(0.5, n), runif(n)), function(n) 1.7e9 + runif(n),
    function(n) c(1e300, -1e300, runif(n)), function(n) runif(n) * 1e-300,
    function(n) c(rep(NA, 30 * n), runif(n)), function(n) round(rnorm(n), 1) + runif(n) * 1e-13,
    function(n) replace(sort(runif(n)), pick(seq_len(n)), 0.5),
    function(n) append(sort(runif(n)), NA, pick(seq_len(n)))
  )
  for (shape in shapes) {
    for (n in c(2, 100, 3000, if (!anyNA(shape(1))) 150000)) {
      x <- as.double(shape(n))
      count <- pick(1:60)
      probs <- seq(0, 1, length.out = count + 2)[-c(1, count + 2)]
      expected <- quantile(x, probs, na.rm = TRUE, names = FALSE)
      on_each_kernel(
        expect_identical(.Call(ffi_quantiles, x, count, c(-Inf, Inf)), expected)
      )
    }
  }
})

test_that("the shortcut in C gives what the general path does", {
  set.seed(4)
  for (x in list(runif(50), c(a = 1L, b = NA, c = 9L, d = 4L), matrix(1:12, 4))) {
    expect_identical(bs(x, 5, NULL, 2), bs(x, 5, NULL, 2, derivs = 0))
    expect_identical(ns(x, 3, intercept = TRUE), ns(x, 3, intercept = TRUE, derivs = 0))
    expect_identical(bs(x, knots = median(x, TRUE)), bs(x, knots = median(x, TRUE), derivs = 0))
  }
})

test_that("placed knots on the boundary are moved as current R moves them", {
  shoved <- "shoving 'interior' knots matching boundary knots to inside"
  left <- outcome_of(bs(c(rep(0, 12), 1:8), df = 7))
  expect_equal(attr(left$value, "knots"), c(0.05, 0.05, 0.4, 4.2))
  right <- outcome_of(ns(c(1:8, rep(9, 12)), df = 4))
  expect_equal(attr(right$value, "knots"), c(5.75, 8.59375, 8.59375))
  both <- outcome_of(bs(rep(0:1, each = 10), df = 5))
  expect_equal(attr(both$value, "knots"), c(1 / 8, 1 - 7 / 64))
  expect_identical(c(left$warnings, right$warnings, both$warnings), rep(shoved, 3))

  piled <- outcome_of(bs(c(rep(0, 20), 1), df = 5))
  expect_identical(piled$warnings, "all interior knots match left boundary knot")
  expect_identical(attr(piled$value, "knots"), c(0, 0))
  expect_cause(
    ns(c(0, rep(1, 20)), df = 3), "knots_multiplicity",
    "all interior knots match right boundary knot"
  )
  expect_identical(attr(expect_silent(bs(0:5, knots = 0)), "knots"), 0)
})

test_that("constant x gives what splines gives", {
  for (df in 3:9) {
    expected <- suppressWarnings(splines::bs(c(2, 2), df = df))
    expect_close(suppressWarnings(bs(c(2, 2), df = df)), expected, 0)
  }
  expect_cause(predict(bs(c(2, 2)), 3), "knots_order", "both are 2")
  expect_cause(ns(c(2, 2)), "knots_order")
})

test_that("points as users hold them give the same basis", {
  skip_if_not_installed("bit64")
  x <- c(3, 14, 15, NA, 92, 65, 35, 89)
  forms <- list(
    as.integer(x), .Date(x), .POSIXct(x, "UTC"), as.POSIXlt(.POSIXct(x, "UTC")),
    as.difftime(x, units = "days"), bit64::as.integer64(x), ts(x), cbind(x),
    structure(x, label = "Age", class = c("labelled", "numeric"))
  )
  for (form in forms) {
    expect_identical(bare(bs(form, df = 5)), bare(bs(x, df = 5)))
    expect_identical(bare(ns(form, df = 3)), bare(ns(x, df = 3)))
  }
  expect_close(bs(scale(x), df = 5), splines::bs(scale(x), df = 5))
  expect_close(bs(c(TRUE, FALSE)), splines::bs(c(TRUE, FALSE)))
  expect_true(all.equal(bs(.Date(x), knots = .Date(20)), splines::bs(.Date(x), knots = .Date(20))))
})

test_that("the table of differences from splines holds", {
  fixed <- function(x) bs(x, knots = 2, Boundary.knots = c(1, 5))
  expect_identical(dim(fixed(numeric())), c(0L, 4L))
  expect_identical(bare(fixed(NA)), matrix(NA_real_, 1, 4))
  expect_identical(bare(ns(NA, knots = 2, Boundary.knots = c(1, 5))), matrix(NA_real_, 1, 2))
  expect_cause(bs(c(NA, NA)), "argument", "Boundary.knots")
  expect_cause(bs(c(1, 2, Inf)), "nonfinite", "x[3]")
  expect_cause(bs(factor(1:5)), "type", "as.numeric(as.character(x))")
  expect_cause(ns(letters), "type", "as.numeric(x)")
  expect_cause(bs(.POSIXct(1:9), knots = .Date(4)), "type", "POSIXct")
  expect_cause(ns(.Date(1:9), Boundary.knots = .POSIXct(c(1, 9))), "type")
  expect_cause(bs(1:5, Boundary.knots = 1:3), "argument", "Boundary.knots")
  expect_cause(bs(1:5, knots = c(2, NA)), "nonfinite", "knots[2]")
  expect_cause(bs(c(-1e308, 0, 1e308)), "limit")
  expect_cause(bs(0:4 * 1e-320), "limit")
  expect_cause(bs(1:5, deriv = 1), "argument", "`deriv`")
  expect_warning(rounded <- bs(1:9, df = 4.2), "have used 5")
  expect_identical(rounded, bs(1:9, df = 5))
  expect_identical(
    bare(bs(c(0, 1, 1.5, 3), knots = 1:2, degree = 0, intercept = TRUE)),
    diag(3)[c(1, 2, 2, 3), ]
  )
  expect_identical(splineDesign(1:10, c(NA, 5))[1, ], rep(NA_real_, 6))
  expect_identical(splineDesign(1:10, 5, derivs = 4), matrix(0, 1, 6))
  expect_equal(splineDesign(rep(0:1, each = 4), 1, derivs = 3)[1, ], c(-6, 18, -18, 6))
})

test_that("beyond a knot on or past the right boundary, the last piece goes on", {
  for (knot in c(1, 2)) {
    basis <- bs(2, NULL, knot, 3, TRUE, 0:1, warn.outside = FALSE)
    expect_close(basis, c(dbinom(0:3, 3, 0.5) * 8 * 2^(0:3) * (-1)^(3:0), 0))
  }
})

test_that("arguments match partially as they do in splines", {
  expect_true(all.equal(bs(1:9, int = TRUE, de = 2), splines::bs(1:9, int = TRUE, de = 2)))
})

test_that("splineDesign() names what is wrong", {
  expect_cause(splineDesign(1:10, c(5, 9)), "outside", "x[2] is 9")
  expect_cause(splineDesign(1:5, 3), "knots_count")
  expect_cause(splineDesign(1:10, 5, ord = 0), "degree")
  expect_cause(splineDesign(1:10, 5, derivs = 0:1), "argument")
  expect_cause(splineDesign(1:10, 5, derivs = -1), "argument")
})

test_that("orders of derivative stay with their points beside outer ones", {
  expect_close(
    splineDesign(1:10, c(0, 5, 6), derivs = 0:2, outer.ok = TRUE),
    rbind(0, splines::splineDesign(1:10, 5:6, derivs = 1:2))
  )
})

test_that("errors name the user's call and read well", {
  expect_identical(conditionCall(expect_error(bs(c(1, Inf)))), quote(bs(c(1, Inf))))
  expect_identical(
    conditionCall(expect_error(spline_roots(spline_interp(1, 1)))),
    quote(spline_interp(1, 1))
  )
  expect_s3_class(
    expect_error(bs("a")),
    c("bsplinec_error_type", "bsplinec_error", "error", "condition"),
    exact = TRUE
  )
  # Each version of testthat lays out an error in its own way.
  show_error <- function(code) {
    error <- tryCatch(code, error = identity)
    writeLines(c(class(error)[1], conditionMessage(error)))
  }
  expect_snapshot({
    show_error(bs(factor(1:3)))
    show_error(bs(1:3, degree = -1))
    show_error(spline_interp(c(1, 3.5, 2, 3.5), 1:4))
    show_error(predict(nag_curve(), c(1, 7)))
    show_error(spline_fit(c(1:10, 91:100), 1:20, knots = 2:8 * 10))
    show_error(surface_interp(1:4, 1:5, matrix(0, 5, 4)))
  })
})
