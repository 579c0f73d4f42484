# Saves one object of each class, for the test that old objects still open. Run it
# from the root when a new format version is released. Never rewrite an old file.

library(bsplinec)
file <- sprintf("tests/testthat/fixtures/format-%d.rds", bspline(0:1, 1, 0)$version)
stopifnot(!file.exists(file))

# The data lie on a cubic, so the test knows each object's values without this release.
x <- 0:12 / 4
y <- x^3 - 2 * x
wrapper <- function(x) bs(x, knots = 1, Boundary.knots = c(0, 3))
saveRDS(version = 2, file = file, list(
  bs = bs(x, df = 6), ns = ns(x, df = 3), integral = bs(x, df = 6, integral = TRUE),
  sparse = bs(x, df = 6, sparse = TRUE), mspline = mspline(x, df = 6),
  ispline = ispline(x, df = 6), cspline = cspline(x, df = 6),
  bspline = spline_interp(x, y), ppoly = as_ppoly(spline_interp(x, y)),
  fit = spline_fit(y ~ x, df = 6), smooth = spline_smooth(x, y, 0),
  summary = summary(spline_fit(dist ~ speed, cars)), chunk = spline_chunk(x, y, 1:2, c(0, 3)),
  surface = surface_interp(x, x, outer(y, y)), model = lm(y ~ bs(x, df = 5)),
  extended_model = lm(y ~ ispline(x, df = 5, degree = 2)), wrapped_model = lm(y ~ wrapper(x))
))
