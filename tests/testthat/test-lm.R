test_that("random formulas give the model of lm()", {
  set.seed(1)
  on_each_kernel(for (trial in seq_len(as.integer(Sys.getenv("BSPLINEC_TRIALS", 30)))) {
    rows <- model_rows(pick(c(150, 700)))
    call <- call("lm", as.formula(paste("y ~", random_right_side())), quote(rows))
    if (runif(1) < 0.3) call$weights <- quote(prior)
    if (runif(1) < 0.3) call$subset <- quote(b < 4)
    if (runif(1) < 0.2) call$offset <- quote(a)
    theirs <- eval(call)
    call[[1]] <- quote(spline_lm)
    ours <- eval(call)
    expect_same_model(ours, theirs)
    stored <- lapply(list(ours, theirs), function(model) model.frame(model$terms, rows[4:9, ]))
    expect_equal(lapply(stored[[1]], as.vector), lapply(stored[[2]], as.vector))
    fields <- c("assign", "xlevels", "contrasts", "na.action")
    expect_identical(unlist(c(0L, ours[fields])), unlist(c(0L, theirs[fields])))
  })
})

test_that("real data give the model of lm(), under any contrasts", {
  calls <- alist(
    lm(Ozone ~ bs(Temp, df = 5) + ns(Solar.R, 3) * Wind, airquality, Month > 5),
    lm(Employed ~ ., longley), lm(weight ~ ns(Time, 3) * Diet + Chick, ChickWeight),
    lm(breaks ~ wool * tension, warpbreaks, contrasts = list(tension = "contr.helmert")),
    lm(len ~ 0 + supp:ns(dose, 2) + factor(dose), ToothGrowth, contrasts = list(supp = contr.sum)),
    lm(mpg ~ splines::bs(carb, df = 8), mtcars), lm(dist ~ 1, cars), lm(dist ~ 0, cars),
    lm(dist ~ bs(speed, df = 40), cars[1:30, ]), lm(cars$dist ~ I(speed * 0) + I(speed^0), cars),
    lm(len ~ supp * dose, ToothGrowth, contrasts = list(supp = cbind(1:2))),
    lm(breaks ~ tension, warpbreaks, contrasts = list(tension = cbind(only = 1:3))),
    lm(dist ~ dist + speed + dist:speed, cars), lm(weight ~ 0 + Time:Diet + Chick, ChickWeight),
    lm(`a b` ~ `c d` + scale(wt), cbind(mtcars, `a b` = mtcars$mpg, `c d` = mtcars$am > 0)),
    lm(circumference ~ I(age + 1e12) + Tree, Orange), lm(weight ~ 0 + I(0 * height), women)
  )
  for (call in calls) {
    theirs <- suppressWarnings(eval(call))
    call[[1]] <- quote(spline_lm)
    expect_same_model(suppressWarnings(eval(call)), theirs)
  }
})

test_that("an ill-conditioned polynomial keeps its digits", {
  x <- 0:20
  y <- rowSums(outer(x, 0:5, "^"))
  expect_close(spline_lm(y ~ poly(x, 5, raw = TRUE))$coefficients, rep(1, 6), 1e-8)
})

test_that("a column is aliased at the tolerance of lm(), and not before", {
  set.seed(2)
  rows <- data.frame(a = rnorm(300), b = rnorm(300), y = rnorm(300))
  for (size in 10^-c(2, 4, 6, 8, 12)) {
    formula <- y ~ a + I(a + size * b)
    expect_same_model(spline_lm(formula, rows), lm(formula, rows))
  }
})

test_that("many rows give the same bits on any threads", {
  set.seed(3)
  rows <- model_rows(5e4)
  for (formula in c(y ~ bs(a, df = 9) * g + w, y ~ poly(year, 3, raw = TRUE) + ns(b, 20))) {
    expect_same_on_threads(spline_lm(formula, rows)[c("coefficients", "R", "residuals")])
  }
  expect_same_model(spline_lm(y ~ bs(a, df = 9) * g + w, rows), lm(y ~ bs(a, df = 9) * g + w, rows))
})

test_that("the action on incomplete rows is that of lm()", {
  formula <- Ozone ~ bs(Solar.R)
  expected <- lm(formula, airquality, na.action = na.exclude)$na.action
  expect_identical(spline_lm(formula, airquality, na.action = "na.exclude")$na.action, expected)
  expect_cause(spline_lm(formula, airquality, na.action = na.fail), "argument", "missing values")
  expect_cause(spline_lm(formula, airquality, na.action = NULL), "nonfinite", "Ozone[5]")
})

test_that("bad models are refused by their cause", {
  wide <- data.frame(y = 1:200, g = factor(1:200), h = factor(1:200))
  expect_cause(spline_lm(y ~ g * h, wide), "limit", "at most 5000 columns")
  expect_cause(spline_lm(weight ~ bs(height, df = 1e6), women), "limit", "at most 5000 columns")
  expect_cause(spline_lm(dist ~ log(speed - 4), cars), "nonfinite", "log(speed - 4)[1]")
  expect_cause(spline_lm(dist ~ I(speed * 1e-200), cars), "limit", "Rescale")
  expect_cause(spline_chunk(cbind(mpg, wt) ~ hp, mtcars), "argument", "one column")
  expect_cause(spline_lm(Species ~ Petal.Width, iris), "type", "a factor")
  expect_cause(spline_lm(dist ~ speed, cars, subset = speed < 0), "singular")
  expect_cause(spline_lm(dist ~ speed, cars, weights = -speed), "argument", "negative")
  expect_cause(spline_lm(dist ~ absent, cars), "argument", "absent")
  expect_cause(spline_lm(~speed, cars), "argument", "response")
  expect_cause(spline_lm(dist ~ rep("a", 50), cars), "argument", "two levels")
})

test_that("new rows may be none, but their times must be in the fitted units", {
  expect_length(predict(spline_lm(mpg ~ poly(wt, 2), mtcars), mtcars[0, ]), 0)
  rows <- data.frame(day = .Date(1:153), wind = airquality$Wind)
  for (formula in c(wind ~ ns(day, 3), wind ~ day)) {
    model <- spline_lm(formula, rows)
    expect_equal(predict(model, rows[1:3, ]), predict(lm(formula, rows), rows[1:3, ]))
    expect_cause(predict(model, list(day = as.POSIXct(rows$day))), "type", "units differ")
  }
})

test_that("the remaining arguments are those of lm()", {
  pair <- fit_both(quote(lm(mpg ~ bs(hp), mtcars, x = TRUE, y = TRUE, model = FALSE, qr = FALSE)))
  expect_same_answers(pair, alist(m$x, m$y, m$model, m$qr, model.frame(m)))
  frames <- fit_both(quote(lm(Ozone ~ bs(Temp), airquality, method = "model.frame")))
  expect_equal(frames$ours, frames$theirs)
  expect_same_answers(fit_both(quote(lm(Employed ~ ., longley, tol = 1e-3))), alist(coef(m)))
  expect_cause(spline_lm(mpg ~ wt + I(-wt), mtcars, singular.ok = FALSE), "singular", "I(-wt)")
})

test_that("a matrix response gets the model of lm()", {
  pair <- fit_both(quote(lm(cbind(Ozone, Temp) ~ ns(Wind, 3), airquality, Day > 2, Month)))
  expect_identical(class(pair$ours), c("mlm", "lm"))
  expect_same_answers(pair, alist(coef(m), predict(m, airquality), coef(update(m, . ~ . + Day))))
})

test_that("a value that its class calls missing is missing, in every fitter", {
  registerS3method("is.na", "coded", function(x) unclass(x) == 999)
  coded <- plain <- transform(trees, w = 1:31, z = sin(1:31))
  for (name in names(coded)) {
    at <- 4 * match(name, names(coded))
    coded[[name]] <- structure(replace(plain[[name]], at, 999), class = c("coded", "numeric"))
    plain[[name]][at] <- NA
  }
  for (call in alist(
    spline_lm(Volume ~ ns(Girth, 3) + Height + offset(z), rows, weights = w),
    spline_glm(Volume ~ ns(Girth, 3) + Height, Gamma, rows),
    spline_lm(spline_chunk(Volume ~ Girth, rows)),
    spline_fit(Volume ~ Girth, rows, weights = w), with(rows, spline_smooth(Girth, Volume, 500)),
    surface_fit(Volume ~ Girth + Height, rows, df = 4, lambda = 1)
  )) {
    expect_equal(coef(eval(call, list(rows = coded))), coef(eval(call, list(rows = plain))))
  }
  fit <- spline_lm(Volume ~ ns(Girth, 3) + Height, plain)
  expect_equal(predict(fit, coded), predict(fit, plain))
})

test_that("an integer64 may be missing", {
  skip_if_not_installed("bit64")
  wide <- transform(cars, dist = bit64::as.integer64(replace(-dist, 3, NA)))
  expect_equal(coef(spline_lm(dist ~ speed, wide)), coef(lm(-dist ~ speed, cars[-3, ])))
})
