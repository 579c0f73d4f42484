test_that("random models have the tables of lm() and glm()", {
  set.seed(14)
  for (trial in model_trials(6)) {
    rows <- model_rows(300)
    rows <- rows[!is.na(rows$w), ]
    pair <- random_pair()
    # R's score tests mistake the null model where there is an offset or no intercept.
    has_score <- inherits(pair$theirs, "glm") && is.null(pair$theirs$offset) &&
      attr(terms(pair$theirs), "intercept") == 1
    tests <- c("F", "Chisq", if (has_score) "Rao")
    for (test in pick(tests, 2)) {
      expect_same_answers(pair, lapply(alist(
        anova(m, test = test), drop1(m, test = test), add1(m, ~ . + ns(exposure, 2), test = test),
        anova(m, update(m, . ~ . + exposure), test = test)
      ), function(code) call("suppressWarnings", code)), tolerance = 1e-6)
    }
  }
})

test_that("tables take R's other arguments, and give its warnings", {
  expect_same_answers(fit_both(quote(lm(mpg ~ ns(hp, 3) * am + wt, mtcars))), alist(
    anova(m), drop1(m), drop1(m, ~ wt + am, scale = 4, k = 3, test = "Chisq"),
    add1(m, c("qsec", "wt:am"), scale = 4), anova(m, lm(mpg ~ wt, mtcars), scale = 3),
    anova(update(m, . ~ 1), m, test = "Cp"), anova(update(m, . ~ 0))
  ))
  expect_same_answers(fit_both(quote(glm(carb ~ ns(hp, 2) + wt, poisson, mtcars))), alist(
    anova(m, test = "F"), anova(m, test = "Cp"), anova(m, dispersion = 2, test = "LRT"),
    drop1(m), drop1(m, test = "F"), anova(m, update(m, . ~ wt), test = "Rao")
  ))
  expect_same_answers(fit_both(quote(lm(Temp ~ ns(Wind, 2), airquality))), alist(add1(m, "Ozone")))
  expect_same_answers(chunked_cars(), alist(anova(m), drop1(m, test = "F")))
})

test_that("a score test with an offset and no intercept has its closed form", {
  rows <- data.frame(y = c(2, 5, 3, 9), x = c(1, 2, 1, 3), mean = c(2, 3, 4, 5))
  expected <- with(rows, sum(x * (y - mean))^2 / sum(x^2 * mean))
  fit <- spline_glm(y ~ 0 + x + offset(log(mean)), poisson, rows)
  expect_equal(drop1(fit, test = "Rao")[["Rao score"]][2], expected)
  expect_equal(add1(update(fit, . ~ . - x), "x", test = "Rao")[["Rao score"]][2], expected)
})

test_that("step() takes the same path", {
  scope <- ~ ns(hp, 2) * am + wt + qsec + drat
  for (call in alist(lm(mpg ~ ns(hp, 2) + drat, mtcars), glm(carb ~ qsec + wt, poisson, mtcars))) {
    expect_same_answers(fit_both(call), alist(utils::capture.output(step(m, scope)$anova)))
  }
})

test_that("models that cannot be compared are refused", {
  fit <- spline_lm(Temp ~ Wind, airquality)
  expect_cause(anova(fit, spline_lm(Temp ~ Ozone, airquality)), "argument", "same size")
  expect_warning(anova(fit, spline_lm(Day ~ Wind, airquality)), "response differs")
  expect_cause(anova(fit, spline_lm(spline_chunk(Day ~ Wind, airquality))), "argument", "response")
  expect_cause(drop1(fit, "Day"), "argument", "`scope`")
})

test_that("fits to chunks are compared as lm()'s are", {
  formulas <- c(mpg ~ wt, mpg ~ wt + hp)
  ours <- lapply(formulas, function(formula) spline_lm(spline_chunk(formula, mtcars)))
  theirs <- lapply(formulas, lm, mtcars)
  expect_equal(anova(ours[[1]], ours[[2]]), anova(theirs[[1]], theirs[[2]]))
  expected <- anova(theirs[[1]], theirs[[2]], test = "Cp")
  expect_equal(anova(ours[[1]], theirs[[2]], test = "Cp"), expected)
})

test_that("a refit keeps the columns that the model kept", {
  deaths <- data.frame(y = round(c(UKDriverDeaths)), year = c(time(UKDriverDeaths)))
  cubic <- y ~ year + I(year^2) + I(year^3)
  centred <- glm(cubic, poisson, transform(deaths, year = year - 1977))
  expected <- anova(centred, test = "Rao")$Rao[4]
  fit <- spline_glm(cubic, poisson, deaths)
  square <- update(fit, . ~ . - I(year^3))
  expect_equal(drop1(fit, test = "Rao")[4, "Rao score"], expected, tolerance = 1e-3)
  expect_equal(add1(square, "I(year^3)", test = "Rao")[2, "Rao score"], expected, tolerance = 1e-3)
  expect_equal(anova(square, fit, test = "Rao")$Rao[2], expected, tolerance = 1e-3)
  linear <- spline_lm(update(cubic, . ~ . + sin(year)), deaths, tol = 1e-11)
  expect_identical(drop1(linear)$Df, c(NA, 1, 1, 1, 1))
})
