uneven <- function(n) cumsum(runif(n, 0.2, 1))

test_that("cubics agree with splinefun()", {
  set.seed(1)
  for (n in c(3, 4, 30)) {
    x <- uneven(n)
    y <- c(0, rnorm(n - 2), 0)
    at <- runif(100, x[1], x[n])
    on_each_kernel(for (method in c("natural", "periodic")) {
      s <- spline_interp(x, y, ends = method)
      for (deriv in 0:2) expect_close(predict(s, at, deriv), splinefun(x, y, method)(at, deriv))
    })
    slopes <- rnorm(n)
    expect_close(predict(spline_interp(x, y, slopes = slopes), at), splinefunH(x, y, slopes)(at))
    expect_close(predict(spline_interp(x, y, 1), at), approx(x, y, at)$y)
  }
  y <- log(x) + (x > 8)
  expect_close(
    predict(spline_interp(x, y, slopes = "monotone"), at), splinefun(x, y, "monoH.FC")(at)
  )
})

test_that("polynomials are reproduced at every degree", {
  set.seed(2)
  for (degree in 0:9) {
    for (n in c(max(degree + 1, 2), 25)) {
      x <- uneven(n)
      at <- runif(30, x[1], x[n])
      polynomial <- function(x) (x / 8 - 0.4)^degree + 1
      expect_close(predict(spline_interp(x, polynomial(x), degree), at), polynomial(at), 1e-11)
    }
  }
  expect_identical(knots(spline_interp(1:7, sin(1:7))), c(3, 4, 5))
})

test_that("end conditions hold", {
  set.seed(3)
  for (n in c(2, 3, 12)) {
    x <- uneven(n)
    y <- cbind(rnorm(n), rnorm(n))
    for (left in 1:2) {
      for (right in 1:2) {
        ends <- list(left = list(1:2), right = c(-3))
        names(ends$left) <- paste0("d", left)
        names(ends$right) <- paste0("d", right)
        s <- spline_interp(x, y, ends = ends)
        expect_close(predict(s, x), y)
        expect_close(c(predict(s, x[1], left), predict(s, x[n], right)), c(1, 2, -3, -3))
      }
    }
  }
  for (degree in c(5, 7, 9)) {
    s <- spline_interp(x, y[, 1], degree, ends = "natural")
    expect_close(predict(s, x), y[, 1], 1e-11)
    expect_lt(max(abs(predict(s, range(x), (degree + 1) / 2 + 0:(degree %/% 2 - 1)))), 1e-6)
  }
  s <- spline_interp(x, y[, 1], 5, ends = list(right = c(d2 = 1, d1 = 2)))
  expect_close(predict(s, x[n], 0:2), c(y[n, 1], 2, 1), 1e-12)
  s <- spline_interp(x, x^2, 2, ends = list(left = c(d1 = 2 * x[1])))
  expect_close(predict(s, 3), 9)
})

test_that("periodic interpolants of any degree join smoothly and wrap", {
  set.seed(4)
  for (degree in 0:7) {
    for (n in c(2, 3, 20)) {
      x <- uneven(n)
      y <- c(1, rnorm(n - 2), 1)
      s <- spline_interp(x, y, degree, ends = "periodic")
      expect_close(predict(s, x - 2 * diff(range(x))), y, 1e-12)
      orders <- seq_len(max(degree, 1)) - 1
      expect_close(predict(s, x[1], orders), predict(s, x[n], orders), 1e-7)
    }
  }
  expect_cause(spline_interp(1:5, 1:5, ends = "periodic"), "argument", "end as it starts")
})

test_that("monotone interpolants are monotone between each two points", {
  set.seed(5)
  for (trial in 1:40) {
    x <- cumsum(rlnorm(15, 0, 2))
    y <- cumsum(rlnorm(15, 0, 3) * pick(c(1, 1, 1, 0, -1), 15, TRUE))
    s <- spline_interp(x, y, slopes = "monotone")
    at <- rep(x[-15], each = 50) + outer(0:49 / 50, diff(x))
    steps <- diff(matrix(predict(s, as.vector(at)), 50))
    expect_gte(min(steps * rep(sign(diff(y)), each = 49)), -1e-14 * max(abs(y)))
  }
})

test_that("given knots are told apart by their number", {
  x <- c(0, 1, 2, 4, 5, 7)
  full <- c(-3, -2, -1, 0, 1.5, 4.5, 7, 8, 9, 10)
  expect_close(
    coef(spline_interp(x, sin(x), knots = full)), solve(their_design(full, x, 3), sin(x))
  )
  expect_identical(knots(spline_interp(x, sin(x), knots = c(4.5, 1.5))), c(1.5, 4.5))
  expect_cause(spline_interp(x, x, knots = 3), "knots_count")
  expect_cause(spline_interp(x, x, knots = c(0.1, 0.2)), "singular", "x[2] = 1")
  expect_cause(spline_interp(rev(x), x, knots = c(0.1, 0.2)), "singular", "x[5] = 1")
  expect_cause(spline_interp(x, x, knots = full + 0.5), "outside")
})

test_that("order does not matter, and faults say where they are", {
  set.seed(6)
  x <- uneven(3e4)
  y <- sin(x)
  shuffle <- sample(3e4)
  expect_identical(spline_interp(x[shuffle], y[shuffle]), spline_interp(x, y))
  expect_same_on_threads(spline_interp(x, y, ends = "natural"))
  expect_close(predict(spline_interp(x, y), x), y)
  expect_cause(spline_interp(c(1, 2, NA, 4), 1:4), "nonfinite", "x[3]")
  expect_cause(spline_interp(1:4, cbind(1:4, c(1, NA, 3, 4))), "nonfinite", "y[2, 2]")
  expect_cause(spline_interp(c(4, 2, 4, 1), 1:4), "duplicate", "x[1] and x[3]")
  crowded <- c(0, 0.3 + 0:2 * 1e-12, 0.6, 1)
  expect_cause(spline_interp(crowded, sin(crowded)), "singular", "too close")
  expect_cause(spline_interp(1, 1), "knots_count", "at least 2")
  expect_cause(spline_interp(1:5, 1:5, 5), "knots_count")
  expect_cause(spline_interp(1:5, 1:4), "argument")
  expect_cause(spline_interp(1:5, 1:5, 2, ends = "natural"), "degree")
  expect_cause(spline_interp(1:5, 1:5, ends = list(left = 0)), "argument")
  expect_cause(spline_interp(1:5, 1:5, ends = "natural", slopes = 1:5), "argument")
})

test_that("two or three points give splinefun()'s line or parabola", {
  set.seed(7)
  for (n in 2:3) {
    x <- uneven(n)
    y <- rnorm(n)
    at <- runif(20, x[1], x[n])
    for (deriv in 0:3) {
      expect_close(predict(spline_interp(x, y), at, deriv), splinefun(x, y)(at, deriv))
    }
  }
  expect_close(predict(spline_interp(1:2, c(1, 4), ends = list(left = c(d1 = 2))), 1.5), 2.25)
  expect_close(predict(spline_interp(1:2, c(1, 4), ends = list(right = "natural")), 1.5), 2.5)
})

test_that("points that differ only by rounding are one point", {
  at <- 0:50 / 50
  for (x in list(c(0:10 / 10, 0.1 * 3), c(1e-17, 0:10 / 10, 1 - 2^-53))) {
    s <- spline_interp(x, x^3 + 1)
    expect_close(predict(s, at), at^3 + 1)
    expect_identical(knots(s, "boundary"), c(0, 1))
    expect_cause(spline_interp(x, seq_along(x)), "duplicate", "but for rounding")
  }
})

test_that("close points that make a sound curve keep it", {
  step <- c(0, 0.3, 0.1 * 3, 1)
  expect_close(predict(spline_interp(step, c(0, 0, 1, 1), 1), c(0.2, 0.4)), 0:1)
  expect_close(predict(spline_interp(step, c(0, 0, 1, 1), slopes = "monotone"), c(0.2, 0.4)), 0:1)
  for (x in list(1.7e9 + 0:20 * 1e-5, c(0, 10^(-18:0)), 1.7e9 + c(0:3, 3 + 5e-5, 4:6))) {
    s <- spline_interp(x, x - x[1])
    expect_identical(knots(s), x[3:(length(x) - 2)])
    expect_close(predict(s, x), x - x[1], 1e-11)
  }
})

test_that("plain and converted arguments give one curve", {
  y <- c(3L, 1L, 4L, 1L, 5L, 9L)
  s <- spline_interp(1:6, y)
  expect_identical(spline_interp(matrix(1:6), I(y), 3, ends = "not-a-knot"), s)
  expect_identical(spline_interp(setNames(1:6 + 0, letters[1:6]), setNames(y + 0, 1:6)), s)
  expect_identical(spline_interp(ts(1:6), array(y)), s)
})

test_that("a row that is given twice counts once, and a formula names the columns", {
  expected <- with(pressure, splinefun(temperature, pressure, "natural")(150))
  twice <- pressure[c(1:8, 8:19), ]
  s <- spline_interp(pressure ~ temperature, twice, ends = "natural")
  expect_close(predict(s, 150), expected)
  twice$pressure[9] <- NA
  expect_identical(spline_interp(twice, pressure ~ temperature, ends = "natural"), s)
})
