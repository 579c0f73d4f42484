expect_as_lm <- function(pair, ...) {
  theirs <- suppressWarnings(predict(pair$model, ...))
  ours <- predict(pair$fit, ...)
  testthat::expect_identical(if (is.list(ours)) names(ours), if (is.list(theirs)) names(theirs))
  testthat::expect_equal(ours, theirs, tolerance = 1e-10, ignore_attr = TRUE)
}

test_that("predict() takes the arguments of predict.lm()", {
  for (pair in fits_beside_lm()) {
    new <- data.frame(x = c(quantile(knots(pair$fit, "boundary"), 1:3 / 4), NA), v = 1:4)
    expect_as_lm(pair, type = "response")
    expect_as_lm(pair, type = "terms", se.fit = TRUE)
    expect_as_lm(pair, new, type = "terms", terms = 1, interval = "confidence")
    expect_as_lm(pair, new, interval = "prediction", weights = ~v)
    expect_as_lm(pair, new, interval = "prediction", pred.var = 4:1, se.fit = TRUE)
    expect_as_lm(pair, new, interval = "confidence", scale = 2, se.fit = TRUE)
    expect_as_lm(pair, new, interval = "prediction", scale = 2, df = 5, weights = 3)
    expect_as_lm(pair, new, na.action = na.omit)
    expect_close(
      attr(predict(pair$fit, type = "terms"), "constant"),
      attr(predict(pair$model, new, type = "terms"), "constant"), 1e-12
    )
  }
})

test_that("prediction intervals at a fit's own rows use its weights", {
  pairs <- fits_beside_lm()
  for (pair in pairs[1:3]) expect_as_lm(pair, interval = "prediction")
  padded <- pairs[[4]]
  limits <- predict(padded$fit, interval = "prediction")
  rows <- data.frame(x = airquality$Solar.R, w = airquality$Wind)
  expected <- predict(padded$model, rows, interval = "prediction", weights = ~w)
  expected[is.na(airquality$Ozone), ] <- NA
  expect_close(limits, expected, 1e-11)
  expect_warning(predict(padded$fit, 100, interval = "prediction"), "weight 1")
  expect_silent(predict(pairs[[1]]$fit, 60, interval = "prediction"))
})

test_that("geom_smooth() draws over the full range, and under a shape", {
  skip_if_not_installed("ggplot2")
  layer <- function(...) {
    plot <- ggplot2::ggplot(iris, ggplot2::aes(Sepal.Length, Petal.Length, colour = Species))
    outcome_of(ggplot2::layer_data(plot + ggplot2::geom_smooth(...)))
  }
  ours <- layer(method = spline_fit, formula = y ~ x, fullrange = TRUE)
  theirs <- layer(method = lm, formula = y ~ poly(x, 3), fullrange = TRUE)
  expect_equal(ours$value, theirs$value)
  expect_match(ours$warnings, "extrapolated")
  shaped <- layer(method = spline_fit, formula = y ~ x, method.args = list(shape = "increasing"))
  expect_close(shaped$value$se, layer(method = lm, formula = y ~ poly(x, 3))$value$se, 1e-9)
})

test_that("geom_smooth() draws a group that its fit passes through", {
  skip_if_not_installed("ggplot2")
  plot <- ggplot2::ggplot(BOD[1:4, ], ggplot2::aes(Time, demand)) +
    ggplot2::geom_smooth(method = spline_fit, formula = y ~ x, n = 4)
  expect_warning(layer <- ggplot2::layer_data(plot), "passes through")
  expect_close(layer$y, BOD$demand[1:4])
})

test_that("a continued fit has the standard errors of its ends' value and slope", {
  fit <- spline_fit(dist ~ speed, cars, df = 6)
  design <- function(x, deriv) their_design(knots(fit, "all"), x, 3, deriv)
  x <- c(-3, 4, 11, 25, 40)
  ends <- c(4, 4, 11, 25, 25)
  inside <- x == ends
  rows <- list(
    linear = list(
      design(ends, 0) + (x - ends) * design(ends, 1), design(ends, 1), inside * design(ends, 2)
    ),
    constant = lapply(0:2, function(deriv) (inside | deriv == 0) * design(ends, deriv))
  )
  for (outside in names(rows)) {
    for (deriv in 0:2) {
      row <- rows[[outside]][[deriv + 1]]
      result <- predict(fit, c(x, NA), deriv, outside = outside, se.fit = TRUE)
      expect_close(result$fit, c(row %*% coef(fit), NA), 1e-12)
      expect_close(result$se.fit, c(sqrt(rowSums(row %*% vcov(fit) * row)), NA), 1e-12)
    }
    row <- sweep(rows[[outside]][[1]], 2, colMeans(design(cars$speed, 0)))
    term <- expect_silent(
      predict(fit, data.frame(speed = x), outside = outside, type = "terms", se.fit = TRUE)
    )
    expect_close(term$se.fit, sqrt(rowSums(row %*% vcov(fit) * row)), 1e-12)
  }
  expect_identical(
    predict(fit, c(-Inf, Inf), outside = "constant", interval = "confidence"),
    predict(fit, c(4, 25), interval = "confidence")
  )
})

test_that("the end of a period is its start, for rows and for standard errors", {
  month <- 0:47
  warmth <- nottem[1:48]
  by_month <- function(degree, rows = 1:48) {
    spline_fit(month[rows], warmth[rows], NULL, 1:11, degree, NULL, c(0, 12), TRUE)
  }
  expect_close(deviance(by_month(0)), deviance(lm(warmth ~ factor(month %% 12))))
  for (side in c("right", "left")) {
    at <- c(if (side == "right") 0.5 else 11.5, 0, 12, 24, -12)
    errors <- predict(by_month(1, -c(2, 14)), at, 1, side, se.fit = TRUE)$se.fit
    expect_close(errors, rep(errors[1], 5))
  }
})
