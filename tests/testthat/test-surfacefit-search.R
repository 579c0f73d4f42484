test_that("the chosen lambdas minimise the dense criterion", {
  set.seed(1)
  hills <- scattered_hills(250, sd = 0.3)
  for (criterion in c("reml", "gcv")) {
    for (period in list(NULL, c(NA, 9))) {
      fit <- surface_fit(hills, df = 7:6, lambda = criterion, weights = hills$w, period = period)
      score <- function(at) dense_surface(fit, exp(at))[[criterion]]
      best <- optim(log(fit$lambda) + 0.5, score, control = list(reltol = 1e-7))
      expect_lt(score(log(fit$lambda)), best$value + 1e-3)
    }
  }
})

test_that("cross-products and reflections measure a trial alike, on every kernel", {
  set.seed(2)
  data <- with_scales(as_scatter(scattered_hills(300), NULL))
  plans <- lapply(1:2, function(i) plan_surface_axis(data, i, 9 + i, NULL, 3L, c(2, NA)[i], TRUE))
  on_each_kernel({
    problem <- surface_problem(data, plans, TRUE)
    measure <- function(products, stiffness) {
      .Call(
        ffi_surface_trials, problem$axes[problem$order], problem$reduced, products, stiffness, TRUE
      )
    }
    expect_close(measure(problem$products, 10^-(3:6)), measure(NULL, 10^-(3:6)), 1e-10)
    expect_true(is.na(measure(problem$products, c(1e8, 1e8))[2]))
  })
})

test_that("it smooths as well as mgcv's te()", {
  skip_if_not_installed("mgcv")
  set.seed(3)
  hills <- scattered_hills(1000, sd = 0.3)
  miss <- function(fit) sqrt(mean((fitted(fit) - hills$truth)^2))
  theirs <- miss(mgcv::gam(z ~ te(x, y, k = 8), data = hills, method = "REML"))
  expect_lt(miss(surface_fit(hills)), 1.1 * theirs)
  expect_lt(miss(surface_fit(hills, lambda = "gcv")), 1.2 * theirs)
})

test_that("each axis gets its own smoothness", {
  set.seed(4)
  x <- runif(1500)
  y <- runif(1500)
  fit <- surface_fit(x, y, sin(15 * x) * y + rnorm(1500, sd = 0.1))
  expect_gt(fit$lambda[["y"]], 1e3 * fit$lambda[["x"]])
})

test_that("the default basis grows until it does not limit the fit", {
  set.seed(5)
  x <- runif(6000)
  y <- runif(6000)
  truth <- sin(70 * x) * cos(3 * y)
  fit <- surface_fit(x, y, truth + rnorm(6000, sd = 0.2))
  expect_lt(sqrt(mean((fitted(fit) - truth)^2)), 0.06)
  expect_identical(dim(coef(surface_fit(x, y, x^2 + rnorm(6000, sd = 0.2)))), c(20L, 20L))
  given <- surface_fit(x, y, fit$data$z, lambda = rev(fit$lambda))
  expect_identical(given$lambda, fit$lambda)
  expect_lt(sqrt(mean((fitted(given) - truth)^2)), 0.06)
})

test_that("skewed and tied coordinates are smoothed soundly", {
  set.seed(6)
  x <- rlnorm(1000, sdlog = 2)
  y <- pick(1:5, 1000, replace = TRUE)
  truth <- log1p(x) * sqrt(y)
  z <- truth + rnorm(1000, sd = 0.3)
  # A penalty light enough for the crowd near 0 cannot hold the gap before the largest x.
  expect_warning(rich <- surface_fit(x, y, z), "swings far")
  for (fit in list(rich, surface_fit(x, y, z, df = 12))) {
    expect_lt(sqrt(mean((fitted(fit) - truth)^2)), 0.15)
  }
})

test_that("copies of rows count as weights when they are all that repeats", {
  skip_if_not_installed("MASS")
  counts <- rep(2:1, c(2, 50))
  for (lambda in c("reml", "gcv")) {
    suppressWarnings({ # GCV interpolates these
      copied <- surface_fit(z ~ x + y, MASS::topo[rep(1:52, counts), ], lambda = lambda)
      weighted <- surface_fit(z ~ x + y, MASS::topo, weights = counts, lambda = lambda)
    })
    expect_equal(copied$edf, weighted$edf, tolerance = 1e-4)
  }
})

test_that("an axis of low degree goes unpenalised, and the other is still chosen", {
  fit <- surface_fit(Ozone ~ Wind + Temp, airquality, degree = c(1, 3), df = c(2, 8))
  expect_identical(fit$lambda[["x"]], 0)
  expect_close(coef(fit), dense_surface(fit)$coef, 1e-8)
  by_gcv <- update(fit, lambda = "gcv")
  score <- function(factor) dense_surface(by_gcv, by_gcv$lambda * factor)$gcv
  expect_lt(score(1), min(score(0.7), score(1.4)))
})
