test_that("random models report what lm() and glm() report", {
  set.seed(11)
  for (trial in model_trials(8)) {
    rows <- model_rows(300)
    pair <- random_pair()
    expect_same_answers(pair, alist(
      coef(m), coef(m, complete = FALSE), fitted(m), residuals(m), residuals(m, "pearson"),
      residuals(m, "response"), residuals(m, "working"), residuals(m, "partial"),
      unname(weights(m)), deviance(m), df.residual(m), nobs(m), sigma(m), logLik(m), AIC(m),
      BIC(m), extractAIC(m), extractAIC(m, 2, 3), formula(m), family(m)$link,
      variable.names(m), case.names(m), model.matrix(m), names(model.frame(m)),
      suppressWarnings(vcov(m)), suppressWarnings(vcov(m, complete = FALSE)),
      unclass(summary(m, correlation = TRUE))[-(1:2)]
    ))
    wald <- if (inherits(pair$theirs, "glm")) confint.default else confint
    expect_equal(
      confint(pair$ours, level = 0.9), suppressWarnings(wald(pair$theirs, level = 0.9)),
      tolerance = 1e-7
    )
  }
})

test_that("models and their summaries print as R's do", {
  for (call in alist(
    lm(Ozone ~ bs(Temp, df = 4) + Wind + I(2 * Wind), airquality, weights = Day - 1),
    lm(mpg ~ 0 + ns(hp, 2) + offset(wt), mtcars), lm(mpg ~ 1, mtcars), lm(mpg ~ 0, mtcars),
    glm(Ozone ~ ns(Temp, 2) + Wind + I(-Wind), quasipoisson, airquality),
    glm(cbind(ncases, ncontrols) ~ agegp, binomial, esoph)
  )) {
    expect_same_answers(
      fit_both(call), alist(printed_without_call(m), printed_without_call(summary(m)))
    )
  }
})

test_that("the remaining arguments are R's", {
  expect_same_answers(fit_both(quote(lm(mpg ~ ns(hp, 3) + factor(cyl), mtcars))), alist(
    logLik(m, REML = TRUE), labels(m), confint(m, 2:3), confint(m, -1), confint(m, "(Intercept)"),
    model.frame(m), model.frame(m, data = mtcars[1:3, ]), model.matrix(m, data = mtcars[1:3, ]),
    coef(update(m, . ~ . + wt, subset = am == 1)), simulate(m, 2, seed = 1), terms(m)
  ))
  pair <- fit_both(quote(glm(cbind(ncases, ncontrols) ~ agegp, binomial, esoph)))
  expect_same_answers(pair, alist(
    vcov(m, dispersion = 2), coef(summary(m, dispersion = 2)), weights(m, "working"),
    simulate(m, seed = 1), coef(update(m, family = quasibinomial("probit")))
  ))
  exact <- spline_lm(y ~ x, list(x = 1:4, y = c(2, 4, 6, 8)))
  expect_warning(summary(exact), "essentially perfect")
})

test_that("a fit to chunks answers what needs no rows, and says so otherwise", {
  pair <- chunked_cars()
  expect_same_answers(pair, alist(
    vcov(m), confint(m), logLik(m), extractAIC(m), sigma(m), nobs(m), coef(summary(m)),
    summary(m)[c("r.squared", "adj.r.squared", "fstatistic")],
    utils::tail(printed_without_call(summary(m)), 16)
  ))
  for (method in c(fitted, residuals, weights, hatvalues, predict, model.frame, model.matrix,
                   update, rstandard, simulate, add1)) {
    expect_cause(method(pair$ours), "argument", "keeps no rows")
  }
})

test_that("a term's curve is that of lm()'s term", {
  days <- data.frame(day = as.Date("2020-01-01") + 0:152, airquality)
  pairs <- list(
    chunked_cars(), fit_both(quote(lm(mpg ~ splines::bs(hp, df = 5) + wt, mtcars))),
    fit_both(quote(glm(carb ~ ispline(hp, df = 4), poisson, mtcars))),
    fit_both(quote(lm(Ozone ~ ns(day, 4) + Wind, days))),
    fit_both(quote(lm(mpg ~ I(ns(hp, 2)), mtcars)))
  )
  for (pair in pairs) expect_same_answers(pair, alist(coef(as_bspline(m)), vcov(as_bspline(m))))
  expect_cause(as_bspline(spline_lm(mpg ~ ns(hp, 2) * am, mtcars)), "argument", "interaction")
})

test_that("an edited model gives a classed error or a result in our own methods", {
  set.seed(1)
  values <- list(NULL, NA, -1, 2.5, "a", list(), list(1, "a"), sum, diag(2), data.frame(a = 1))
  methods <- c(
    summary, anova, drop1, hatvalues, function(m) m$effects, AIC,
    function(m) predict(m, mtcars, type = "terms", se.fit = TRUE)
  )
  models <- list(
    spline_lm(mpg ~ ns(hp, 2) + wt, mtcars), spline_glm(carb ~ ns(hp, 2), poisson, mtcars),
    spline_lm(spline_chunk(mpg ~ wt, mtcars))
  )
  faults <- character()
  for (model in models) {
    for (field in names(model)) {
      old <- .subset2(model, field)
      for (value in c(pick(values, 2), if (is.numeric(old)) list(old[-1], old * 0))) {
        edited <- model
        edited[field] <- list(value)
        errors <- lapply(methods, function(method) outcome_of(method(edited))$value)
        bare <- Filter(function(e) inherits(e, "error") && !inherits(e, "bsplinec_error"), errors)
        faults <- c(faults, sprintf("%s: %s", field, vapply(bare, conditionMessage, "")))
      }
    }
    model$coefficients <- model$coefficients[-1]
    expect_cause(vcov(model), "argument", "damaged")
  }
  expect_identical(unique(faults), character())
})

test_that("aliases and dummy coefficients are R's", {
  skip_if_not_installed("MASS") # alias() prints its fractions
  pair <- fit_both(quote(lm(mpg ~ ns(hp, 3) + factor(cyl) + wt + I(2 * wt), mtcars)))
  expect_same_answers(pair, alist(alias(m)$Complete, dummy.coef(m)))
})

test_that("a saturated fit and rows of zero weight get R's warnings", {
  saturated <- fit_both(quote(lm(dist ~ bs(speed, 4), cars[c(1, 3, 5, 6, 7), ])))
  expect_same_answers(saturated, alist(AIC(m), summary(m)$adj.r.squared, drop1(m), anova(m)))
  pair <- fit_both(quote(glm(Ozone ~ ns(Temp, 2), Gamma("log"), airquality, weights = Day - 1)))
  expect_same_answers(pair, alist(vcov(m), drop1(m), anova(m, test = "F")))
})

test_that("a model without its rows still predicts, and is not called damaged", {
  fit <- spline_lm(dist ~ ns(speed, 3), cars)
  fit$fitted.values <- numeric()
  expect_close(predict(fit, cars), fitted(lm(dist ~ ns(speed, 3), cars)), 1e-12)
  expect_cause(predict(fit), "argument", "`fitted.values` has been removed")
})

test_that("an argument may be passed on while it is missing", {
  limits <- function(model, parm) confint(model, parm)
  formula <- dist ~ ns(speed, 3)
  expected <- limits(lm(formula, cars))
  expect_close(limits(spline_gam(formula, data = cars, lambda = 0)), expected, 1e-10)
  expect_close(limits(spline_lm(formula, cars)), expected, 1e-10)
})
