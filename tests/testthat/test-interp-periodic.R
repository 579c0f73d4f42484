test_that("a periodic axis has the periodic curves of spline_interp(), at any degree", {
  set.seed(1)
  for (degree in 0:7) {
    for (n in c(2, 3, 12)) {
      x <- uneven_axis(n)
      y <- rnorm(n)
      period <- x[n] - x[1] + 0.8
      curve <- spline_interp(c(x, x[1] + period), c(y, y[1]), degree = degree, ends = "periodic")
      at <- runif(20, -30, 30)
      sf <- surface_interp(0:1, x, rbind(y, 2 * y), c(1, degree), period = c(NA, period))
      expect_close(predict(sf, 0.5, at), 1.5 * predict(curve, at), 1e-12)
      area <- spline_integral(curve, at[1], at[2])
      expect_close(surface_integral(sf, 0:1, at[1:2]), 1.5 * area, 1e-11)
      g <- grid_interp(x, y, degree, period)
      expect_close(predict(g, at, deriv = 1), predict(curve, at, deriv = 1), 1e-11)
    }
  }
})

test_that("a torus agrees with splinefun(), and wraps whatever `outside` is", {
  set.seed(2)
  axes <- lapply(c(700, 5, 9), uneven_axis)
  values <- lapply(lengths(axes), rnorm)
  period <- vapply(axes, max, 0)
  closed <- function(x, y, period) splinefun(c(x, x[1] + period), c(y, y[1]), "periodic")
  curves <- Map(closed, axes, values, period)
  at <- lapply(period, function(p) runif(30, -2 * p, 2 * p))
  on_each_kernel({
    g <- grid_interp(axes, outer_all(values), period = period)
    expected <- outer_all(Map(function(f, x, deriv) f(x, deriv), curves, at, 0:2))
    expect_close(predict(g, at, TRUE, 0:2, "na"), expected, 1e-11)
  })
  expect_close(grid_integral(g, -period, 2 * period), 27 * grid_integral(g), 1e-11)
  expect_cause(predict(g, c(1, Inf, 1), outside = "constant"), "nonfinite", "x[[2]]")
})

test_that("a long gap or a high degree leaves the data interpolated", {
  set.seed(3)
  y <- rnorm(120)
  expect_close(predict(grid_interp(1:10, y[1:10], 7, 1e5), 1:10), y[1:10], 1e-12)
  expect_close(predict(grid_interp(1:120, y, 35, 120), 1:120), y, 1e-8)
})

test_that("the closing line may be there or not", {
  months <- matrix(nottem, 12)
  sf <- surface_interp(1:12, 1:20, months, period = c(12, NA))
  expect_close(predict(sf, 1:12 - 24, 1:20, grid = TRUE), months)
  expect_identical(surface_interp(1:13, 1:20, months[c(1:12, 1), ], period = c(x = 12)), sf)
  expect_identical(surface_interp(13:1, 1:20, months[c(1, 12:1), ], period = c(x = 12)), sf)
  corners <- surface_interp(1:12, 1:20, months, 1, c(12, NA))
  expect_close(predict(corners, c(1, 13, 25), 1, deriv = 1:0), rep(nottem[2] - nottem[1], 3))
  expect_output(print(sf), "x is periodic, with period 12")
  expect_cause(predict(sf, 0, 21), "outside", "y[1]")
  # sin() is not quite 0 at the closing line, which itself is not quite a period on.
  angle <- cumsum(c(0, rep(pi / 25, 50)))
  ring <- surface_interp(angle, angle, outer(sin(angle), sin(angle)), period = 2 * pi)
  expect_close(predict(ring, -1, 8), sin(-1) * sin(8), 1e-5)
})

test_that("data that do not fit their period are refused", {
  z <- matrix(c(1:4, 1), 5, 4)
  expect_cause(surface_interp(1:5, 1:4, z, period = c(3, NA)), "argument", "at most its period, 3")
  expect_cause(surface_interp(1:5, 1:4, replace(z, 10, 7), period = 4), "argument", "7 where")
  expect_cause(surface_interp(1:5, 1:4, replace(z, 10, NA), period = 4), "nonfinite", "z[5, 2]")
  for (period in list(0, -1, 1e300, Inf, NaN, TRUE, "4", c(4, 4, 4), c(lon = 4))) {
    expect_cause(surface_interp(1:5, 1:4, z, period = period), "argument", "`period`")
  }
})

test_that("a closing angle that was printed is the seam", {
  exact <- seq(0, 2 * pi, length.out = 37)
  at <- c(0.03, 6.2)
  expected <- splinefun(exact, c(sin(exact[-37]), 0), "periodic")(at)
  for (digits in c(5, 6, 17)) {
    x <- round(exact, digits)
    for (s in list(
      grid_interp(list(x), sin(x), period = 2 * pi), spline_interp(x, sin(x), period = 2 * pi),
      spline_interp(x[-37], sin(x[-37]), period = 2 * pi),
      spline_smooth(x, c(sin(x[-37]), sin(2 * pi)), 0, period = 2 * pi)
    )) {
      expect_close(predict(s, at), expected, 1e-6)
    }
  }
})
