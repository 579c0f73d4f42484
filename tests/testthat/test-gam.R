ozone <- na.omit(airquality)

real_gams <- function(...) {
  people <- survival::lung[!is.na(survival::lung$wt.loss), ]
  list(
    spline_gam(Ozone ~ bs(Temp, df = 10) + ns(Wind, 8) + Solar.R, data = ozone, ...),
    spline_gam(weight ~ ns(Time, 5) * Diet, data = ChickWeight, ...),
    without_warning(
      spline_gam(mpg ~ ispline(hp, df = 6) + wt, data = mtcars, weights = mtcars$gear, ...),
      "not monotone"
    ),
    spline_gam(type ~ bs(bmi, df = 9) + bs(ped, df = 9) + ns(age, 6) + glu, binomial,
               MASS::Pima.te, ...),
    spline_gam(Ozone ~ bs(Temp, df = 8) + ns(Wind, 6), Gamma("log"), ozone, ...),
    spline_gam(status - 1 ~ ns(wt.loss, 6) + offset(log(time)), poisson, people, ...)
  )
}

test_that("at a given lambda, coefficients and errors are mgcv's", {
  for (package in c("mgcv", "MASS", "survival")) skip_if_not_installed(package)
  for (fit in real_gams(lambda = 30, control = list(epsilon = 1e-14))) {
    twin <- mgcv_twin(fit, fit$lambda)
    errors <- sqrt(diag(vcov(twin, dispersion = sigma(fit)^2)))
    expect_close(coef(fit) / errors, coef(twin) / errors, 1e-6)
    expect_close(sqrt(diag(vcov(fit))) / errors, errors / errors, 1e-6)
    expect_close(hatvalues(fit), twin$hat, 1e-6)
    expect_close(df.residual(fit), df.residual(twin), 1e-6)
  }
})

test_that("REML gives mgcv's predictor", {
  for (package in c("mgcv", "MASS", "survival")) skip_if_not_installed(package)
  for (fit in real_gams()) {
    twin <- mgcv_twin(fit)
    gaps <- (predict(fit) - twin$linear.predictors) / predict(twin, se.fit = TRUE)$se.fit
    expect_lt(max(abs(gaps)), if (family(fit)$family == "gaussian") 0.02 else 0.3)
  }
})

test_that("a product has a penalty along each variable", {
  expect_warning(
    fit <- spline_gam(Ozone ~ ns(Temp, 4):bs(Wind, df = 5), data = ozone, lambda = c(3, 700)),
    "lacks `bs(Wind, df = 5)`",
    fixed = TRUE
  )
  bases <- model.frame(fit)[2:3]
  penalty <- 3 * spline_penalty(bases[[2]], 0) %x% spline_penalty(bases[[1]]) +
    700 * spline_penalty(bases[[2]]) %x% spline_penalty(bases[[1]], 0)
  columns <- model.matrix(fit)
  expected <- solve(crossprod(columns) + rbind(0, cbind(0, penalty)), t(columns) %*% ozone$Ozone)
  expect_close(coef(fit), expected, 1e-8)
  expect_match(names(fit$lambda)[2], "along bs(Wind", fixed = TRUE)
})

test_that("one term is spline_fit(), and no penalty is glm()", {
  knots <- seq(50, 90, by = 5)
  for (lambda in list(40, "reml")) {
    curve <- spline_fit(eruptions ~ waiting, faithful, knots = knots, lambda = lambda)
    fit <- spline_gam(eruptions ~ bs(waiting, knots = knots), data = faithful, lambda = lambda)
    tolerance <- if (is.numeric(lambda)) 1e-10 else 1e-3
    expect_close(fitted(fit), fitted(curve), tolerance)
    expect_close(AIC(fit), AIC(curve), tolerance)
  }
  fit <- spline_gam(carb ~ bs(hp, df = 4) + wt, poisson, mtcars, lambda = 0)
  plain <- glm(carb ~ bs(hp, df = 4) + wt, poisson, mtcars)
  expect_close(c(coef(fit), vcov(fit), AIC(fit)), c(coef(plain), vcov(plain), AIC(plain)), 1e-8)
  expect_close(cooks.distance(fit), cooks.distance(plain), 1e-8)
})

test_that("a straight part is aliased where glm() has it so", {
  formulas <- list(
    Ozone ~ bs(Temp, df = 6) + Temp, Ozone ~ Temp + ns(Temp, 5),
    Ozone ~ bs(Temp, df = 6, intercept = TRUE) + Wind
  )
  for (formula in formulas) {
    fit <- spline_gam(formula, data = ozone, lambda = 1e-9)
    plain <- lm(formula, ozone)
    expect_identical(is.na(coef(fit)), is.na(coef(plain)))
    expect_close(na.omit(coef(fit)), na.omit(coef(plain)), 1e-7)
  }
})

test_that("a wide factor gives the fit of its dense columns", {
  skip_if_not_installed("nlme")
  cows <- transform(nlme::Milk, Cow = factor(Cow, ordered = FALSE), rich = protein > 3.4)
  cows$dummies <- model.matrix(~Cow, cows)[, -1]
  for (family in list(gaussian(), Gamma("log"), quasipoisson())) {
    wide <- spline_gam(protein ~ ns(Time, 8) + Cow, family, cows)
    dense <- spline_gam(protein ~ ns(Time, 8) + dummies, family, cows)
    expect_true(!is.null(wide$layout$absorbed))
    expect_close(c(coef(wide), vcov(wide), wide$edf), c(coef(dense), vcov(dense), dense$edf), 1e-7)
  }
})

test_that("chunks give the fit of all their rows", {
  formula <- Ozone ~ ns(Temp, knots = 6:9 * 10, Boundary.knots = c(55, 100)) + Wind
  chunk <- Reduce(merge, lapply(split(ozone, ozone$Month), spline_chunk, formula = formula))
  results <- lapply(list(spline_gam(chunk), spline_gam(formula, data = ozone)), function(fit) {
    c(vcov(fit), AIC(fit), summary(fit)$explained, predict(fit, ozone, "terms"), fit$edf)
  })
  expect_close(results[[1]], results[[2]], 1e-7)
  expect_error(fitted(spline_gam(chunk)), "keeps no rows", class = "bsplinec_error_argument")
})

test_that("lambda is taken by position, term or variable", {
  fit_with <- function(lambda) {
    spline_gam(Ozone ~ ns(Temp, 5) + ns(Wind, 5), data = ozone, lambda = lambda)$lambda
  }
  expected <- fit_with(c(NA, 2))
  expect_identical(expected[[2]], 2)
  expect_identical(fit_with(c(Wind = 2)), expected)
  expect_identical(fit_with(c(`ns(Wind,5)` = 2)), expected)
  for (bad in list(1:3, c(Day = 1), -1, "gcv")) {
    expect_error(fit_with(bad), "`lambda`", class = "bsplinec_error_argument")
  }
})

test_that("faults name their term", {
  expect_error(spline_gam(mpg ~ s(hp), data = mtcars), "Write bs(x)", fixed = TRUE)
  expect_warning(spline_gam(mpg ~ bs(wt), data = mtcars[1:4, ]), "interpolates")
  expect_warning(
    spline_gam(mpg > 20 ~ bs(qsec) + bs(mpg), binomial, mtcars), "`bs(mpg)` has the largest",
    fixed = TRUE
  )
})

test_that("bands cover, and a null term is seldom rejected", {
  skip_on_cran()
  set.seed(23)
  x <- sort(runif(200))
  z <- rexp(200)
  truth <- sin(6 * x)
  trials <- replicate(200, {
    fit <- spline_gam(truth + rnorm(200, sd = 0.5) ~ bs(x, df = 12) + bs(z, df = 12))
    band <- predict(fit, interval = "confidence")
    c(mean(band[, 2] < truth & truth < band[, 3]), summary(fit)$smooth[2, 4] < 0.05)
  })
  expect_gt(mean(trials[1, ]), 0.93)
  expect_lt(mean(trials[1, ]), 0.98)
  expect_lte(mean(trials[2, ]), 0.07)
})
