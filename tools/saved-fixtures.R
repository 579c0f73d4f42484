# Saves one object of each class, for the test that old objects still open. Run it
# from the root when a new format version is released. Never rewrite an old file.

library(bsplinec)
file <- sprintf("tests/testthat/fixtures/format-%d.rds", bspline(0:1, 1, 0)$version)
stopifnot(!file.exists(file))

# The data lie on a cubic, so the test knows each object's values without this release.
x <- 0:12 / 4
y <- x^3 - 2 * x
wrapper <- function(x) bs(x, knots = 1, Boundary.knots = c(0, 3))
cells <- transform(expand.grid(x = x, w = x), y = (x^3 - 2 * x) * (w^3 - 2 * w))
rows <- data.frame(x = x, g = gl(2, 13), y = c(y, y + 1))
model_chunk <- spline_chunk(y ~ bs(x, knots = 1, Boundary.knots = c(0, 3)) + g, rows)
people <- data.frame(x = rep(x, 10), id = gl(65, 2))
people$y <- rep(y, 10) + as.integer(people$id)
seasons <- outer(c(1, 3, 2, 5), y)
growth <- weight ~ bs(Time, df = 4) + (bs(Time) | Chick)
saveRDS(version = 2, file = file, list(
  bs = bs(x, df = 6), ns = ns(x, df = 3), integral = bs(x, df = 6, integral = TRUE),
  sparse = bs(x, df = 6, sparse = TRUE), mspline = mspline(x, df = 6),
  ispline = ispline(x, df = 6), cspline = cspline(x, df = 6),
  bspline = spline_interp(x, y), ppoly = as_ppoly(spline_interp(x, y)),
  fit = spline_fit(y ~ x, df = 6), smooth = spline_smooth(x, y, 0),
  summary = summary(spline_fit(dist ~ speed, cars)), chunk = spline_chunk(x, y, 1:2, c(0, 3)),
  surface = surface_interp(x, x, outer(y, y)), model = lm(y ~ bs(x, df = 5)),
  extended_model = lm(y ~ ispline(x, df = 5, degree = 2)), wrapped_model = lm(y ~ wrapper(x)),
  knot_values = ns(x, df = 3, knot.values = TRUE),
  curve_function = as.function(spline_interp(x, y)),
  term = as_bspline(lm(dist ~ ns(speed, 3), cars)), columns = spline_fit(x, cbind(y, -y), df = 6),
  penalised = spline_fit(dist ~ speed, cars, df = 8, edf = 4),
  rising = antiderivative(spline_interp(0:4, rep(2, 5), ends = "periodic")),
  spline_lm = spline_lm(y ~ bs(x, df = 5) + g, rows), model_chunk = model_chunk,
  chunked_lm = spline_lm(model_chunk),
  spline_glm = spline_glm(case ~ ns(age, 2) + spontaneous, binomial, infert),
  spline_gam = spline_gam(eruptions ~ bs(waiting, knots = 6:8 * 10), data = faithful, lambda = 40),
  grouped = spline_gam(growth, data = ChickWeight),
  counts = spline_glm(breaks ~ wool + tension, "nb", warpbreaks),
  shaped = spline_fit(dist ~ speed, cars, df = 6, shape = "convex"),
  from_parts = spline_glm(case ~ ns(age, 2), binomial, spline_parts(split(infert, 1:2))),
  parts = spline_parts(split(cars, 1:2)),
  product = as_bspline(lm(mpg ~ ns(hp, 2) * ns(wt, 2), mtcars), c("hp", "wt"), intercept = TRUE),
  wide_lm = spline_lm(y ~ bs(x, df = 4) + id, people),
  contrast = deriv(as_bspline(lm(dist ~ ns(speed, 3), cars), ref = 10)),
  grid = grid_interp(list(a = x, b = x, c = x[1:4]), outer(outer(y, y), rep(1, 4))),
  periodic_surface = surface_interp(1:4, x, seasons, period = c(4, NA)),
  surface_fit = surface_fit(y ~ x + w, cells, df = 5, lambda = 0),
  surface_summary = summary(surface_fit(Volume ~ Girth + Height, trees, degree = 1, lambda = 0))
))
