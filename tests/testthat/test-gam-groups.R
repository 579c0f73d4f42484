test_that("a Gaussian model is lmer()'s", {
  for (package in c("lme4", "nlme")) skip_if_not_installed(package)
  cases <- list(
    list(Reaction ~ Days + (Days || Subject), lme4::sleepstudy),
    list(diameter ~ (1 | plate) + (1 | sample), lme4::Penicillin),
    list(strength ~ (1 | batch / cask), lme4::Pastes),
    list(distance ~ age * Sex + (1 | Subject), as.data.frame(nlme::Orthodont)),
    list(weight ~ ns(Time, 3) + Diet + (1 | Chick) + (0 + Time | Chick), ChickWeight),
    list(
      stations ~ mag + factor(round(depth / 5)) + (1 | band), transform(quakes, band = round(lat))
    )
  )
  for (case in cases) {
    ours <- expect_silent(spline_gam(case[[1]], data = case[[2]], lambda = 0))
    theirs <- suppressWarnings(lme4::lmer(case[[1]], case[[2]]))
    expect_close(
      sort(c(ours$sd, sigma(ours))), sort(as.data.frame(lme4::VarCorr(theirs))$sdcor), 1e-3
    )
    expect_close(coef(ours), lme4::fixef(theirs), 1e-3)
    expect_close(sqrt(diag(vcov(ours))), sqrt(diag(as.matrix(vcov(theirs)))), 1e-3)
    expect_close(fitted(ours), fitted(theirs), 1e-3)
    expect_close(hatvalues(ours), hatvalues(theirs), 1e-3)
  }
  ours <- spline_gam(cases[[1]][[1]], data = lme4::sleepstudy)
  theirs <- lme4::lmer(cases[[1]][[1]], lme4::sleepstudy)
  expect_close(as.matrix(nlme::ranef(ours)$Subject), as.matrix(lme4::ranef(theirs)$Subject), 1e-3)
  new <- lme4::sleepstudy[c(3, 50), ]
  expect_close(predict(ours, new["Days"], re.form = NA), predict(theirs, new, re.form = NA), 1e-6)
})

test_that("a binary or count model is near glmer()'s", {
  skip_if_not_installed("lme4")
  for (family in list(binomial(), poisson())) {
    set.seed(3)
    rows <- data.frame(id = gl(400, 4), x = rnorm(1600))
    mean <- family$linkinv(rows$x / 2 - 0.5 + rnorm(400)[rows$id])
    rows$y <- if (family$family == "poisson") rpois(1600, mean) else rbinom(1600, 1, mean)
    ours <- expect_silent(spline_gam(y ~ x + (1 | id), family, rows))
    theirs <- lme4::glmer(y ~ x + (1 | id), rows, family)
    errors <- sqrt(diag(as.matrix(vcov(theirs))))
    expect_lt(max(abs(coef(ours) - lme4::fixef(theirs)) / errors), 0.1)
    expect_close(ours$sd, lme4::getME(theirs, "theta"), 0.02)
  }
})

test_that("predictions and their errors are those of the penalised normal equations", {
  rows <- transform(ChickWeight, id = factor(Chick, ordered = FALSE))
  fit <- spline_gam(weight ~ Time + (Time || id) + (1 | Diet), data = rows)
  chicks <- model.matrix(~ 0 + id, rows)
  columns <- cbind(1, rows$Time, chicks, chicks * rows$Time, model.matrix(~ 0 + Diet, rows))
  inverse <- solve(crossprod(columns) + diag(rep(c(0, fit$lambda), c(2, 50, 50, 4))))
  ours <- predict(fit, rows, se.fit = TRUE)
  expect_close(ours$fit, columns %*% inverse %*% crossprod(columns, rows$weight), 1e-9)
  expect_close(ours$se.fit, sigma(fit) * sqrt(rowSums(columns %*% inverse * columns)), 1e-8)
  parts <- predict(fit, type = "terms")
  expect_close(rowSums(parts) + attr(parts, "constant"), fitted(fit), 1e-10)
  expect_close(predict(fit, exclude = "Diet"), fitted(fit) - parts[, "(1 | Diet)"], 1e-10)
})

test_that("an identifier may be a number, a string or a factor, and a new one is average", {
  rows <- transform(wave_rows(1), id = 1e5 * (seq_len(300) %% 40))
  rows$y <- rows$y + rnorm(40)[factor(rows$id)]
  fit <- spline_gam(y ~ bs(x) + (1 | id), data = rows)
  for (convert in c(factor, as.character, as.integer)) {
    expect_close(fitted(update(fit, data = transform(rows, id = convert(id)))), fitted(fit), 1e-8)
  }
  at <- function(id, ...) predict(fit, data.frame(x = 0.5, id = id), ...)
  expect_close(c(at(100000L), at("100000")), rep(at(1e5), 2))
  expect_warning(unseen <- at(7, interval = "prediction"), "new level")
  average <- at(0, exclude = "id", se.fit = TRUE)
  expect_close(unseen[1], average$fit)
  spread <- sqrt(average$se.fit^2 + fit$sd^2 + sigma(fit)^2)
  expect_close(unseen[3] - unseen[1], qt(0.975, df.residual(fit)) * spread, 1e-10)
  expect_true(is.na(at(NA)))
  expect_cause(predict(fit, data.frame(x = 0.5)), "argument", "exclude = \"id\"")
})

test_that("lone rows and a variance of 0 end quietly", {
  rows <- transform(wave_rows(2), id = c(1:100, rep(101:150, 4)))
  rows$y <- rows$y - ave(rows$y - sin(8 * rows$x), rows$id) / 2
  fit <- expect_silent(spline_gam(y ~ bs(x) + (1 | id), data = rows))
  expect_identical(unname(fit$sd), 0)
  expect_close(fitted(fit), fitted(spline_gam(y ~ bs(x), data = rows)), 1e-3)
  expect_warning(spline_gam(y ~ x + (1 | seq_along(x)), data = rows), "has one row")
})

test_that("a group's own curve is its predictions, and the plot draws some", {
  fit <- spline_gam(weight ~ bs(Time) + Diet + (bs(Time) | Chick), data = ChickWeight)
  at <- data.frame(Time = c(0.5, 7, 20, 25), Diet = "2")
  own <- function(id) suppressWarnings(predict(fit, cbind(at, Chick = id), se.fit = TRUE))
  curve <- as_bspline(fit, at = list(Chick = 23, Diet = 2), intercept = TRUE)
  ours <- predict(curve, at$Time, se.fit = TRUE, outside = "linear")
  expect_close(c(ours$fit, ours$se.fit), c(own(23)$fit, own(23)$se.fit), 1e-9)
  gap <- as_bspline(fit, at = list(Chick = 23), versus = list(Chick = 24))
  expect_close(predict(gap, at$Time, outside = "linear"), own(23)$fit - own(24)$fit, 1e-9)
  expect_cause(as_bspline(fit, at = list(Chick = 99)), "argument", "no level")
  expect_length(drawn_xy(drawn(plot(fit)), "l"), 31)
})

test_that("groups' curves are as good as mgcv's", {
  skip_if_not_installed("mgcv")
  set.seed(4)
  rows <- data.frame(id = gl(25, 20), x = runif(500))
  truth <- with(rows, sin(5 * x) + rnorm(25)[id] + rnorm(25)[id] * sin(4 * x + runif(25, 0, 6)[id]))
  rows$y <- truth + rnorm(500, sd = 0.4)
  theirs <- suppressWarnings(mgcv::bam(y ~ s(x) + s(x, id, bs = "fs", k = 8), data = rows))
  ours <- spline_gam(y ~ bs(x) + (bs(x) | id), data = rows)
  expect_lt(rmse(fitted(ours), truth), 1.15 * rmse(fitted(theirs), truth))
})

test_that("a curve for each level of a wide factor is the same by blocks", {
  set.seed(5)
  rows <- data.frame(g = gl(64, 9), x = runif(576), z = rnorm(576))
  rows$x[rows$g == "3"] <- 0.5
  rows$y <- sin(5 * rows$x * rnorm(64)[rows$g]) + rows$z + rnorm(576, sd = 0.3)
  by_blocks <- spline_gam(y ~ g + bs(x, df = 4):g + z, data = rows)
  dense <- update(by_blocks, contrasts = list(g = contr.treatment(64)))
  expect_false(is.null(by_blocks$layout$blocked) || !is.null(dense$layout$blocked))
  answers <- lapply(list(by_blocks, dense), function(m) {
    gap <- as_bspline(m, at = list(g = 7), versus = list(g = 1))
    suppressWarnings(list(
      coef(m), vcov(m), summary(m)[c("smooth", "centred")], summary(gap)$tests, hatvalues(m),
      predict(m, type = "terms", se.fit = TRUE), predict(m, exclude = "x", se.fit = TRUE),
      predict(as_bspline(m, at = list(g = c(1, 5)), intercept = TRUE), 0.3, se.fit = TRUE)
    ))
  })
  expect_equal(answers[[1]], answers[[2]], tolerance = 1e-4)
})

test_that("drop1() and update() keep the random terms", {
  fit <- spline_gam(weight ~ Time + Diet + (1 | Chick), data = ChickWeight)
  own <- 3:5
  wald <- coef(fit)[own] %*% solve(vcov(fit)[own, own], coef(fit)[own]) / 3
  expect_close(drop1(fit, test = "F")["Diet", "F value"], wald, 1e-6)
  expect_named(update(fit, . ~ . - Diet)$sd, "(1 | Chick)")
})

test_that("what cannot be fitted, or would leave out the groups, is refused by name", {
  fit <- function(formula, ...) spline_gam(formula, data = ChickWeight, ...)
  expect_cause(fit(weight ~ (Time | Chick)), "argument", "(Time || Chick)")
  expect_cause(fit(weight ~ (0 + Diet | Chick)), "type", "(1 | Chick:Diet)")
  expect_cause(fit(weight ~ (1 | Chick + Diet)), "argument", "a term for each")
  expect_cause(fit(weight ~ (1 | as.integer(Time < 99))), "argument", "two levels")
  expect_cause(fit(weight ~ (1 | Chick), lambda = c(Chick = 0)), "argument", "factor")
  model <- fit(weight ~ Time + (1 | Chick))
  expect_cause(predict(model, type = "lpmatrix"), "argument", "(1 | Chick)")
  skip_if_not_installed("sandwich")
  expect_cause(sandwich::vcovHC(model), "argument", "(1 | Chick)")
})

test_that("a random term keeps the centre and scale of its variable", {
  for (term in c("(scale(Time) || Chick)", "(bs(scale(Time)) | Chick)")) {
    fit <- spline_gam(reformulate(c("Time", term), "weight"), data = ChickWeight)
    expect_close(predict(fit, ChickWeight[9:10, ]), fitted(fit)[9:10], 1e-10)
  }
  expect_close(fitted(fit, level = 0), coef(fit)[1] + coef(fit)[2] * ChickWeight$Time, 1e-10)
})

test_that("the curves of a wide factor may be all of a model", {
  rows <- transform(wave_rows(9, 384), id = gl(64, 6))
  fits <- lapply(
    c(y ~ 0 + id + bs(x, df = 4):id, y ~ id + bs(x, df = 4):id), spline_gam, data = rows
  )
  expect_close(fitted(fits[[1]]), fitted(fits[[2]]), 1e-6)
  expect_close(summary(fits[[1]])$smooth, summary(fits[[2]])$smooth, 1e-6)
})

test_that("where Laplace's approximation runs away, the fit does without it and says so", {
  rows <- law_data()$airquality
  outcome <- outcome_of(spline_gam(event ~ bs(x) + (1 | id), binomial, rows, 2 * w))
  expect_match(outcome$warnings, "too little for Laplace", all = FALSE)
  expect_true(outcome$value$converged)
})
