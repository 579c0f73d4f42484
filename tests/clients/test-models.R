# Other packages must give our models the numbers that they give those of lm() and glm().

skip_if_not_installed("MASS")
births <- transform(MASS::birthwt, race = factor(race), clinic = ftv + 3 * smoke)
motors <- transform(mtcars, race = factor(cyl, labels = 1:3), lwt = hp, age = wt, clinic = gear)

seeding <- quote(set.seed(1))

with_each_pair <- function(package, codes, tolerance = 1e-6, ...) {
  testthat::skip_if_not_installed(package)
  # Many clients look for a model's data in the global environment.
  list2env(list(births = births, motors = motors), globalenv())
  on.exit(rm("births", "motors", envir = globalenv()))
  for (call in alist(
    lm(mpg ~ ns(lwt, 3) + age + race, motors),
    glm(low ~ ns(lwt, 3) + age + race, binomial, births),
    glm(carb ~ bs(lwt) + age + race, quasipoisson, motors),
    glm(cbind(am + 1, gear) ~ ns(lwt, 2) + age + race, binomial, motors)
  )) {
    quiet <- lapply(codes, function(code) call("suppressMessages", call("{", seeding, code)))
    expect_same_answers(fit_both(call, globalenv()), quiet, tolerance = tolerance, ...)
  }
}

numbers <- function(table) Filter(is.numeric, lapply(as.data.frame(table), as.vector))

test_that("lmtest", {
  with_each_pair("lmtest", alist(
    unclass(lmtest::coeftest(m))[, ], lmtest::coefci(m), numbers(lmtest::lrtest(m, . ~ . - age)),
    numbers(lmtest::waldtest(m, . ~ . - age)), lmtest::bptest(m)$p.value, lmtest::reset(m)$p.value
  ))
})

test_that("multcomp", {
  with_each_pair("multcomp", alist(
    summary(multcomp::glht(m, "race2 = 0"))$test$pvalues,
    confint(multcomp::glht(m, multcomp::mcp(race = "Tukey")))$confint
  ))
})

test_that("sandwich", {
  with_each_pair("sandwich", alist(
    sandwich::vcovCL(m, ~clinic), sandwich::vcovCL(m, ~clinic, "HC2"), sandwich::vcovHAC(m),
    sandwich::vcovPL(m, ~clinic), sandwich::vcovPC(m, ~clinic, pairwise = TRUE),
    sandwich::vcovOPG(m), sandwich::vcovJK(m), sandwich::vcovBS(m, R = 5), sandwich::kernHAC(m),
    sandwich::weave(m), sandwich::vcovHC(m, "HC4"), sandwich::vcovHC(m, "const")
  ))
})

test_that("marginaleffects", {
  with_each_pair("marginaleffects", tolerance = 1e-4, alist(
    numbers(marginaleffects::avg_comparisons(m, variables = "race")),
    marginaleffects::avg_slopes(m, variables = "age")$estimate,
    numbers(marginaleffects::predictions(m)), numbers(marginaleffects::avg_predictions(m)),
    numbers(marginaleffects::predictions(m, type = "response", vcov = "HC3"))
  ))
})

test_that("ggeffects", {
  with_each_pair("ggeffects", alist(
    numbers(ggeffects::ggpredict(m, "lwt [100,150]")), numbers(ggeffects::ggemmeans(m, "race")),
    numbers(ggeffects::ggeffect(m, "race"))
  ))
})

test_that("parameters and performance", {
  with_each_pair("performance", alist(
    numbers(parameters::model_parameters(m, ci_method = "wald")),
    numbers(parameters::model_parameters(m)), numbers(parameters::standardize_parameters(m)),
    numbers(performance::model_performance(m, verbose = FALSE)), unlist(performance::r2(m)),
    numbers(performance::check_collinearity(m)), insight::find_statistic(m)
  ))
})

test_that("car and effects", {
  with_each_pair("effects", alist(
    car::vif(m), car::outlierTest(m), car::Confint(m), car::Anova(m),
    utils::capture.output(car::residualPlots(m, plot = FALSE)),
    # On current R, car finds no method for a glm.
    if (!inherits(m, "glm")) car::Predict(m, data.frame(lwt = 120, age = 4, race = "1")),
    car::deltaMethod(m, "race2 / race3"), numbers(effects::effect("race", m)),
    numbers(effects::Effect("lwt", m))
  ))
})

test_that("MASS", {
  with_each_pair("MASS", alist(
    numbers(MASS::dropterm(m, test = "Chisq")), numbers(MASS::addterm(m, ~ . + clinic)),
    if (!is.na(AIC(m))) coef(MASS::stepAIC(m, trace = 0)), MASS::studres(m),
    if (!inherits(m, "glm")) MASS::boxcox(m, plotit = FALSE)
  ))
})

test_that("a value that SPSS calls missing is dropped", {
  skip_if_not_installed("haven")
  coded <- cars
  coded$dist <- haven::labelled_spss(replace(cars$dist, c(3, 20), 999), na_values = 999)
  expect_equal(coef(spline_lm(dist ~ speed, coded)), coef(lm(dist ~ speed, cars[-c(3, 20), ])))
})

test_that("emmeans tests the same hypotheses where cells are empty", {
  skip_if_not_installed("emmeans")
  rows <- emmeans::ubds[-unlist(attr(emmeans::ubds, "cells")[1:3]), ]
  pair <- fit_both(quote(lm(y ~ A * B * C, rows)))
  expect_same_answers(pair, alist(numbers(emmeans::joint_tests(m, by = "C"))))
})
