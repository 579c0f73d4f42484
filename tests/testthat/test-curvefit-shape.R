signs <- list(
  increasing = c(1, 1), decreasing = c(1, -1), convex = c(2, 1), concave = c(2, -1),
  nonnegative = c(0, 1)
)

test_that("shapes hold everywhere, and no spline of that shape fits better", {
  skip_if_not_installed("quadprog")
  set.seed(1)
  for (degree in 2:5) {
    for (shape in c(as.list(names(signs)), list(c("increasing", "concave", "nonnegative")))) {
      data <- noisy_sine(80)
      data$y <- data$y + data$x / 5 - 0.5
      fit <- spline_fit(y ~ x, data, df = 11, degree = degree, shape = shape)
      knots <- knots(fit, "all")
      grid <- c(
        seq(min(knots), max(knots), length.out = 3001)[-3001], knots(fit), max(knots) - 1e-9
      )
      normals <- do.call(rbind, lapply(signs[shape], function(sign) {
        sign[2] * their_design(knots, grid, degree, sign[1])
      }))
      expect_gte(min(normals %*% coef(fit)), -1e-9)
      # Conditions on a grid alone are weaker, so their optimum is a lower bound.
      design <- their_design(knots, data$x, degree)
      relaxed <- quadprog::solve.QP(
        crossprod(design), crossprod(design, data$y), t(normals), -1e-10 * runif(nrow(normals))
      )
      expect_close(deviance(fit), sum((data$y - design %*% relaxed$solution)^2), 2e-5)
    }
  }
})

test_that("low degrees and repeated knots keep their shape across jumps", {
  y <- c(1, 3, 2, 2.5, 6, 4, 7)
  steps <- spline_fit(1:7, y, knots = 1:6 + 0.5, degree = 0, shape = "increasing")
  expect_close(fitted(steps), isoreg(y)$yf, 1e-12)
  set.seed(2)
  data <- noisy_sine()
  grid <- seq(0.5, 9.5, by = 0.01)
  for (case in list(list(1, 1:9), list(3, c(3, 3, 3, 6, 6, 6, 6)))) {
    fit <- function(shape) {
      spline_fit(
        y ~ x, data,
        degree = case[[1]], knots = case[[2]], shape = shape
      )
    }
    expect_gte(min(diff(predict(fit("convex"), grid), differences = 2)), -1e-10)
    expect_lte(max(diff(predict(fit("decreasing"), grid))), 1e-10)
  }
})

test_that("a shape that already holds changes nothing, and opposites give a constant", {
  x <- seq(-1, 1, by = 0.05)
  expect_close(fitted(spline_fit(x, x^3 + x / 100, shape = "increasing")), x^3 + x / 100)
  flat <- spline_fit(x, x^2, df = 7, shape = c("increasing", "decreasing"))
  expect_close(fitted(flat), rep(mean(x^2), 41), 1e-12)
  expect_close(fitted(spline_fit(x, -x, df = 9, shape = "increasing")), 0 * x, 1e-10)
  expect_gte(
    min(predict(spline_fit(x, sin(9 * x), df = 12, shape = "nonnegative"), -1e3:1e3 / 1e3)), 0
  )
})

test_that("a shape is reached where the data barely determine the spline", {
  for (seed in c(90, 98, 99, 116)) {
    set.seed(seed)
    x <- runif(20)
    y <- sin(9 * x)
    fit <- spline_fit(x, y, df = 12, degree = 5, shape = c("decreasing", "nonnegative"))
    values <- predict(fit, seq(min(x), max(x) - 1e-12, length.out = 2000))
    expect_lte(max(diff(values), -values), 1e-9)
    # No decreasing function fits better than the isotonic one, and 0 is allowed.
    isotonic <- pmax(-isoreg(x, -y)$yf, 0)
    expect_gte(deviance(fit), sum((y[order(x)] - isotonic)^2) - 1e-9)
    expect_lt(deviance(fit), sum(y^2))
  }
})

# How far values at sorted points are from having a shape, as a share of their scale.
shape_error <- function(x, values, shape) {
  values <- signs[[shape]][2] * values / max(abs(values), 1e-300)
  switch(signs[[shape]][1] + 1,
    max(-values),
    max(cummax(values) - values),
    max(vapply(c(1, 7, 50), function(lag) {
      left <- seq_len(max(length(x) - 2 * lag, 0))
      share <- (x[left + lag] - x[left]) / (x[left + 2 * lag] - x[left])
      max(values[left + lag] - (1 - share) * values[left] - share * values[left + 2 * lag], 0)
    }, 0))
  )
}

points_in_pieces <- function(fit, count) {
  breaks <- unique(knots(fit, "all"))
  rep(breaks[-length(breaks)], each = count) + c(outer(1:count - 1, diff(breaks)) / count)
}

test_that("shapes hold on skewed x", {
  skip_if_not_installed("MASS")
  for (shape in names(signs)) {
    for (formula in c(brain ~ body, body ~ brain)) {
      fit <- suppressWarnings(spline_fit(formula, MASS::Animals, lambda = "gcv", shape = shape))
      x <- points_in_pieces(fit, 30)
      expect_lte(shape_error(x, their_design(knots(fit, "all"), x, 3) %*% coef(fit), shape), 1e-11)
    }
  }
})

test_that("on real data a shape holds, and lies between two bounds on the best fit", {
  set.seed(5)
  frames <- list(mtcars, quakes, trees, rock, swiss, USArrests, LifeCycleSavings, stackloss)
  for (frame in rep(frames, 3)) {
    pair <- sample(Filter(function(column) length(unique(column)) > 9, frame), 2)
    x <- pair[[1]]
    y <- pair[[2]]
    sign <- sample(c(-1, 1), 1)
    shape <- if (sign > 0) "increasing" else "decreasing"
    knots <- quantile(unique(x), 1:3 / 4)
    fit <- suppressWarnings(spline_fit(x, y, knots = knots, shape = shape))
    at <- points_in_pieces(fit, 30)
    expect_lte(shape_error(at, their_design(knots(fit, "all"), at, 3) %*% coef(fit), shape), 1e-11)
    # No monotone function beats isotonic regression, and a monotone line is allowed.
    sorted <- order(x, -sign * y)
    isotonic <- sum((sign * y[sorted] - isoreg(sign * y[sorted])$yf)^2)
    expect_gte(deviance(fit), isotonic * (1 - 1e-12))
    line <- if (sign * cor(x, y) > 0) lm(y ~ x) else lm(y ~ 1)
    expect_lte(deviance(fit), deviance(line) * (1 + 1e-12))
  }
})

test_that("thousands of steps or joins give isotonic regression", {
  set.seed(6)
  x <- 1:2000
  y <- x / 100 + rnorm(2000)
  expected <- isoreg(y)$yf
  steps <- spline_fit(x, y, knots = x[-1] - 0.5, degree = 0, shape = "increasing")
  joins <- spline_fit(x, y, knots = 2:1999, degree = 1, shape = "increasing")
  expect_close(fitted(steps), expected, 1e-12)
  expect_close(fitted(joins), expected, 1e-12)
  expect_equal(joins$edf, length(unique(expected)))
})

test_that("a flat stretch has equal coefficients", {
  set.seed(7)
  x <- runif(3000)
  y <- 100 + sin(9 * x) + rnorm(3000, sd = 0.1)
  steps <- diff(coef(spline_fit(x, y, df = 200, shape = "increasing")))
  expect_gt(sum(steps == 0), 100)
  expect_false(any(steps != 0 & abs(steps) < 1e-10))
  flat <- coef(spline_fit(x, -x, df = 300, shape = "increasing"))
  expect_length(unique(flat), 1)
  expect_close(flat[1], -mean(x), 1e-13)
})

test_that("a slope in steps as small as rounding is not levelled", {
  x <- seq(0, 1, length.out = 2000)
  fit <- spline_fit(x, 1e12 + x, df = 200, shape = "increasing")
  expect_lt(max(abs(fitted(fit) - 1e12 - x)), 0.01)
})

test_that("units change no shaped fit", {
  set.seed(8)
  x <- sample(2^20, 200) / 2^20
  y <- sin(9 * x) + 3 * x + rnorm(200, sd = 0.2)
  fit <- function(x, y, ...) fitted(spline_fit(x, y, df = 12, shape = "increasing", ...))
  plain <- fit(x, y)
  expect_close(fit(x * 1e-140, y * 1e100) / 1e100, plain, 1e-6)
  expect_close(fit(x * 1e140, y * 1e-100) * 1e100, plain, 1e-6)
  expect_close(fit(2^31 + x * 2^10, y, weights = rep(1e-60, 200)), plain, 1e-6)
})

test_that("under a huge penalty a shape leaves a line or a constant", {
  for (lambda in c(1e14, 1e18)) {
    fit <- function(shape) spline_fit(dist ~ speed, cars, df = 9, lambda = lambda, shape = shape)
    expect_close(fitted(fit(c("convex", "concave"))), fitted(lm(dist ~ speed, cars)), 1e-10)
    expect_close(fitted(fit("decreasing")), rep(mean(cars$dist), 50), 1e-10)
    expect_close(fit("decreasing")$edf, 1, 1e-6)
  }
})

test_that("a shape is reached at a high degree, and around a period", {
  set.seed(9)
  x <- runif(300)
  y <- sin(2 * pi * x) + rnorm(300, sd = 0.2)
  at <- seq(min(x), max(x), length.out = 1000)
  high <- spline_fit(x, y + 3 * x, df = 18, degree = 12, shape = "increasing")
  expect_lte(shape_error(at, predict(high, at), "increasing"), 1e-11)
  around <- function(shape) spline_fit(x, y, df = 10, periodic = TRUE, shape = shape)
  expect_gte(min(predict(around("nonnegative"), at)), 0)
  expect_close(fitted(around("increasing")), rep(mean(y), 300), 1e-12)
})
