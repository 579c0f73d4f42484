three_curves <- function(n = 90) {
  data <- noisy_sine(n)
  data$y <- cbind(a = data$y, b = 100 * cos(data$x) + rnorm(n), c = data$x^2 + rnorm(n))
  data
}

test_that("a matrix `y` gives what a multivariate lm() does", {
  set.seed(1)
  data <- three_curves()
  data$y[c(3, 100)] <- NA
  data$x[20] <- NA
  fit <- spline_fit(y ~ x, data, df = 7, weights = w, na.action = na.exclude)
  model <- lm(
    y ~ 0 + splines::bs(x, NULL, knots(fit), 3, TRUE, knots(fit, "boundary")), data,
    weights = w, na.action = na.exclude
  )
  for (method in c(coef, fitted, residuals, weights, nobs, df.residual, model.matrix)) {
    expect_close(method(fit), method(model), 1e-12)
  }
  model <- update(model, na.action = na.omit)
  squares <- colSums(weights(model) * residuals(model)^2)
  expect_close(deviance(fit), squares, 1e-12)
  expect_close(sigma(fit), sqrt(squares / df.residual(model)), 1e-12)
  expect_close(vcov(update(fit, weights = NULL)), vcov(update(model, weights = NULL)), 1e-12)
  expect_close(confint(update(fit, weights = NULL)), confint(update(model, weights = NULL)), 1e-12)
  expect_close(sqrt(diag(vcov(fit))), c(summary(fit)$coefficients[, "Std. Error", ]), 1e-12)
  expect_identical(rownames(confint(fit, "b:B2")), "b:B2")
  expect_named(sigma(fit), c("a", "b", "c"))
  expect_identical(colnames(predict(fit, 1:2)), c("a", "b", "c"))
})

test_that("every method gives each column what its own fit does", {
  set.seed(2)
  data <- three_curves()
  data$w[5] <- 0
  pin <- data.frame(x = 5, value = 1)
  at <- c(-1, NA, 2.5, 7, 12)
  for (case in list(
    list(df = 8), list(df = 20, lambda = 0.1, weights = data$w), list(edf = 6, degree = 2),
    list(df = 9, periodic = TRUE), list(df = 9, lambda = 1, periodic = TRUE, constraints = pin),
    list(df = 1, periodic = TRUE, degree = 0)
  )) {
    fit <- do.call(spline_fit, c(list(data$x, data$y), case))
    ones <- lapply(1:3, function(k) do.call(spline_fit, c(list(data$x, data$y[, k]), case)))
    for (method in c(
      coef, fitted, sigma, deviance, rstandard, cooks.distance,
      function(fit) residuals(fit, "partial"), function(fit) summary(fit)$coefficients,
      function(fit) summary(fit)$r.squared, function(fit) spline_integral(fit),
      function(fit) predict(fit, at, 1, outside = "linear", se.fit = TRUE)$se.fit,
      function(fit) predict(fit, at, outside = "na", interval = "prediction", weights = 1:5),
      function(fit) predict(fit, 2:4, type = "terms", interval = "confidence")$upr,
      function(fit) predict(fit, 3, interval = "confidence", scale = 2, df = 5)
    )) {
      expect_close(c(method(fit)), unlist(lapply(ones, method)), 1e-11)
    }
    own <- function(fit) 1 / c(predict(fit, interval = "prediction"))
    expect_equal(own(fit), unlist(lapply(ones, own)))
    expect_close(hatvalues(fit), hatvalues(ones[[2]]))
    expect_close(AIC(fit), sum(vapply(ones, AIC, 0)))
    expect_equal(one_fit(fit, 2), ones[[2]])
  }
})

test_that("anova() tests each curve", {
  small <- spline_fit(cbind(mpg, log(hp)) ~ wt, mtcars, degree = 1)
  tables <- anova(small, update(small, degree = 3))
  expect_named(tables, c("mpg", "Y2"))
  expected <- anova(lm(log(hp) ~ wt, mtcars), lm(log(hp) ~ poly(wt, 3), mtcars))
  expect_close(tables$Y2, expected, 1e-11)
  expect_close(anova(small)$mpg, anova(lm(mpg ~ wt, mtcars)), 1e-11)
  expect_cause(anova(small, lm(mpg ~ wt, mtcars)), "argument", "number of curves")
})

test_that("one lambda is the best for the pooled columns", {
  set.seed(3)
  data <- noisy_sine(60)
  y <- cbind(data$y, cos(2 * data$x) + rnorm(60, sd = 0.3), rnorm(60))
  basis <- bs(data$x, 14, intercept = TRUE)
  penalty <- spline_penalty(basis)
  basis <- bare(basis)
  score <- function(log_lambda, criterion) {
    normal <- crossprod(basis) + exp(log_lambda) * penalty
    hat <- basis %*% solve(normal, t(basis))
    if (criterion == "gcv") {
      return(sum((y - hat %*% y)^2) / (60 - sum(diag(hat)))^2)
    }
    58 * log(sum(y * (y - hat %*% y))) + determinant(normal)$modulus - 12 * log_lambda
  }
  for (criterion in c("gcv", "reml")) {
    best <- optimize(score, c(-8, 4), criterion, tol = 1e-7)$minimum
    on_each_kernel({
      expect_close(log(spline_fit(data$x, y, 14, lambda = criterion)$lambda), best, 1e-4)
    })
  }
})

test_that("each curve meets a shape by itself", {
  y <- mtcars[c("mpg", "qsec", "hp")]
  fit <- spline_fit(mtcars$wt, y, df = 7, shape = "decreasing")
  ones <- lapply(y, function(y) spline_fit(mtcars$wt, y, df = 7, shape = "decreasing"))
  for (method in c(coef, df.residual, sigma)) {
    expect_close(method(fit), sapply(ones, method), 1e-10)
  }
  free <- predict(lm(hp ~ bs(wt, df = 6), mtcars), list(wt = 3), interval = "confidence")
  bands <- predict(fit, 3, interval = "confidence")[1, , "hp"]
  expect_close(bands - predict(ones$hp, 3), free - free[1], 1e-10)
})

test_that("a noisy ring closes on its circle", {
  set.seed(4)
  turn <- runif(400, -2, 2)
  ring <- cbind(cospi(2 * turn), sinpi(2 * turn)) + rnorm(800, sd = 0.05)
  for (fit in list(
    spline_fit(turn, ring, periodic = TRUE, Boundary.knots = 0:1, lambda = "reml"),
    spline_smooth(turn, ring, 2.1, periodic = TRUE, Boundary.knots = 0:1)
  )) {
    expect_close(rowSums(predict(fit, 0:99 / 100)^2), rep(1, 100), 0.1)
    expect_close(predict(fit, 1e-12, 0:2), predict(fit, 1 - 1e-12, 0:2), 1e-9)
  }
})

test_that("chunks, slabs and threads keep the columns apart", {
  set.seed(5)
  data <- three_curves(40000)
  expect_same_on_threads(fit <- spline_fit(y ~ x, data, knots = 1:9, Boundary.knots = c(0, 10)))
  expect_close(coef(fit), qr.solve(their_design(knots(fit, "all"), data$x, 3), data$y), 1e-12)
  chunks <- lapply(list(1, integer(), 2:300, 301:40000), function(rows) {
    spline_chunk(data$x[rows], data$y[rows, , drop = FALSE], 1:9, c(0, 10))
  })
  merged <- spline_fit(Reduce(merge, chunks))
  expect_equal(coef(merged), coef(fit), tolerance = 1e-12)
  expect_close(confint(merged), confint(fit), 1e-12)
  expect_true(is.na(vcov(merged)["a:B1", "b:B1"]))
  other <- spline_chunk(data$x, data$y[, 3:1], 1:9, c(0, 10))
  expect_cause(merge(chunks[[1]], other), "argument", "columns")
})

test_that("`y` is taken as users hold it, and a fault names its cell", {
  fit <- spline_fit(time(EuStockMarkets), EuStockMarkets, df = 6)
  expect_identical(colnames(coef(fit)), colnames(EuStockMarkets))
  expect_close(fitted(spline_fit(1:6, matrix(1:12, 6))), matrix(1:12, 6))
  expect_null(dim(coef(spline_fit(1:6, matrix(1:6, 6)))))
  expect_cause(spline_fit(1:6, cbind(1:6, c(1:5, Inf))), "nonfinite", "y[6, 2]")
  expect_cause(spline_fit(1:5, matrix(1:12, 6)), "argument", "each of the 5")
  expect_cause(spline_fit(1:150, iris), "type")
  x <- c(1:9, 1000)
  expect_warning(spline_fit(x, cbind(1e9 * x, sin(x)), degree = 4), "`y[, 2]`", fixed = TRUE)
})

test_that("a response of the wrong shape or type is told what is wrong", {
  expect_cause(spline_fit(iris[, 1], iris[-1], df = 5), "type", "Species")
  expect_cause(spline_fit(1:11, matrix(1:33, 3)), "argument", "Transpose")
  fit <- spline_fit(dist ~ speed, cars)
  expect_cause(predict(fit, 10, deriv = 0:1, se.fit = TRUE), "argument", "se.fit")
})
