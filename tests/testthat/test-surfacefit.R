expect_dense_surface <- function(fit, tolerance = 1e-10) {
  dense <- dense_surface(fit)
  expect_close(coef(fit), dense$coef, tolerance)
  expect_close(c(fit$edf, deviance(fit)), c(dense$edf, dense$rss), tolerance)
}

test_that("a fit is dense penalised least squares, on every kernel", {
  set.seed(1)
  hills <- scattered_hills(400)
  on_each_kernel(for (i in 1:8) {
    degree <- pick(2:5, 2, replace = TRUE)
    period <- c(pick(c(NA, 2)), pick(c(NA, NA, 8.5)))
    expect_dense_surface(surface_fit(
      hills$x, hills$y, hills$z,
      df = pick(1:5, 2) + ifelse(is.na(period), degree, 0), degree = degree, period = period,
      weights = if (i %% 2 == 0) hills$w * (hills$w > 0.1),
      lambda = pick(list(0, c(0, 1), 10^runif(2, -6, 3), "reml"))[[1]]
    ))
  })
})

test_that("low degrees, repeated knots and the highest degree fit too", {
  set.seed(2)
  hills <- scattered_hills(500)
  expect_dense_surface(surface_fit(hills, df = c(5, 7), degree = 0:1, lambda = 0))
  expect_dense_surface(surface_fit(hills, df = 6, degree = c(1, 3), lambda = c(0, 1)))
  expect_dense_surface(surface_fit(hills, knots = list(c(1, 1, 1, 0.5), c(0, 0)), lambda = 0.1))
  expect_dense_surface(surface_fit(hills, df = c(11, 12), degree = 10, lambda = 1e-3), 1e-8)
})

test_that("without a penalty it is lm() on products of bs()", {
  set.seed(3)
  hills <- scattered_hills(300)
  fit <- surface_fit(z ~ x + y, hills, df = c(6, 5), lambda = 0, weights = w)
  model <- lm(
    z ~ 0 + splines::bs(x, 6, intercept = TRUE):splines::bs(y, 5, intercept = TRUE), hills,
    weights = w
  )
  expect_close(c(coef(fit)), unname(coef(model)), 1e-11)
  expect_identical(dim(coef(surface_fit(hills, lambda = 0))), c(4L, 4L))
})

test_that("it agrees with SciPy's LSQBivariateSpline", {
  i <- 1:200
  x <- (i * 0.618) %% 1
  y <- (i * 0.377) %% 1
  fit <- surface_fit(x, y, sin(5 * x * y), knots = list(x = c(0.3, 0.6), y = 0.5), lambda = 0)
  expect_close(
    c(predict(fit, c(0.1, 0.5, 0.9), c(0.2, 0.7, 0.95)), deviance(fit)),
    c(0.0999732806917949, 0.980775411516053, -0.903268808096721, 0.00464180018112623), 1e-11
  )
})

test_that("many slabs of points give the fit of their means, on any number of threads", {
  set.seed(4)
  hills <- scattered_hills(300)
  rows <- sample(rep(1:300, 1000))
  many <- function() surface_fit(hills$x[rows], hills$y[rows], hills$z[rows], knots = list(1, 0:2))
  fit <- many()
  means <- surface_fit(hills, knots = list(1, 0:2), weights = rep(1000, 300), lambda = fit$lambda)
  expect_close(coef(fit), dense_surface(means)$coef, 1e-11)
  expect_same_on_threads(many())
  expect_same_on_threads(surface_fit(hills, df = 24, lambda = "gcv"))
})

test_that("a stiff penalty leaves the bilinear fit, and exact data are reproduced", {
  set.seed(5)
  hills <- scattered_hills(200)
  plane <- unname(fitted(lm(z ~ x * y, hills)))
  for (lambda in c(1e13, 1e30, 1e300)) {
    fit <- surface_fit(hills, df = 15, lambda = lambda)
    expect_close(c(fitted(fit), fit$edf), c(plane, 4), 1e-7)
  }
  for (z in list(plane, rep(7, 200), 0 * plane)) {
    expect_close(fitted(surface_fit(hills$x, hills$y, z)), z, 1e-11)
  }
  cubic <- hills$x^3 * hills$y^2
  expect_close(fitted(surface_fit(hills$x, hills$y, cubic, df = 6)), cubic, 1e-7)
  expect_warning(corners <- surface_fit(c(0, 1, 0, 1), c(0, 0, 1, 1), c(1, 2, 3, 8)), "leaves 0")
  bilinear <- surface_fit(Volume ~ Girth + Height, trees, degree = 1)
  expect_close(fitted(bilinear), fitted(lm(Volume ~ Girth * Height, trees)))
  expect_close(predict(corners, 0.5, 0.5), 3.5, 1e-11)
})

test_that("the fit does not depend on units, origins or the order of rows", {
  set.seed(6)
  hills <- scattered_hills(500)
  for (lambda in c("reml", "gcv")) {
    fit <- surface_fit(hills, lambda = lambda)
    moved <- surface_fit(5e5 + 1e4 * hills$x, 6e6 + hills$y, 1e6 + hills$z / 10, lambda = lambda)
    expect_close(10 * (fitted(moved) - 1e6), fitted(fit), 1e-6)
    expect_close(moved$lambda / fit$lambda / c(1e12, 1e-4), c(x = 1, y = 1), 1e-5)
    turned <- surface_fit(rev(hills$y), rev(hills$x), rev(hills$z), lambda = lambda)
    expect_close(rev(fitted(turned)), fitted(fit), 1e-3)
  }
  days <- as.Date("2020-01-01") + round(300 * hills$x)
  dated <- surface_fit(days, hills$y, hills$z, df = 7)
  plain <- surface_fit(as.double(days), hills$y, hills$z, df = 7)
  expect_identical(predict(dated, days[1:3], 0), predict(plain, as.double(days[1:3]), 0))
  expect_output(print(dated), "2020-")
})

test_that("a grid is taken in every form, with holes", {
  heights <- volcano[seq(1, 87, 3), seq(1, 61, 3)]
  holed <- replace(heights, row(heights) %in% 17:20 & col(heights) %in% 8:11, NA)
  x <- 30 * (1:29)
  y <- 30 * (1:21)
  fit <- surface_fit(x, y, holed, df = 14)
  expect_identical(c(nobs(fit), fit$n_dropped), c(29 * 21 - 16, 16))
  long <- data.frame(x = x[row(holed)], y = y[col(holed)], z = c(holed))
  for (same in list(list(x = x, y = y, z = holed), long, as.matrix(long))) {
    expect_identical(coef(surface_fit(same, df = 14)), coef(fit))
  }
  expect_close(fitted(surface_fit(z = holed, df = 14)), fitted(fit), 1e-6)
  weighted <- surface_fit(x, y, heights, df = 14, weights = 1 * !is.na(holed))
  expect_close(coef(weighted), coef(fit), 1e-8)
  filled <- predict(surface_fit(x, y, holed), x, y, grid = TRUE, se.fit = TRUE)
  expect_lt(max(abs(filled$fit - heights)), 8)
  expect_gt(min(filled$se.fit[18:19, 9:10]), 2 * median(filled$se.fit))
  holed[1, ] <- NA
  expect_identical(knots(surface_fit(x, y, holed, df = 6), "boundary")$x, range(x))
  expect_close(
    coef(surface_fit(x, y, heights, df = dim(heights), lambda = 0)),
    coef(surface_interp(x, y, heights)), 1e-11
  )
})

test_that("a periodic axis wraps its points and joins smoothly", {
  set.seed(7)
  long <- c(0, runif(599, 0, 360))
  lat <- runif(600, -60, 60)
  z <- cospi(long / 90) * lat / 60 + rnorm(600, sd = 0.05)
  fit <- surface_fit(long, lat, z, period = c(360, NA))
  expect_identical(fit$periodic, c(TRUE, FALSE))
  for (order in 0:2) {
    ends <- predict(fit, c(1e-9, 360 - 1e-9, 720), 30, deriv = c(order, 0))
    expect_close(ends, rep(ends[1], 3), 1e-9)
  }
  expect_lt(abs(predict(fit, 0, 30) - 0.5), 0.05)
  turns <- surface_fit(long + 360 * (long > 100), lat, z, period = c(360, NA))
  expect_close(fitted(turns), fitted(fit), 1e-6)
  given <- surface_fit(long, lat, z, knots = list(x = 0:4 * 90 - 180), period = c(360, NA))
  expect_identical(unique(knots(given)$x), c(90, 180, 270))
})

test_that("formulas take data, subsets, weights and missing values as lm() does", {
  data <- airquality
  fit <- surface_fit(log(Ozone) ~ Wind + Temp, data, df = 5, subset = Month > 5, weights = Day)
  rows <- na.omit(data[data$Month > 5, c("Ozone", "Wind", "Temp", "Day")])
  bare <- surface_fit(rows$Wind, rows$Temp, log(rows$Ozone), df = 5, weights = rows$Day)
  expect_identical(coef(fit), coef(bare))
  piped <- surface_fit(data, log(Ozone) ~ Wind + Temp, df = 5, subset = Month > 5, weights = Day)
  expect_identical(coef(piped), coef(fit))
  expect_identical(coef(update(piped, df = 6)), coef(update(fit, df = 6)))
  named <- surface_fit(data = data, formula = Ozone ~ Wind * Temp, df = 5, na.action = na.exclude)
  expect_identical(is.na(residuals(named)), is.na(data$Ozone))
  expect_cause(surface_fit(Ozone ~ Wind, data), "argument", "two variables")
  expect_cause(surface_fit(Ozone ~ Wind + Temp + Day, data), "argument", "two variables")
})

test_that("data that do not determine a surface get the true cause", {
  set.seed(8)
  x <- runif(400)
  y <- runif(400)
  expect_cause(surface_fit(x, 2 * x + 1, y), "singular", "on one line")
  expect_cause(surface_fit(5e5 + x, 6e6 - x / 3, y), "singular", "on one line")
  expect_cause(surface_fit(x, 0 * x, y), "singular", "`y` is constant")
  expect_cause(surface_fit(c(x, 0 * y), c(0 * x, y), c(x, y)), "singular", "twist")
  expect_cause(surface_fit(c(0, 1, 0), c(0, 0, 1), 1:3), "singular", "twist")
  expect_cause(surface_fit(x, y, NA * x), "singular", "no complete row")
  kept <- x < 0.7 | y < 0.6
  knots <- list(x = 0.7, y = 0.6)
  expect_cause(
    surface_fit(x[kept], y[kept], x[kept], knots = knots, lambda = 0), "singular", "x in [0.7, "
  )
  expect_cause(surface_fit(rep(x[1:9], 9), rep(y[1:9], 9), 1:81, lambda = 0), "singular", "too few")
  expect_cause(surface_fit(round(2 * x), y, x, lambda = c(0, 1)), "singular", "too few")
  expect_cause(surface_fit(x, y, replace(x, 3, Inf)), "nonfinite", "z[3]")
  expect_cause(surface_fit(x, y, x, knots = list(y = 2)), "outside", "knots$y")
  expect_cause(surface_fit(x, y, x, degree = 1, lambda = "reml"), "degree", "penalty")
})

test_that("too large a basis is refused at once", {
  expect_cause(surface_fit(1:9, 1:9, 1:9, df = 201), "limit", "40,000")
  expect_cause(surface_fit(1:9, 1:9, 1:9, df = c(501, 4)), "limit")
  expect_cause(surface_fit(1:9, 1:9, 1:9, df = 161, period = 10), "limit")
  expect_cause(surface_fit(1:9, 1:9, 1:9, knots = list(x = seq_len(1e9))), "limit")
  expect_cause(surface_fit(1:9, 1:9, 1:9, degree = 11), "limit")
  expect_true(is_surface_size(c(200, 200), c(3, 3), c(FALSE, FALSE)))
  expect_true(is_surface_size(c(160, 160), c(3, 3), c(TRUE, TRUE)))
})

test_that("a point exactly a period on is the point at the start", {
  month <- rep(1:12, 20)
  year <- rep(1920:1939, each = 12)
  for (x in list(replace(month, month == 1 & year > 1930, 13), 1:240)) {
    fit <- surface_fit(x, year, c(nottem), df = c(8, 5), period = c(12, NA), lambda = c(0.04, 1e3))
    dense <- dense_surface(fit)
    expect_close(coef(fit), dense$coef, 1e-9)
    expect_close(c(fit$edf, deviance(fit)), c(dense$edf, dense$rss), 1e-9)
    expect_close(hatvalues(fit), dense$hat, 1e-9)
    turned <- surface_fit(year, x, c(nottem), c(5, 8), period = c(NA, 12), lambda = c(1e3, 0.04))
    expect_close(t(coef(turned)), dense$coef, 1e-9)
  }
})

test_that("repeat visits to a few places are no outlier", {
  set.seed(1)
  visits <- expand.grid(x = 0:5, y = 0:5)[rep(1:36, 4), ] + rnorm(288, sd = 1e-7)
  expect_silent(with(visits, surface_fit(x, y, sin(x) + y + rnorm(144, sd = 0.1))))
})
