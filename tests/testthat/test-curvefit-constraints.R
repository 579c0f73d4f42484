test_that("equalities match the Lagrange solution, with its standard errors", {
  set.seed(3)
  data <- noisy_sine()
  constraints <- data.frame(x = c(2, 7, 2), deriv = c(0, 1, 0), type = "==", value = c(1, 0, 1))
  fit <- spline_fit(y ~ x, data, df = 8, constraints = constraints)
  design <- their_design(knots(fit, "all"), data$x, 3)
  normals <- their_design(knots(fit, "all"), c(2, 7), 3, 0:1)
  inverse <- solve(rbind(cbind(crossprod(design), t(normals)), cbind(normals, 0, 0)))
  expect_close(coef(fit), (inverse %*% c(crossprod(design, data$y), 1, 0))[1:8], 1e-12)
  expect_close(vcov(fit), deviance(fit) / 194 * inverse[1:8, 1:8], 1e-12)
  expect_close(predict(fit, 5, se.fit = TRUE)$se.fit^2, {
    row <- their_design(knots(fit, "all"), 5, 3)
    row %*% vcov(fit) %*% t(row)
  })
})

test_that("inequalities meet the optimality conditions, and give the free fit's errors", {
  set.seed(4)
  data <- noisy_sine()
  constraints <- data.frame(x = c(1.5, 4.7, 8), type = c("<=", ">=", "<="), value = c(0.5, -0.5, 5))
  fit <- spline_fit(y ~ x, data, df = 9, constraints = constraints)
  expect_close(predict(fit, c(1.5, 4.7)), c(0.5, -0.5), 1e-12)
  gradient <- crossprod(their_design(knots(fit, "all"), data$x, 3), -residuals(fit))
  balance <- lm.fit(t(c(-1, 1) * their_design(knots(fit, "all"), c(1.5, 4.7), 3)), gradient)
  expect_true(all(coef(balance) > 0))
  expect_lt(max(abs(residuals(balance))), 1e-10)
  expect_close(vcov(fit), vcov(lm(y ~ 0 + their_design(knots(fit, "all"), x, 3), data)), 1e-10)
})

test_that("contradictions are infeasible", {
  fit <- function(..., shape = NULL) {
    spline_fit(dist ~ speed, cars, df = 7, shape = shape, constraints = data.frame(...))
  }
  expect_cause(fit(x = 10, value = 1:2), "infeasible")
  expect_cause(fit(x = 10, type = c("<=", ">="), value = 1:2), "infeasible")
  expect_cause(fit(x = c(10, 11), value = 2:1, shape = "increasing"), "infeasible")
  expect_cause(fit(x = 10.3, value = -1e-3, shape = "nonnegative"), "infeasible")
  expect_cause(fit(x = 10, deriv = 4, value = 1), "infeasible")
  expect_close(predict(fit(x = 10, type = c("<=", ">="), value = 3), 10), 3, 1e-10)
  expect_close(predict(fit(x = 4, value = 0, shape = c("nonnegative", "increasing")), 4), 0, 1e-10)
  expect_cause(fit(x = 40, value = 1), "outside")
  expect_cause(fit(x = 10, type = "<", value = 1), "argument")
  expect_cause(spline_fit(dist ~ speed, cars, shape = "wiggly"), "argument")
})

test_that("equalities count towards determining a fit, and inequalities do not", {
  y <- c(1, 3, 2, 5, 4, 6)
  fit <- function(..., response = y, x_data = 1:6) {
    spline_fit(x_data, response, knots = 2:5, constraints = data.frame(...))
  }
  at <- seq(1, 6, by = 0.1)
  natural <- fit(x = c(1, 6), deriv = 2, value = 0)
  expect_close(predict(natural, at), splinefun(1:6, y, "natural")(at), 1e-12)
  expect_identical(natural$edf, 6)
  # Each x twice: a value at an x is the mean of two.
  twice <- fit(x = c(1, 6), deriv = 2, value = 0, response = c(y, y + 1), x_data = c(1:6, 1:6))
  expect_close(predict(twice, 1:6, se.fit = TRUE)$se.fit, rep(0.5, 6), 1e-10)
  expect_cause(fit(x = 1, deriv = 2, value = 0), "singular", "do not determine")
  expect_cause(fit(x = c(1, 1), deriv = 2, value = 0), "singular", "do not determine")
  expect_cause(fit(x = c(1, 6), deriv = 2, type = ">=", value = 0), "singular", "do not determine")
})

test_that("one equality among many coefficients matches the Lagrange solution", {
  # With a step for each two rows, the others keep their means.
  set.seed(5)
  y <- rnorm(20000)
  fit <- spline_fit(
    1:20000, y,
    knots = seq(2.5, 19999, by = 2), degree = 0, constraints = data.frame(x = 7, value = 3)
  )
  expect_close(coef(fit), replace(colMeans(matrix(y, 2)), 4, 3), 1e-13)
  expect_identical(fit$edf, 9999)
  expect_lt(object.size(fit), 2e6)
})

test_that("very many equalities keep their standard errors", {
  set.seed(6)
  x <- runif(3000)
  y <- x + rnorm(3000)
  straight <- data.frame(x = seq(min(x), max(x), length.out = 1500), deriv = 2, value = 0)
  fit <- spline_fit(x, y, knots = 1:99 / 100, constraints = straight)
  ours <- predict(fit, 1:9 / 10, se.fit = TRUE)
  theirs <- predict(lm(y ~ x), data.frame(x = 1:9 / 10), se.fit = TRUE)
  expect_close(ours$fit, theirs$fit, 1e-10)
  expect_close(ours$se.fit, theirs$se.fit, 1e-8)
})

test_that("conditions that some spline meets give quadprog's optimum", {
  skip_if_not_installed("quadprog")
  set.seed(7)
  for (trial in 1:20) {
    data <- noisy_sine()
    degree <- sample(2:4, 1)
    free <- spline_fit(y ~ x, data, df = 12, degree = degree)
    knots <- knots(free, "all")
    wanted <- data.frame(
      x = runif(15, 1, 9), deriv = sample(0:2, 15, TRUE),
      type = c("==", "==", sample(c("<=", ">="), 13, TRUE))
    )
    sign <- ifelse(wanted$type == "<=", -1, 1)
    normals <- their_design(knots, wanted$x, degree, wanted$deriv)
    wanted$value <- drop(normals %*% rnorm(12)) - sign * (wanted$type != "==") * runif(15)
    design <- their_design(knots, data$x, degree)
    best <- quadprog::solve.QP(
      crossprod(design), crossprod(design, data$y), t(sign * normals), sign * wanted$value, 2
    )
    fit <- spline_fit(y ~ x, data, df = 12, degree = degree, constraints = wanted)
    expect_close(coef(fit), best$solution, 1e-9)
    expect_equal(fit$edf, 12 - length(best$iact))
  }
})

test_that("conditions that leave no room inside them are met", {
  fit <- function(shape, ...) {
    spline_fit(dist ~ speed, cars, df = 7, shape = shape, constraints = data.frame(...))
  }
  level <- fit("increasing", x = c(8, 20), value = 40)
  expect_close(predict(level, 8:20), rep(40, 13), 1e-11)
  touching <- fit("nonnegative", x = 13.3, value = 0)
  expect_lt(abs(predict(touching, 13.3)), 1e-9)
  expect_gte(min(predict(touching, seq(4, 25, by = 0.001))), 0)
})
