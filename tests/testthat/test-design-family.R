# The families in C, against the C library's exp() and log() and against R's own families.

working_in_c <- function(family, eta, y = NULL, prior = NULL) {
  rows <- list(distribution = family$family, link = family$link, y = y, prior = prior)
  .Call(ffi_model_working, rows, eta, c(1L, 1L, 1L))
}

# The deviance and validity of rows whose predictors are eta, in a design with no columns.
misfit_in_c <- function(family, eta, y, prior = NULL) {
  design <- list(
    variables = list(), data = list(), products = list(), n = length(eta),
    map = list(pointers = 0L, columns = integer(), values = numeric(), width = 0L)
  )
  rows <- list(distribution = family$family, link = family$link, y = y, prior = prior)
  .Call(ffi_model_pass, design, rows, NULL, NULL, eta, "misfit")[c("deviance", "is_invalid")]
}

exp_in_c <- function(x) working_in_c(poisson(), x)$mean

# A success with probability x has the deviance -2 log(x).
log_in_c <- function(x) {
  family <- list(family = "binomial", link = "identity")
  vapply(x, function(mean) misfit_in_c(family, mean, 1)$deviance / -2, 0)
}

most_ulps <- function(actual, expected) {
  max(abs(actual - expected) / 2^(floor(log2(abs(expected))) - 52))
}

common_families <- list(
  gaussian(), gaussian("log"), binomial(), binomial("probit"), binomial("cloglog"), poisson(),
  poisson("sqrt"), poisson("identity"), Gamma(), Gamma("log")
)

# The library errs by under 1 ulp, so being within 1 of it is being within 2 of the truth.
test_that("exp() is within 2 ulp, up to overflow", {
  set.seed(1)
  x <- c(runif(1e5, -36, 709), rnorm(1e5), (-51:1023 + 0.5) * log(2), 2^-(1:60), 709.78271289338)
  on_each_kernel({
    expect_lte(most_ulps(exp_in_c(x), exp(x)), 1)
    expect_identical(exp_in_c(c(0, 709.7828, 1e300, Inf)), c(1, Inf, Inf, Inf))
    expect_identical(exp_in_c(c(-37, -720, -746, -1e300, -Inf)), rep(.Machine$double.eps, 5))
    expect_identical(is.na(exp_in_c(c(NaN, 1, NA))), c(TRUE, FALSE, TRUE))
  })
})

test_that("log() is within 2 ulp, from the least double to the greatest", {
  set.seed(2)
  x <- c(
    2^runif(1000, -1074, 1023), runif(2000, 0, 3), 1 + 2^-(1:52), 1 - 2^-(1:53),
    sqrt(2) + (-4:4) * 2^-52, 2^-1074, .Machine$double.xmin, .Machine$double.xmax
  )
  on_each_kernel({
    expect_lte(most_ulps(log_in_c(x), log(x)), 1)
    expect_identical(log_in_c(c(0, 1, Inf)), c(-Inf, 0, Inf))
    expect_true(all(is.na(log_in_c(c(-1, -2^-1074, -Inf, NaN, NA)))))
  })
})

test_that("working values and deviances are those of R's families", {
  set.seed(3)
  eta <- runif(203, 0.1, 2)
  prior <- runif(203)
  for (family in common_families) {
    y <- sample(c(if (family$family != "Gamma") 0, 1, 1, 0.3), 203, TRUE)
    mean <- family$linkinv(eta)
    slope <- family$mu.eta(eta)
    working <- list(
      mean = mean, weight = prior * slope^2 / family$variance(mean), residual = (y - mean) / slope
    )
    misfit <- list(deviance = sum(family$dev.resids(y, mean, prior)), is_invalid = FALSE)
    on_each_kernel({
      expect_equal(working_in_c(family, eta, y, prior), working, tolerance = 1e-12)
      expect_equal(misfit_in_c(family, eta, y, prior), misfit, tolerance = 1e-12)
    })
  }
})

test_that("saturated means stop where glm() stops them", {
  eta <- c(-1, 1) * rep(c(30, 30 + 2^-48, 40, 720, 1e300, Inf), each = 2)
  for (family in list(binomial(), binomial("probit"), binomial("cloglog"))) {
    mean <- family$linkinv(eta)
    for (y in list(rep(0, 12), rep(1, 12))) {
      residual <- (y - mean) / family$mu.eta(eta)
      misfit <- list(deviance = sum(family$dev.resids(y, mean, 1)), is_invalid = FALSE)
      on_each_kernel({
        working <- working_in_c(family, eta, y)
        expect_lt(max(abs(working$mean / mean - 1), abs(working$residual / residual - 1)), 1e-13)
        expect_equal(misfit_in_c(family, eta, y), misfit, tolerance = 1e-13)
      })
    }
  }
})

test_that("one predictor out of range is noticed, wherever it is", {
  cases <- list(
    list(binomial(), NaN), list(binomial("log"), 0), list(poisson(), 710),
    list(poisson("sqrt"), -1), list(poisson("identity"), 0), list(gaussian("inverse"), 0),
    list(gaussian("inverse"), -Inf), list(Gamma(), -1)
  )
  for (case in cases) {
    good <- rep(case[[1]]$linkfun(0.5), 11)
    is_invalid <- function(i) {
      misfit_in_c(case[[1]], replace(good, i, case[[2]]), rep(1, 11))$is_invalid
    }
    on_each_kernel(expect_identical(vapply(0:11, is_invalid, NA), 0:11 > 0))
  }
})

test_that("long sums of cross-products give the fit of glm(), on any number of threads", {
  set.seed(5)
  rows <- data.frame(x = runif(9001), w = rnorm(9001), g = gl(3, 1, 9001))
  rows$y <- rbinom(9001, 1, plogis(sin(6 * rows$x) + rows$w))
  formula <- y ~ bs(x, df = 5) * g + w
  expected <- coef(glm(formula, binomial, rows))
  on_each_kernel({
    fits <- lapply(1:2, function(threads) {
      with_options(list(bsplinec.threads = threads), coef(spline_glm(formula, binomial, rows)))
    })
    expect_equal(fits[[1]], expected, tolerance = 1e-8)
    expect_identical(fits[[2]], fits[[1]])
  })
})

test_that("a row's values depend neither on its place nor on the threads", {
  set.seed(4)
  eta <- runif(37, 0.1, 3)
  y <- runif(37)
  many <- rep_len(1:37, 100003)
  for (family in common_families) {
    on_each_kernel({
      alone <- vapply(1:37, function(i) unlist(working_in_c(family, eta[i], y[i])), numeric(3))
      together <- lapply(1:2, function(threads) {
        with_options(list(bsplinec.threads = threads), list(
          working_in_c(family, eta[many], y[many]), misfit_in_c(family, eta[many], y[many])
        ))
      })
      expect_true(identical(together[[1]], together[[2]]))
      expect_true(identical(do.call(rbind, together[[1]][[1]]), alone[, many]))
    })
  }
})
