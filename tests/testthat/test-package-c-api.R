skip_on_cran()

# The example client, with the probes added, is built once for the whole file.
client <- "bsplinecclient"
work <- tempfile()
dir.create(work)
example <- system.file("examples", "client", package = "bsplinec")
file.copy(example, work, recursive = TRUE, copy.mode = FALSE)
file.copy(test_path("client", "probes.c"), file.path(work, "client", "src"))
output <- run_r(sprintf(
  "install.packages(%s, %s, NULL, type = 'source')",
  deparse(file.path(work, "client")), deparse(work)
))

probe <- function(.name, ...) .C(paste0("call_", .name), ..., NAOK = TRUE, PACKAGE = client)

# Knots and points are lists with an element for each axis.
probe_axes <- function(name, knots, degree, x, values, ...) {
  probe(
    name, as.double(unlist(knots)), lengths(knots), as.integer(degree), as.double(unlist(x)),
    lengths(x), length(x), as.double(values), ...,
    status = 0L, out = numeric(prod(lengths(x)))
  )
}

probe_knots <- function(x, degree) {
  probe(
    "knots", as.double(x), length(x), as.integer(degree),
    status = 0L, t = numeric(length(x) + degree + 1)
  )
}

test_that("a package with LinkingTo: bsplinec installs and loads", {
  expect_match(output, "DONE", all = FALSE)
  expect_true(isNamespace(loadNamespace(client, lib.loc = c(work, .libPaths()))))
})

test_that("the example client reproduces TG04, e02bcc and E01DAF", {
  examples <- asNamespace(client)
  expect_close(examples$tg04(), as.matrix(reference("tg04-example-1.csv")), 1e-15)
  table <- reference("e02bcc-example.csv")
  for (side in c("left", "right")) {
    expect_lt(max(abs(examples$e02bcc(side) - table[table$side == side, 3:6])), 5.01e-5)
  }
  got <- examples$e01daf()
  expect_identical(got$lambda, c(1, 1, 1, 1, 1.3, 1.5, 1.6, 2, 2, 2, 2))
  expect_identical(got$mu, c(0, 0, 0, 0, 0.4, 0.7, 1, 1, 1, 1))
  expect_lt(max(abs(got$coef - as.matrix(reference("e01daf-coefficients.csv")))), 5e-5)
  expect_close(got$mesh, outer((1 + 0:5 / 5)^2, 0:5 / 5, "+"))
})

test_that("C locates points, and evaluates bases, curves, surfaces and grids", {
  knots <- knots(nag_curve(), "all")
  coef <- coef(nag_curve())
  x <- c(0, 2, 3, 6, 7, NA)
  got <- .C(
    "call_api", knots, length(knots), coef, outer(coef, coef), x, 6L,
    status = integer(9), located = integer(6), interval = integer(6), values = numeric(24),
    integrals = numeric(24), curve = numeric(6), surface = numeric(6),
    NAOK = TRUE, PACKAGE = client
  )
  expect_identical(got$status, c(3L, 0L, 0L, 0L, 4L, 0L, 0L, 2L, 1L))
  expect_identical(got$located, c(3L, 4L, 7L, 9L, 9L, -1L))
  expect_identical(
    got[c("interval", "values", "integrals")], lapply(local_basis(x, knots, 3, 1, "M"), as.vector)
  )
  table <- reference("e02bcc-example.csv")[c(2, 6, 8, 14), ]
  expect_close(got$curve, c(table$d1, NA, NA), 1e-5)
  expect_close(got$surface, c(table$d1 * table$value, NA, NA), 1e-5)

  got <- .C(
    "call_grid", knots, length(knots), coef %o% coef %o% coef, c(2, 3, 8, NA), 4L,
    status = integer(4), out = numeric(8),
    NAOK = TRUE, PACKAGE = client
  )
  expect_identical(got$status, c(0L, 1L, 1L, 4L))
  expected <- table$d1[2:4] * table$value[2:4] * table$value[c(2, 3, 2)]
  expect_close(got$out[1:4], c(expected, NA), 1e-5)
})

test_that("a knot fault is TG04's IFAIL, with the first knot at fault", {
  fault <- function(t, degree) probe("fault", t, length(t), degree, out = integer(2))$out
  expect_identical(fault(c(0, 0, 1, 1), 2L), c(0L, 0L))
  expect_identical(fault(c(0, 1, 2), 2L), c(1L, 0L))
  expect_identical(fault(c(0, 1, 2), -1L), c(2L, 0L))
  expect_identical(fault(c(0, 2, 1, 3), 1L), c(3L, 2L))
  expect_identical(fault(c(0, 1, 1, 1, 2), 1L), c(4L, 1L))
  expect_identical(fault(c(0, NaN, 2), 1L), c(6L, 1L))
  expect_identical(fault(c(-1e308, 1e308), 0L), c(6L, 0L))
  expect_identical(probe("fault", 0, 1073741824L, 1L, out = integer(2))$out, c(7L, 0L))
})

test_that("each status has its own text", {
  texts <- vapply(-1:9, function(i) probe("text", i, text = strrep(" ", 99))$text, "")
  expect_identical(texts[c(1, 2, 11)], c("unknown status", "success", "unknown status"))
  expect_length(unique(texts), 10)
})

test_that("C integrates a curve over any range", {
  # The coefficients of x^3 are the products of three knots in a row.
  t <- knots(nag_curve(), "all")
  cube <- t[2:11] * t[3:12] * t[4:13]
  area <- function(a, b, outside = 0L, knots = t) {
    probe("integral", knots, 14L, 3L, cube, a, b, length(a), outside, status = 0L, out = a)
  }
  a <- c(0, 5.5, 3, 0.2, NA)
  b <- c(6, 0.5, 3, 0.3, 1)
  expect_close(area(a, b)$out, (b^4 - a^4) / 4)
  expect_close(area(-1, 7, 1L)$out, 600)
  failures <- list(area(0, 1, 2L), area(0, 1, knots = t[c(1:4, 6, 5, 7:14)]), area(0, Inf))
  expect_identical(vapply(c(failures, list(area(-1, 1))), `[[`, 0L, "status"), 1:4)
})

test_that("C gives a curve's polynomial pieces", {
  pieces <- function(t, coef, degree) {
    most <- length(coef) - degree
    probe(
      "ppoly", t, length(t), degree, coef,
      status = 0L, n = 0L, breaks = numeric(most + 1), taylor = matrix(0, degree + 1, most)
    )
  }
  got <- pieces(knots(nag_curve(), "all"), coef(nag_curve()), 3L)
  expect_identical(got$n, 4L)
  expect_identical(got$breaks[1:5], c(0, 1, 3, 4, 6))
  table <- reference("e02bcc-example.csv")[c(2, 4, 8, 10), 3:6]
  expect_lt(max(abs(t(got$taylor[, 1:4]) - table)), 5.01e-5)

  y <- sin(1:600)
  expect_close(pieces(c(1, 1:600, 600), y, 1L)$taylor, rbind(y[-600], diff(y)))
  expect_identical(pieces(c(0, 0, 2, 1, 3, 3), y[1:4], 1L)$status, 2L)
})

test_that("C interpolates a curve of any degree", {
  set.seed(1)
  for (degree in 0:7) {
    x <- 1:300 + runif(300, 0, 0.5)
    y <- rnorm(300)
    t <- probe_knots(x, degree)$t
    got <- probe_axes("interp", list(t), degree, list(x), y)
    expect_close(drop(splines::splineDesign(t, x, degree + 1) %*% got$out), y, 1e-10)
  }
})

test_that("C interpolates a grid, and differentiates it on a mesh", {
  x <- list(sqrt(0:40), c(0, 1, 3, 4), c(-1, 0, 2))
  degree <- 3:1
  knots <- Map(function(x, degree) probe_knots(x, degree)$t, x, degree)
  coef <- probe_axes("interp", knots, degree, x, x[[1]]^3 %o% x[[2]]^2 %o% x[[3]])$out
  at <- list(0:300 / 50, c(2.5, 0.5, NA), c(1, -0.5))
  got <- probe_axes("mesh", knots, degree, at, coef, c(1L, 0L, 0L))
  expect_close(got$out, c((3 * at[[1]]^2) %o% at[[2]]^2 %o% at[[3]]), 1e-10)

  mesh <- function(...) probe_axes("mesh", knots, degree, list(...), coef, integer(3))$status
  expect_identical(c(mesh(1, NULL, 1), mesh(NULL, 1, 1), mesh(1, 5, 1)), c(0L, 0L, 4L))
  expect_close(probe_axes("mesh", list(c(0, 0, 1, 1)), 1, list(0:2 / 2), 1:2, 0L)$out, 2:4 / 2)
})

test_that("C interpolates a cubic with a derivative at each end", {
  cubic <- function(x, y, derivs, values) {
    n <- length(x)
    probe("cubic", x, y, n, derivs, values, status = 0L, t = numeric(n + 6), coef = numeric(n + 2))
  }
  for (x in list(c(1, 3), c(1, 1.5, 3), seq(1, 3, length.out = 300))) {
    for (derivs in list(c(1L, 1L), 1:2, 2:1, c(2L, 2L))) {
      got <- cubic(x, x^3, derivs, c(c(3, 6)[derivs[1]], c(27, 18)[derivs[2]]))
      expect_identical(got$t, c(1, 1, 1, x, 3, 3, 3))
      i <- seq_along(got$coef)
      expect_close(got$coef, got$t[i + 1] * got$t[i + 2] * got$t[i + 3], 1e-11)
    }
  }
  ends <- c(0, 1)
  expect_identical(cubic(ends, ends, 2:3, ends)$status, 1L)
  expect_identical(cubic(0, 0, 1:2, ends)$status, 1L)
  expect_identical(cubic(ends, ends, 1:2, c(0, NA))$status, 3L)
  expect_identical(cubic(c(1, 1), ends, 1:2, ends)$status, 6L)
})

test_that("bad input to an interpolation gives a status", {
  status <- function(x, y = x, t = c(0, 0, 1, 2, 3, 3), degree = 1) {
    probe_axes("interp", list(t), degree, list(x), y)$status
  }
  expect_identical(status(0:3), 0L)
  expect_identical(c(status(0:2), status(0:3, degree = -1)), c(1L, 1L))
  expect_identical(status(0:3, t = c(0, 0, 2, 1, 3, 3)), 2L)
  expect_identical(c(status(c(0, NA, 2, 3), 0:3), status(0:3, c(0, Inf, 0, 0))), c(3L, 3L))
  expect_identical(status(c(0, 1, 2, 4)), 4L)
  expect_identical(status(0:3, c(1, -1, 1, -1) * 1e308, rep(c(0, 3), each = 4), 3), 5L)
  expect_identical(status(c(0, 2, 1, 3)), 6L)
  expect_identical(status(c(0, 0.1, 0.2, 3)), 7L)
  expect_identical(c(probe_knots(1:3, 3)$status, probe_knots(4:1, 3)$status), c(1L, 6L))
  seven <- probe_axes("interp", rep(list(c(0, 0, 1, 1)), 7), rep(1, 7), rep(list(0:1), 7), 1:128)
  expect_identical(seven$status, 1L)
})

test_that("a bad workspace, pointer or size gives a status", {
  expect_identical(probe("badly", status = integer(18))$status, rep(c(8L, 1L), c(5, 13)))
})

unloadNamespace(client)
unlink(work, recursive = TRUE)
