test_that("tensor polynomials, their derivatives and integrals are exact on 1 to 6 axes", {
  set.seed(1)
  power <- function(x, p, d) if (d > p) 0 * x else x^(p - d) * factorial(p) / factorial(p - d)
  cases <- list(3, c(2, 5), c(3, 3, 3), c(1, 4, 2), c(3, 3, 2, 3), c(3, 1, 0, 2, 1), rep(3:2, 3))
  on_each_kernel(for (degree in cases) {
    axes <- lapply(degree + 2, uneven_axis)
    g <- grid_interp(axes, outer_all(Map(power, axes, degree, 0)), degree)
    at <- asplit(points_within(axes), 2)
    mesh <- lapply(at, `[`, 1:3)
    for (deriv in list(0 * degree, vapply(degree, function(p) pick(0:min(p, 1)), 0))) {
      expected <- c(Reduce(`*`, Map(power, at, degree, deriv)))
      expect_close(predict(g, at, deriv = deriv), expected, 1e-11)
      expected <- outer_all(Map(power, mesh, degree, deriv))
      expect_identical(dim(predict(g, mesh, TRUE, deriv)), dim(expected))
      expect_close(predict(g, mesh, TRUE, deriv), expected, 1e-11)
    }
    expect_identical(predict(g, at, deriv = degree + 1), numeric(20))
    box <- points_within(axes, 2L)
    volume <- function(from, to) prod((to^(degree + 1) - from^(degree + 1)) / (degree + 1))
    expect_close(grid_integral(g, box[1, ], box[2, ]), volume(box[1, ], box[2, ]), 1e-11)
    expect_close(grid_integral(g), volume(sapply(axes, min), sapply(axes, max)), 1e-12)
  })
})

test_that("values agree with SciPy's make_interp_spline along each axis", {
  axes <- list(a = (1:9)^1.5, b = sqrt(1:7), c = log(1:6))
  cells <- expand.grid(axes)
  values <- with(cells, sin(a / 7 + c) * cos(2 * b) + a * b * c / 50)
  cases <- read.csv(test_path("fixtures", "scipy-grid.csv"))
  ours <- vapply(split(cases, seq_len(nrow(cases))), function(case) {
    period <- if (case$period > 0) c(a = case$period)
    g <- grid_interp(cells, values, c(case$ka, case$kb, case$kc), period)
    predict(g, case, deriv = c(case$da, case$db, case$dc))
  }, 0)
  expect_close(ours, cases$value, 1e-11)
})

test_that("a real table is interpolated, whatever its axes' units", {
  set.seed(2)
  axes <- list(a = uneven_axis(50), b = 1:4, c = c(1, 2, 4))
  g <- grid_interp(axes, unname(iris3))
  expect_close(predict(g, axes, grid = TRUE), unname(iris3))
  at <- points_within(axes)
  units <- c(1e-120, 3600, 1e90)
  scaled <- grid_interp(Map(`*`, axes, units), unname(iris3))
  moved <- sweep(at, 2, units, `*`)
  expect_close(predict(scaled, moved), predict(g, at), 1e-12)
  slopes <- predict(g, at, deriv = c(0, 1, 0))
  expect_close(predict(scaled, moved, deriv = c(b = 1)) * 3600, slopes, 1e-12)
  expect_close(grid_integral(scaled) / prod(units), grid_integral(g))
})

test_that("a mesh agrees with its points, with gaps, on any number of threads", {
  set.seed(3)
  axes <- list(1:600, 1:20, 1:30)
  values <- array(rnorm(36e4), lengths(axes))
  g <- grid_interp(axes, values)
  for (first in list(c(runif(300, 1, 600), NA, 0), 7)) {
    mesh <- list(first, c(runif(17, 1, 20), NA, 21), c(-1, runif(15, 1, 30)))
    for (outside in c("na", "linear", "constant", "extrapolate")) {
      expect_close(
        predict(g, mesh, TRUE, c(0, 1, 0), outside),
        predict(g, expand.grid(mesh), FALSE, c(0, 1, 0), outside), 1e-12
      )
    }
  }
  expect_identical(dim(predict(g, list(1:2, numeric(), 3), grid = TRUE)), c(2L, 0L, 1L))
  expect_identical(predict(g, list(numeric(), 1, 1)), numeric())
  at <- points_within(axes, 2e4)
  expect_same_on_threads(coef(grid_interp(axes, values, period = c(NA, 20, 31))))
  expect_same_on_threads(predict(g, at))
  expect_same_on_threads(predict(g, axes, grid = TRUE))
})

test_that("a box of a product of curves is the product of their integrals, wherever it lies", {
  x <- (0:39)^1.2
  u <- 2 + sin(0:39)
  v <- 2 + cos(0:39 / 3)
  on_x <- rbind(c(0, 0.1), c(30, 30.5), x[c(12, 9)], x[c(40, 40)], x[c(1, 40)], c(80, x[40]))
  # Within a period, over the seam either way, all but a little of a period, and several.
  on_y <- rbind(c(43, 44), c(-1.5, 2), c(81, 78), c(20, 59.5), c(0, 40), c(30, 75), c(-50, 61))
  pairs <- expand.grid(x = seq_len(nrow(on_x)), y = seq_len(nrow(on_y)))
  lower <- cbind(on_x[pairs$x, 1], on_y[pairs$y, 1])
  upper <- cbind(on_x[pairs$x, 2], on_y[pairs$y, 2])
  for (degree in c(0, 1, 2, 3, 5)) {
    g <- grid_interp(list(x, 0:39), u %o% v, degree, period = c(NA, 40))
    along <- function(k, values, ...) {
      line <- grid_interp(list(list(x, 0:39)[[k]]), values, degree, ...)
      curve <- bspline(knots(line, "all")[[1]], as.vector(coef(line)), degree)
      curve$periodic <- k == 2
      spline_integral(curve, lower[, k], upper[, k])
    }
    expect_close(grid_integral(g, lower, upper), along(1, u) * along(2, v, period = 40))
  }
})

test_that("an integral reads only the coefficients that its box covers", {
  g <- grid_interp(list(0:39, 0:39), matrix(2, 40, 40), period = c(NA, 40))
  sf <- surface_interp(0:39, 0:39, matrix(2, 40, 40))
  g$coef[20, ] <- g$coef[, 20] <- sf$coef[20, ] <- sf$coef[, 20] <- NaN
  expect_close(grid_integral(g, rbind(c(1, 1), c(35, -2)), rbind(c(2, 4), c(39, 3))), c(6, 40))
  expect_close(surface_integral(sf, c(1, 2), c(39, 36)), -6)
  expect_error(grid_integral(g, c(18, 1), c(21, 2)), class = "bsplinec_error")
  expect_error(surface_integral(sf), class = "bsplinec_error")
})

test_that("integrals take several boxes, and named limits", {
  cells <- expand.grid(x = 0:4, y = 0:4, day = .Date(0:4))
  g <- grid_interp(cells, with(cells, x * y^2 * as.double(day)^3))
  days <- .Date(c(1:2, NA))
  expect_close(grid_integral(g, upper = list(day = days)), 8 * 64 / 3 * c(1, 16, NA) / 4)
  expect_close(grid_integral(g, c(y = 4), rbind(c(1, 1, 1), c(2, 1, 2))), -21 * c(1 / 8, 8))
  expect_cause(grid_integral(g, c(y = 5)), "outside", "lower$y")
  expect_cause(grid_integral(g, c(z = 1)), "argument", "`z`")
  expect_cause(grid_integral(g, 0), "argument", "3 axes")
  expect_cause(grid_integral(surface_interp(volcano)), "type")
})

test_that("a grid shows its axes, knots and coefficients", {
  axes <- list(lon = 0:5 * 60, day = as.Date("2020-01-01") + 0:4, depth = c(0, 10))
  g <- grid_interp(axes, array(2, c(6, 5, 2)), period = c(lon = 360))
  expect_identical(knots(g), list(lon = 1:5 * 60, day = 18264, depth = numeric()))
  expect_close(coef(g), array(2, c(9, 5, 2)))
  expect_snapshot(g)
  expect_cause(predict(g, list(0, Sys.time(), 0)), "type", "`day`")
  expect_cause(predict(g, list(0, axes$day[1], c(1, 11))), "outside", "depth[2] is 11")
  expect_cause(predict(g, list(0, axes$day[1], 0), deriv = 1), "argument", "3 axes")
})

test_that("an edited grid gives a classed error or finite values", {
  g <- grid_interp(list(a = 1:4, b = 1:3, c = 1:2), array(1:24, 4:2), period = c(b = 3))
  uses <- list(function(g) predict(g, c(2, 2, 2)), grid_integral, function(g) unlist(knots(g)))
  for (field in setdiff(names(g), "package")) {
    old <- g[[field]]
    for (value in list(NULL, NA, "a", 1:3, list(1, 2, 3), sum, old[-1], rev(old), c(old, old))) {
      edited <- g
      edited[field] <- list(value)
      for (use in uses) {
        expect_true(tryCatch(all(is.finite(use(edited))), bsplinec_error = function(e) TRUE))
      }
    }
  }
})

test_that("an axis of one point is constant", {
  for (time in c(0, 5, 1.7e9)) {
    g <- grid_interp(list(x = 1:87, y = 1:61, time = time), array(volcano, c(87, 61, 1)), 1)
    expect_close(predict(g, c(10.5, 20, time)), mean(volcano[10:11, 20]))
    expect_cause(predict(g, c(10.5, 20, time + 1)), "outside")
  }
})
