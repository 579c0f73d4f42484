test_that("REML chooses the lambda that mgcv does on the same basis and penalty", {
  skip_if_not_installed("mgcv")
  set.seed(1)
  data <- noisy_sine(120)
  cases <- list(
    list(knots = 1:9), list(knots = 1:9, degree = 2), list(knots = 1:9, degree = 5),
    list(knots = 1:9, periodic = TRUE), list(knots = c(1:9, 5, 5, 7)),
    list(knots = c(1:9, 3, 3, 6, 6), periodic = TRUE)
  )
  for (case in cases) {
    case$Boundary.knots <- c(0, 10)
    basis <- do.call(bs, c(list(data$x, intercept = TRUE), case))
    columns <- bare(basis)
    theirs <- mgcv::gam(
      y ~ 0 + columns, data = data, weights = w, method = "REML",
      paraPen = list(columns = list(spline_penalty(basis))),
      control = list(newton = list(conv.tol = 1e-8))
    )
    on_each_kernel({
      fit <- do.call(spline_fit, c(list(data$x, data$y, weights = data$w, lambda = "reml"), case))
      expect_close(log(fit$lambda), log(theirs$sp), 1e-4)
      expect_close(fit$edf, sum(theirs$edf), 1e-5)
      expect_close(fitted(fit), fitted(theirs), 1e-5)
    })
  }
})

test_that("REML does not depend on units, or on the rounds that a long basis takes", {
  set.seed(2)
  data <- noisy_sine(500)
  fit <- spline_fit(y ~ x, data, df = 200, lambda = "reml")
  for (unit in c(1e-30, 1e30)) {
    scaled <- spline_fit(
      unit * data$x, data$y / unit, 200, weights = rep(unit, 500), lambda = "reml"
    )
    expect_close(scaled$edf, fit$edf, 1e-5)
  }
  expect_close(spline_fit(y ~ x, data, df = 20000, lambda = "reml")$edf, fit$edf, 1e-3)
  expect_close(spline_fit(1:60, 3 * 1:60, lambda = "reml")$edf, 2, 1e-5)
  expect_warning(line <- spline_fit(1:2, c(5, 3), lambda = "reml"), "leaves 0 residual")
  expect_close(fitted(line), c(5, 3), 1e-9)
  expect_close(fitted(spline_fit(1:60, numeric(60), lambda = "reml")), numeric(60))
})

test_that("REML takes the richer basis that the seasons need", {
  fit <- spline_fit(time(co2), co2, lambda = "reml")
  expect_lt(sigma(fit), 0.5)
  expect_identical(fit$criterion, "reml")
})

# The natural smoothing spline at the data, from the dense equations of Green and Silverman.
reinsch <- function(x, y, edf) {
  sites <- sort(unique(x))
  h <- diff(sites)
  differences <- diff(diff(diag(length(sites))) / h)
  gram <- diag((h[-1] + h[-length(h)]) / 3)
  gram[abs(row(gram) - col(gram)) == 1] <- rep(h[-c(1, length(h))], each = 2) / 6
  penalty <- crossprod(differences, solve(gram, differences))
  design <- outer(x, sites, "==") + 0
  hat <- function(power) design %*% solve(crossprod(design) + 10^power * penalty, t(design))
  hat(uniroot(function(power) sum(diag(hat(power))) - edf, c(-4, 7), tol = 1e-11)$root) %*% y
}

test_that("`edf` is the trace of the hat matrix, and the `df` of smooth.spline()", {
  for (pair in list(cars, women, faithful[2:1])) {
    for (df in c(3, 6.5, 12)) {
      theirs <- smooth.spline(pair[[1]], pair[[2]], df = df, all.knots = TRUE)
      fit <- spline_fit(pair[[1]], pair[[2]], edf = theirs$df)
      expect_close(sum(hatvalues(fit)), theirs$df, 1e-9)
      exact <- reinsch(pair[[1]], pair[[2]], theirs$df)
      expect_close(fitted(fit), exact, 1e-8)
      expect_lt(largest_error(fitted(theirs), exact), 1e-3)
    }
  }
})

test_that("`edf` reaches from the line to the interpolant, and says when it cannot", {
  set.seed(3)
  data <- noisy_sine(300)
  for (edf in c(2.01, 49, 150, 280)) {
    fit <- suppressWarnings(spline_fit(y ~ x, data, weights = w, edf = edf))
    expect_close(sum(hatvalues(fit)), edf, 1e-8)
  }
  expect_close(fitted(spline_fit(y ~ x, data, edf = 2)), fitted(lm(y ~ x, data)), 1e-6)
  expect_close(fitted(spline_fit(y ~ x, data, edf = 1, periodic = TRUE)), ave(data$y), 1e-6)
  expect_close(fitted(spline_fit(dist ~ speed, cars, edf = 19)), ave(cars$dist, cars$speed), 1e-6)
  expect_cause(spline_fit(y ~ x, data, edf = 1.5), "argument", "at least 2")
  expect_cause(spline_fit(y ~ x, data, df = 8, edf = 9), "argument", "larger `df`")
  expect_cause(spline_fit(dist ~ speed, cars, edf = 20), "argument", "at most 19")
  expect_cause(spline_fit(dist ~ speed, cars, edf = 1e308), "argument", "at most 19")
  expect_cause(spline_fit(y ~ x, data, edf = 5, lambda = 1), "argument", "not both")
  expect_cause(spline_fit(y ~ x, data, edf = 5, degree = 1), "degree")
})

test_that("chunks choose the lambda that all their rows would", {
  chunks <- lapply(split(faithful, 1:4), function(part) {
    spline_chunk(part$waiting, part$eruptions, 10:18 * 5, c(43, 96))
  })
  for (choice in list(list(lambda = "reml"), list(edf = 5))) {
    whole <- do.call(spline_fit, c(list(eruptions ~ waiting, faithful, knots = 10:18 * 5), choice))
    merged <- do.call(spline_fit, c(list(Reduce(merge, chunks)), choice))
    expect_close(coef(merged), coef(whole), 1e-7)
  }
})
