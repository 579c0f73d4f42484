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

# An additive model with no penalty beside the glm(), for several families.
expect_same_as_glm <- function(package, answer, tolerance = 1e-4) {
  testthat::skip_if_not_installed(package)
  list2env(list(births = births), globalenv())
  on.exit(rm("births", envir = globalenv()))
  for (call in alist(
    glm(bwt ~ ns(lwt, 3) + age + race, gaussian, births),
    glm(low ~ ns(lwt, 3) + age + race, binomial, births),
    glm(bwt ~ ns(lwt, 3) + age + race, Gamma("log"), births)
  )) {
    call$control <- list(epsilon = 1e-14)
    additive <- as.call(c(quote(spline_gam), as.list(call)[-1], lambda = 0))
    answers <- lapply(list(additive, call), function(call) {
      unname(unlist(suppressMessages(answer(eval(call, globalenv())))))
    })
    expect_gt(length(answers[[2]]), 0)
    testthat::expect_equal(answers[[1]], answers[[2]], tolerance = tolerance)
  }
}

test_that("sandwich takes an additive model", {
  expect_same_as_glm("sandwich", function(m) {
    list(sandwich::vcovCL(m, ~clinic), sandwich::vcovHC(m), sandwich::NeweyWest(m))
  })
})

test_that("marginaleffects takes an additive model", {
  expect_same_as_glm("marginaleffects", tolerance = 1e-3, function(m) {
    tables <- list(
      marginaleffects::avg_slopes(m, variables = "age"),
      marginaleffects::avg_comparisons(m, variables = "race"),
      marginaleffects::predictions(m, type = "response"),
      marginaleffects::avg_predictions(m, type = "response", vcov = "HC3")
    )
    lapply(tables, function(table) list(table$estimate, table$std.error))
  })
})

test_that("ggeffects takes an additive model", {
  expect_same_as_glm("ggeffects", function(m) {
    columns <- c("predicted", "std.error", "conf.low", "conf.high")
    robust <- ggeffects::ggpredict(m, "race", vcov = "HC1")
    lapply(list(ggeffects::ggpredict(m, "lwt [100,150]"), robust), function(x) numbers(x)[columns])
  })
})

test_that("parameters and performance take an additive model", {
  expect_same_as_glm("performance", function(m) {
    measures <- performance::model_performance(m, verbose = FALSE)
    list(
      numbers(parameters::model_parameters(m, ci_method = "wald")),
      numbers(parameters::model_parameters(m, ci_method = "wald", vcov = "HC1")),
      numbers(parameters::p_value(m)), numbers(parameters::standard_error(m)),
      performance::r2(m)[[1]], unlist(measures)[c("AIC", "AICc", "BIC", "RMSE")]
    )
  })
  fit <- spline_gam(bwt ~ bs(lwt) + race, data = births)
  table <- parameters::model_parameters(fit)
  expect_identical(table$Parameter, c("(Intercept)", "race2", "race3", "bs(lwt)"))
  expect_close(table$p, c(summary(fit)$coefficients[, 4], summary(fit)$smooth[, 4]))
})

test_that("marginaleffects keeps a model's knots, though for a glm() it places them anew", {
  skip_if_not_installed("marginaleffects")
  for (fitter in c(spline_glm, spline_gam)) {
    fit <- fitter(low ~ ns(lwt, 3) + age, binomial, births)
    mean_at <- function(by) mean(predict(fit, transform(births, lwt = lwt + by), "response"))
    slopes <- marginaleffects::avg_slopes(fit, newdata = births)
    expect_close(slopes$estimate[2], (mean_at(1e-3) - mean_at(-1e-3)) / 2e-3, 1e-4)
  }
})

test_that("ggeffects and performance see an additive model's transformed response", {
  for (package in c("ggeffects", "performance")) skip_if_not_installed(package)
  formula <- log(mpg) ~ bs(hp, df = 4)
  fits <- list(spline_gam(formula, data = mtcars, lambda = 0), lm(formula, mtcars))
  answers <- lapply(fits, function(m) {
    curve <- suppressMessages(ggeffects::ggpredict(m, "hp [100]"))
    c(curve$predicted, curve$conf.low, unlist(performance::model_performance(m)))
  })
  expect_close(answers[[1]], answers[[2]], 1e-9)
})

test_that("they speak of an average group, unless they are asked for one", {
  for (package in c("ggeffects", "emmeans", "lme4")) skip_if_not_installed(package)
  formula <- Reaction ~ Days + (1 | Subject)
  fits <- list(spline_gam(formula, data = lme4::sleepstudy), lme4::lmer(formula, lme4::sleepstudy))
  answers <- lapply(fits, function(m) {
    means <- suppressMessages(summary(emmeans::emmeans(m, ~Days, lmer.df = "asymptotic")))
    c(ggeffects::ggpredict(m, "Days [2]")$predicted, means$emmean, means$SE)
  })
  expect_close(answers[[1]], answers[[2]], 1e-4)
  expect_close(
    ggeffects::ggpredict(fits[[1]], c("Days [2]", "Subject [309]"))$predicted,
    predict(fits[[2]], data.frame(Days = 2, Subject = "309")), 1e-4
  )
})
