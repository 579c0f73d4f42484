test_that("anova() of one fit is that of lm()", {
  for (pair in fits_beside_lm()) {
    expect_equal(anova(pair$fit), anova(pair$model), ignore_attr = "row.names", tolerance = 1e-10)
  }
})

test_that("anova() of several fits is that of lm()", {
  fit <- function(...) spline_fit(dist ~ speed, cars, weights = speed, ...)
  model <- function(...) lm(dist ~ splines::bs(speed, ...), cars, weights = speed)
  line <- lm(dist ~ speed, cars, weights = speed)
  for (test in list("F", "Chisq", "Cp", NULL)) {
    expect_equal(
      anova(fit(knots = c(10, 20)), fit(), line, test = test),
      anova(model(knots = c(10, 20)), model(), line, test = test),
      ignore_attr = "heading", tolerance = 1e-10
    )
  }
  expect_cause(anova(fit(), spline_fit(dist ~ speed, cars)), "argument", "model 2")
  expect_cause(anova(fit(), line, update(line, log(.) ~ .)), "argument", "model 3")
  expect_cause(anova(fit(), cars), "type")
})

test_that("a test that is not valid is NA, with a warning", {
  free <- spline_fit(dist ~ speed, cars, df = 7)
  shaped <- update(free, shape = "convex")
  pinned <- update(free, constraints = data.frame(x = 4, value = 0))
  for (models in list(list(shaped), list(pinned), list(shaped, free))) {
    expect_warning(table <- do.call(anova, models), "NA", class = "bsplinec_warning")
    expect_true(all(is.na(table$`Pr(>F)`)))
  }
  at_four <- predict(free, 4, se.fit = TRUE)
  expect_close(anova(pinned, free)$F[2], (at_four$fit / at_four$se.fit)^2, 1e-10)
})

test_that("car::linearHypothesis() tests a fit as it does an lm()", {
  skip_if_not_installed("car")
  fit <- spline_fit(dist ~ speed, cars, df = 5)
  model <- lm(dist ~ 0 + splines::bs(speed, df = 5, intercept = TRUE), cars)
  contrast <- c(0, 1, -1, 0, 0)
  expected <- car::linearHypothesis(model, contrast, 2)[c("Res.Df", "Df", "F", "Pr(>F)")]
  expect_close(car::linearHypothesis(fit, contrast, 2), expected, 1e-11)
  expect_close(car::linearHypothesis(fit, "B2 - B3 = 2"), expected, 1e-11)
})

test_that("a test of a perfect fit comes with a warning", {
  expect_warning(anova(spline_fit(1:20, (1:20)^2)), "perfect")
})

test_that("a sliver of a degree of freedom is not tested", {
  line <- spline_fit(mpg ~ drat, mtcars, degree = 1)
  for (test in c("F", "Chisq")) {
    table <- anova(line, spline_fit(mpg ~ drat, mtcars, lambda = "gcv"), test = test)
    expect_identical(table$Df[2], 0)
    expect_true(is.na(table[2, ncol(table)]))
  }
  expect_true(is.na(anova(line, spline_fit(mpg ~ drat, mtcars, edf = 2.01))$F[2]))
  flat <- spline_fit(mpg ~ drat, mtcars, periodic = TRUE, edf = 1.001)
  expect_true(is.na(anova(flat)$`Pr(>F)`[1]))
})

test_that("any two kinds of fit are compared", {
  formulas <- c(Volume ~ Girth, Volume ~ poly(Girth, 3), Volume ~ Girth * Height)
  models <- lapply(formulas, lm, trees)
  fits <- list(
    spline_lm(Volume ~ Girth, trees), spline_fit(Volume ~ Girth, trees, df = 4),
    surface_fit(Volume ~ Girth + Height, trees, degree = 1)
  )
  for (order in list(1:2, 2:1, c(1, 3), c(3, 1), c(3, 2, 1), c(2, 1, 3))) {
    expected <- do.call(anova, models[order])
    expect_equal(do.call(anova, fits[order]), expected, ignore_attr = "heading")
  }
})
