test_that("contrasts and tests are rms's, on the same knots", {
  skip_if_not_installed("rms")
  skip_if_not_installed("survival")
  people <- survival::flchain
  knots <- c(52, 60, 70, 85)
  rcs <- rms::rcs
  theirs <- rms::lrm(death ~ rcs(age, c(52, 60, 70, 85)) + sex, people)
  model <- glm(
    death ~ ns(age, knots = knots[2:3], Boundary.knots = knots[-(2:3)]) + sex, binomial, people,
    epsilon = 1e-14
  )
  s <- as_bspline(model, ref = 60)
  ages <- c(50, 65, 99)
  expected <- rms::contrast(theirs, list(age = ages, sex = "F"), list(age = 60, sex = "F"))
  limits <- do.call(cbind, expected[c("Contrast", "Lower", "Upper")])
  expect_close(predict(s, ages, interval = "confidence"), limits, 1e-5)
  expect_close(summary(s)$tests$statistic, anova(theirs)[1:2, "Chi-Square"], 1e-5)
})

test_that("differences between groups are emmeans's, with a robust covariance", {
  skip_if_not_installed("emmeans")
  skip_if_not_installed("sandwich")
  model <- lm(weight ~ ns(Time, 3) * Diet, ChickWeight)
  robust <- sandwich::vcovCL(model, ~Chick)
  at <- list(Time = c(9, 18), Diet = c("3", "2"))
  means <- emmeans::emmeans(model, ~ Diet | Time, at = at, vcov. = robust)
  expected <- confint(pairs(means))[c("estimate", "lower.CL", "upper.CL")]
  s <- as_bspline(model, at = list(Diet = 3), versus = list(Diet = 2), vcov = robust)
  expect_close(predict(s, at$Time, interval = "confidence"), expected, 1e-10)
})

test_that("a survey's tests have the df of its design, in every family", {
  skip_if_not_installed("survey")
  data("api", package = "survey", envir = environment())
  design <- survey::svydesign(~dnum, weights = ~pw, data = get("apiclus1"))
  model <- suppressWarnings(survey::svyglm(sch.wide ~ ns(ell, 3), design, family = binomial))
  expected <- survey::regTermTest(model, ~ ns(ell, 3))$p
  expect_close(summary(as_bspline(model))$tests["overall", "p.value"], c(expected), 1e-10)
})
