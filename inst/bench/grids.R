# Grids of three axes, against SciPy's ndimage, which takes only evenly spaced ones.

axes <- rep(list(0:99), 3)
values <- sin(0:99 / 11) %o% cos(0:99 / 14) %o% exp(0:99 / 99)
g <- grid_interp(axes, values)
points <- matrix(runif(3e6, 0, 99), ncol = 3)
fine <- rep(list(seq(0, 99, length.out = 200)), 3)
compare(
  "grid_interp()", "100 x 100 x 100", function() grid_interp(axes, values),
  floor = floor_of(1e6, 1), external = scipy("build", values, script = "scipy_grids.py")
)
compare(
  "grid_interp(period =)", "100 x 100 x 100", function() grid_interp(axes, values, period = 100),
  floor = floor_of(1e6, 1)
)
compare(
  "predict() on a grid's spline", "1e6 uniform", function() predict(g, points),
  floor = floor_of(1e6, 1), external = scipy("points", values, points, script = "scipy_grids.py")
)
compare(
  "predict(grid = TRUE) on a grid's spline", "200 x 200 x 200",
  function() predict(g, fine, grid = TRUE),
  floor = floor_of(8e6, 1)
)
corners <- matrix(runif(300, 0, 98), ncol = 3)
compare(
  "grid_integral()", "100 cells of 100 x 100 x 100",
  function() grid_integral(g, corners, corners + 1)
)
compare("grid_integral()", "all of 100 x 100 x 100", function() grid_integral(g))
