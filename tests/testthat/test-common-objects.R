saved_objects <- function(version) {
  readRDS(testthat::test_path("fixtures", sprintf("format-%d.rds", version)))
}

for (version in 1:4) {
  test_that(paste("the first release's classes open from format", version), {
    skip_if_not_installed("Matrix")
    skip_if_not_installed("splines2")
    saved <- saved_objects(version)
    x <- 0:12 / 4
    at <- c(0.3, 1.1, 2.9)
    cubic <- at^3 - 2 * at
    peers <- list(
      bs = splines::bs(x, df = 6), sparse = splines::bs(x, df = 6), ns = splines::ns(x, df = 3),
      integral = splines2::ibs(x, df = 6), mspline = splines2::mSpline(x, df = 6),
      ispline = splines2::iSpline(x, df = 6), cspline = splines2::cSpline(x, df = 6)
    )
    for (name in names(peers)) {
      expect_close(predict(saved[[name]], at), bare(unclass(predict(peers[[name]], at))))
    }
    saved$chunk <- spline_fit(saved$chunk)
    for (curve in saved[c("bspline", "ppoly", "fit", "smooth", "chunk")]) {
      expect_close(predict(curve, at), cubic)
      expect_close(spline_integral(curve), 3^4 / 4 - 9)
    }
    expect_close(predict(saved$surface, at, at), cubic^2)
    expect_close(
      predict(saved$summary$fit, 10, se.fit = TRUE)$se.fit,
      predict(lm(dist ~ poly(speed, 3), cars), list(speed = 10), se.fit = TRUE)$se.fit
    )
    expect_output(print(saved$summary), "R-squared")
    new <- list(x = at, wrapper = function(x) bs(x, knots = 1, Boundary.knots = c(0, 3)))
    for (model in saved[c("model", "extended_model", "wrapped_model")]) {
      expect_close(expect_silent(predict(model, new)), cubic)
    }
  })
}

test_that("curves and terms saved in format 2 open and predict", {
  saved <- saved_objects(2)
  at <- c(0.3, 1.1, 2.9)
  cubic <- at^3 - 2 * at
  expect_close(bare(unclass(predict(saved$knot_values, 1:3))), diag(3))
  expect_close(saved$curve_function(at), cubic)
  expect_close(unname(predict(saved$columns, at)), unname(cbind(cubic, -cubic)))
  expect_close(predict(saved$rising, 10), 20)
  expect_equal(sum(hatvalues(saved$penalised)), 4, tolerance = 1e-6)
  model <- lm(dist ~ splines::ns(speed, 3), cars)
  expect_close(
    predict(saved$term, 30, outside = "linear"),
    unname(predict(model, list(speed = 30)) - coef(model)[1])
  )
  expect_warning(predict(saved$term, 30, outside = "extrapolate"), "linear there")
})

test_that("whole models saved in format 2 open and predict", {
  saved <- saved_objects(2)
  new <- data.frame(x = c(0.3, 1.1, 2.9), g = "2")
  merged <- spline_lm(merge(saved$model_chunk, saved$model_chunk))
  for (model in list(saved$spline_lm, saved$chunked_lm, merged)) {
    expect_close(unname(predict(model, new)), new$x^3 - 2 * new$x + 1)
  }
  model <- glm(case ~ splines::ns(age, 2) + spontaneous, binomial, infert)
  expect_equal(
    predict(saved$spline_glm, infert[1:3, ], se.fit = TRUE),
    predict(model, infert[1:3, ], se.fit = TRUE)
  )
  expect_equal(hatvalues(saved$spline_glm), hatvalues(model))
})

test_that("surfaces and grids saved in format 2 open and predict", {
  saved <- saved_objects(2)
  at <- c(0.3, 1.1, 2.9)
  cubic <- at^3 - 2 * at
  expect_close(predict(saved$grid, data.frame(c = 0.6, a = at, b = at)), cubic^2)
  expect_close(predict(saved$periodic_surface, 6, at), 3 * cubic)
  expect_close(predict(saved$surface_fit, data.frame(x = at, w = at)), cubic^2)
  new <- data.frame(Girth = 12, Height = 75)
  expect_close(
    predict(saved$surface_summary$fit, new, se.fit = TRUE)$se.fit,
    predict(lm(Volume ~ Girth * Height, trees), new, se.fit = TRUE)$se.fit, 1e-10
  )
  expect_output(print(saved$surface_summary), "R-squared")
})

test_that("each list records its format, and a newer one is refused", {
  for (object in Filter(is.list, sample_objects())) {
    expect_identical(object$version, 4L)
    object$version <- 5L
    expect_cause(print(object), "argument", "newer release")
  }
})

test_that("a saved object loads its methods in a new R", {
  skip_on_cran()
  for (object in Filter(is.list, sample_objects())[c("fit", "grid")]) {
    file <- tempfile()
    saveRDS(object, file)
    expect_identical(run_r(sprintf("print(readRDS(%s))", deparse(file))), capture.output(object))
  }
  for (object in Filter(is.list, sample_objects())) expect_true(isNamespace(object$package))
})

test_that("fits saved without the parent class have its methods", {
  saved <- saved_objects(2)
  for (fit in list(saved$penalised, saved$surface_summary$fit)) {
    expect_false(inherits(fit, "bsplinec_fit"))
    expect_close(model.matrix(fit) %*% c(coef(fit)), fitted(fit))
    expect_close(summary(fit)$gcv, nobs(fit) * deviance(fit) / df.residual(fit)^2)
  }
})

test_that("additive and wide models, and a term's errors, open from format 3", {
  saved <- saved_objects(3)
  curve <- spline_fit(eruptions ~ waiting, faithful, knots = 6:8 * 10, lambda = 40)
  at <- data.frame(waiting = c(55, 83))
  expect_close(
    predict(saved$spline_gam, at, interval = "confidence"),
    predict(curve, at, interval = "confidence"), 1e-10
  )
  expect_close(predict(saved$wide_lm, data.frame(x = 2, id = "7")), 2^3 - 2 * 2 + 7, 1e-10)
  model <- lm(dist ~ ns(speed, 3), cars)
  slope <- c(0, predict(ns(cars$speed, 3), 12, derivs = 1))
  error <- sqrt(slope %*% vcov(model) %*% slope)
  expect_close(predict(saved$contrast, 12, se.fit = TRUE)$se.fit, c(error), 1e-10)
})

test_that("groups, counts, shapes, parts and products open from format 4", {
  saved <- saved_objects(4)
  expect_close(predict(saved$wide_lm, data.frame(x = 2, id = "7")), 2^3 - 2 * 2 + 7, 1e-10)
  expect_close(predict(saved$grouped, ChickWeight), fitted(saved$grouped), 1e-10)
  expect_close(sum(hatvalues(saved$grouped)), saved$grouped$total_edf, 1e-8)
  means <- fitted(saved$counts)
  expect_close(
    logLik(saved$counts),
    sum(dnbinom(warpbreaks$breaks, saved$counts$theta, mu = means, log = TRUE)), 1e-10
  )
  errors <- function(model, ...) predict(model, ..., se.fit = TRUE)$se.fit
  expect_close(
    errors(saved$shaped, 9), errors(lm(dist ~ bs(speed, df = 5), cars), list(speed = 9)), 1e-10
  )
  expect_close(vcov(saved$from_parts), vcov(glm(case ~ ns(age, 2), binomial, infert)), 1e-8)
  expect_close(coef(spline_lm(dist ~ speed, saved$parts)), coef(lm(dist ~ speed, cars)), 1e-10)
  model <- lm(mpg ~ ns(hp, 2) * ns(wt, 2), mtcars)
  expect_close(errors(saved$product, 100, 3), errors(model, list(hp = 100, wt = 3)), 1e-10)
})
