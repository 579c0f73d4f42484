test_that("NAG's E01DAF example is reproduced", {
  x <- c(1, 1.1, 1.3, 1.5, 1.6, 1.8, 2)
  y <- c(0, 0.1, 0.4, 0.7, 0.9, 1)
  sf <- surface_interp(x, y, outer(x^2, y, "+"))
  expect_identical(knots(sf), list(x = c(1.3, 1.5, 1.6), y = c(0.4, 0.7)))
  expect_lt(max(abs(coef(sf) - as.matrix(reference("e01daf-coefficients.csv")))), 5e-5)
  mesh <- 0:5 / 5
  expect_close(predict(sf, mesh + 1, mesh, grid = TRUE), outer((mesh + 1)^2, mesh, "+"))
  expect_identical(bspline_surface(knots(sf, "all"), coef(sf)), sf)
  expect_snapshot(sf)
})

test_that("bicubic polynomials, their derivatives and volumes are exact", {
  set.seed(1)
  x <- c(0, sort(runif(70)), 1) * 2
  y <- c(0, sort(runif(37)), 1)
  power <- function(x, deriv) x^max(3 - deriv, 0) * c(1, 3, 6, 6, 0)[deriv + 1]
  u <- c(0, 2, runif(20, 0, 2))
  v <- c(1, 0, runif(20))
  on_each_kernel({
    sf <- surface_interp(x, y, outer(x^3, (y + 1)^3))
    expect_close(predict(sf, u, v), u^3 * (v + 1)^3, 1e-12)
    expect_close(surface_integral(sf), 15)
    expect_close(surface_integral(sf, c(2, 1), c(0, 0.5)), -15 / 4 * (1.5^4 - 1) / 4)
  })
  x <- c(0, 0.3, 1, 1.2, 1.7, 2)
  y <- c(0, 0.1, 0.5, 0.8, 1)
  sf <- surface_interp(x, y, outer(x^3, (y + 1)^3))
  for (dx in 0:4) {
    for (dy in 0:4) {
      expect_close(predict(sf, u, v, deriv = c(dx, dy)), power(u, dx) * power(v + 1, dy), 1e-10)
    }
  }
})

test_that("the error falls with the fourth power of the spacing", {
  f <- function(x, y) sin(3 * x) * exp(y)
  at <- seq(0, 1, length.out = 301)
  errors <- vapply(c(21, 41), function(n) {
    axis <- seq(0, 1, length.out = n)
    max(abs(predict(surface_interp(outer(axis, axis, f)), at, at, TRUE) - outer(at, at, f)))
  }, 0)
  expect_gt(errors[1] / errors[2], 15)
})

test_that("values agree with SciPy's RectBivariateSpline", {
  x <- (1:12)^1.5
  y <- sqrt(1:9)
  z <- outer(sin(x / 7), cos(2 * y)) + outer(x, y) / 50
  cases <- read.csv(test_path("fixtures", "scipy-surface.csv"))
  values <- vapply(split(cases, seq_len(nrow(cases))), function(case) {
    sf <- surface_interp(x, y, z, c(case$kx, case$ky))
    predict(sf, case$x, case$y, deriv = c(case$dx, case$dy))
  }, 0)
  expect_close(values, cases$value, 1e-11)
})

test_that("a grid agrees with its points, in any order and with gaps", {
  set.seed(2)
  sf <- surface_interp(1:1500, 1:40, matrix(rnorm(6e4), 1500), c(3, 2))
  y <- c(runif(5, 1, 40), NA, 41)
  on_each_kernel(for (x in list(c(runif(300, 1, 1500), NA, 0), seq(1500, 1, by = -2.5), 7)) {
    grid <- predict(sf, x, y, TRUE, c(1, 0), "na")
    points <- predict(sf, rep(x, 7), rep(y, each = length(x)), FALSE, c(1, 0), "na")
    expect_close(grid, points)
    expect_identical(grid[1, 2], predict(sf, x[1], y[2], TRUE, c(1, 0))[1])
  })
  expect_identical(dim(predict(sf, numeric(), 1:2, grid = TRUE)), c(0L, 2L))
  z <- matrix(rnorm(2e5), 500)
  expect_same_on_threads(predict(surface_interp(z), 0:300 / 300, 0:400 / 400, grid = TRUE))
  expect_cause(predict(sf, 1:2, c(1, 41)), "outside", "y[2] is 41")
  expect_cause(predict(sf, 1:2, 1:3), "argument")
  expect_cause(surface_integral(sf, c(0, 5)), "outside", "xlim[1]")
})

test_that("grids as people hold them give the same surface", {
  set.seed(3)
  x <- 10 * (1:87)
  y <- 10 * (1:61)
  sf <- surface_interp(x, y, volcano)
  long <- data.frame(x = x[row(volcano)], y = y[col(volcano)], z = c(volcano))[sample(5307), ]
  expect_identical(surface_interp(rev(x), y, volcano[87:1, ]), sf)
  expect_identical(surface_interp(x, rev(y), volcano[, 61:1]), sf)
  expect_identical(surface_interp(x, y, matrix(as.integer(volcano), 87)), sf)
  expect_identical(surface_interp(list(x = x, y = y, z = volcano)), sf)
  expect_identical(surface_interp(long$x, long$y, long$z), sf)
  expect_identical(surface_interp(long), sf)
  expect_close(predict(sf, long), long$z)
  expect_close(coef(surface_interp(volcano)), coef(sf))
  expect_identical(coef(surface_interp(x + 2667400, .Date(y + 18000), volcano)), coef(sf))
})

test_that("a bad grid is named, with its place", {
  z <- matrix(1:20, 4)
  long <- data.frame(x = c(row(z)), y = c(col(z)), z = c(z))
  expect_cause(surface_interp(1:5, 1:4, z), "argument", "t(z)")
  expect_cause(surface_interp(1:4, c(1, 2, 3, 2, 5), z), "duplicate", "y[2] and y[4]")
  expect_cause(surface_interp(replace(z, 7, NA)), "nonfinite", "z[3, 2]")
  expect_cause(surface_interp(replace(z / 2, 20, Inf)), "nonfinite", "z[4, 5]")
  expect_cause(surface_interp(long[-7, ]), "argument", "x = 3, y = 2")
  expect_identical(surface_interp(long[c(1:20, 7), ]), surface_interp(long))
  expect_cause(surface_interp(rbind(long, long[7, ] + c(0, 0, 1))), "duplicate", "rows 7 and 21")
  expect_cause(surface_interp(z[1:4, ], degree = 4), "knots_count", "`x`")
  expect_cause(surface_interp(c(0, 1, 1 + 2^-52, 3), 1:5, z), "duplicate", "x[3]")
})

test_that("grid lines that differ only by rounding are one line", {
  rows <- rbind(expand.grid(x = seq(0, 0.5, 0.1), y = 1:2), expand.grid(x = 0:5 / 10, y = 3:4))
  sf <- surface_interp(rows$x, rows$y, rows$x * rows$y)
  expect_identical(dim(coef(sf)), c(6L, 4L))
  expect_close(predict(sf, 0.25, 2.5), 0.625)
  twice <- c(0:5 / 10, 0.1 * 3)
  expect_close(predict(surface_interp(1:4, twice, outer(1:4, twice^2)), 2.5, 0.25), 2.5 / 16)
  moments <- expand.grid(x = 1.7e9 + 0:4 * 1e-5, y = 1:4)
  expect_identical(dim(coef(surface_interp(moments$x, moments$y, moments$y))), c(5L, 4L))
})

test_that("a point past the border only by rounding is on it", {
  x <- 0:3 / 10
  sf <- surface_interp(x, x, outer(x, x))
  past <- 0.1 * 3
  for (outside in c("error", "na")) {
    expect_close(predict(sf, past, past, outside = outside), 0.09)
    expect_close(predict(sf, past, past, grid = TRUE, outside = outside), 0.09)
  }
  expect_close(surface_integral(sf, c(0, past), c(-1e-17, past)), 0.045^2)
  expect_cause(predict(sf, c(past, 0.31), 0), "outside", "x[2]")
})

test_that("columns are taken by name, and short axes by their own degree", {
  sf <- surface_interp(1:87, 1:61, volcano)
  expect_close(predict(sf, cbind(y = 10, x = 30)), volcano[30, 10])
  expect_close(predict(sf, cbind(z = 0, y = 10, x = 30)), volcano[30, 10])
  expect_close(predict(sf, cbind(30, 10)), volcano[30, 10])
  rows <- as.matrix(expand.grid(y = 1:2, x = 1:3))
  small <- surface_interp(cbind(rows, z = rows[, "x"]^2 * rows[, "y"]))
  expect_close(predict(small, 2.5, 1.5), 2.5^2 * 1.5)
})

test_that("a surface and a grid have derivatives of their own kind", {
  values <- outer((1:5)^3, (1:4)^2)
  slope <- deriv(surface_interp(1:5, 1:4, values), c(2, 1))
  expect_s3_class(slope, "bspline_surface")
  expect_close(predict(slope, 2.5, 3.5), 6 * 2.5 * 2 * 3.5, 1e-12)
  g <- grid_interp(list(a = 1:5, b = 1:4, c = 1:2), values %o% 1:2, degree = c(3, 3, 1))
  expect_close(predict(deriv(g, c(b = 1)), cbind(2.5, 3.5, 1.5)), 2.5^3 * 7 * 1.5, 1e-12)
})
