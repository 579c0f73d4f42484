air <- transform(na.omit(airquality), day = as.Date(paste(1973, Month, Day, sep = "-")))

scenes_of <- function(model, terms = NULL) model_scenes(model, terms, 0, 0.95, 11)

# A scene's lines and band against the sum of some columns of the peer's model matrix.
expect_effect <- function(scene, peer, new, pattern, reach = qt(0.975, peer$df.residual)) {
  terms <- stats::delete.response(terms(peer))
  rows <- model.matrix(terms, new, contrasts.arg = peer$contrasts, xlev = peer$xlevels)
  if (attr(terms, "intercept") == 1) rows <- sweep(rows, 2, colMeans(model.matrix(peer)))
  own <- grepl(pattern, colnames(rows))
  rows <- unname(rows[, own])
  expect_close(scene$lines$value, as.vector(rows %*% coef(peer)[own]), 1e-7)
  errors <- sqrt(rowSums(rows %*% vcov(peer)[own, own] * rows))
  expect_close(scene$band$upr - scene$lines$value, reach * errors, 1e-7)
}

test_that("each term is drawn as lm() predicts it, with its band", {
  wrapper <- function(x) bs(x, knots = 200, Boundary.knots = c(7, 334))
  formula <- Ozone ~ ns(day, 3) + splines::bs(Wind, 4) + wrapper(Solar.R) + poly(Temp, 2)
  model <- spline_lm(formula, air, weights = Month)
  peer <- lm(formula, air, weights = Month)
  scenes <- scenes_of(model)
  expect_s3_class(scenes[[1]]$lines$x, "Date")
  for (i in 1:3) {
    scene <- scenes[[i]]
    new <- air[rep(1, nrow(scene$lines)), ]
    new[[c("day", "Wind", "Solar.R")[i]]] <- scene$lines$x
    expected <- predict(peer, new, type = "terms", se.fit = TRUE)
    expect_close(scene$lines$value, unname(expected$fit[, i]), 1e-8)
    margin <- qt(0.975, peer$df.residual) * unname(expected$se.fit[, i])
    expect_close(scene$lines$value - scene$band$lwr, margin, 1e-8)
  }
  calls <- drawn(plot(model, terms = c("Solar.R", "ns(day,3)")))
  expect_identical(drawn_labels(calls), c("Solar.R", "Effect on Ozone", "day", "Effect on Ozone"))
  expect_close(coef(as_bspline(model, "Wind")), coef(as_bspline(peer, "Wind")), 1e-8)
})

test_that("a glm's term is on the scale of its link", {
  formula <- case ~ ns(age, 3) + spontaneous
  scene <- scenes_of(spline_glm(formula, binomial, infert))[[1]]
  new <- data.frame(age = scene$lines$x, spontaneous = 0)
  expect_effect(scene, glm(formula, binomial, infert), new, "age", qnorm(0.975))
  expect_identical(scene$ylab, "Effect on case (logit scale)")
})

test_that("a term has a curve for each level, over that level's data", {
  formulas <- c(
    mpg ~ ns(hp, 2) * ordered(cyl) + wt, mpg ~ 0 + factor(cyl) / ns(hp, 2) + wt,
    mpg ~ wt + as.character(cyl):ns(hp, 2)
  )
  for (formula in formulas) {
    scene <- scenes_of(spline_lm(formula, mtcars))[[1]]
    new <- data.frame(hp = scene$lines$x, cyl = c(4, 6, 8)[scene$lines$curve], wt = 0)
    expect_effect(scene, lm(formula, mtcars), new, "hp|cyl")
    expect_identical(scene$legend, c("4", "6", "8"))
    expect_equal(tapply(new$hp, new$cyl, range), tapply(mtcars$hp, mtcars$cyl, range))
  }
  gappy <- spline_lm(mpg ~ ns(hp, 1):factor(cyl):I(vs > 0), mtcars)
  scene <- scenes_of(gappy)[[1]]
  expect_identical(scene$legend, c("6, FALSE", "8, FALSE", "4, TRUE", "6, TRUE"))
})

test_that("a term has a curve for each quartile of a number or of another term", {
  for (formula in c(Ozone ~ ns(Temp, 3) * Wind, Ozone ~ ns(Temp, 3) * bs(Wind, 4))) {
    scene <- scenes_of(spline_lm(formula, air), "Temp")[[1]]
    new <- data.frame(Temp = scene$lines$x, Wind = c(7.4, 9.7, 11.5)[scene$lines$curve])
    expect_effect(scene, lm(formula, air), new, "Temp|Wind")
    expect_identical(c(scene$heading, scene$legend), c("Wind", "7.4", "9.7", "11.5"))
  }
})

test_that("a model of chunks is drawn without its rows", {
  formula <- weight ~ ns(Time, knots = 10, Boundary.knots = c(0, 21)) * Diet
  chunks <- lapply(split(as.data.frame(ChickWeight), ChickWeight$Diet), spline_chunk, formula)
  scene <- scenes_of(spline_lm(Reduce(merge, chunks)))[[1]]
  new <- data.frame(Time = scene$lines$x, Diet = scene$lines$curve)
  expect_effect(scene, lm(formula, ChickWeight), new, "Time|Diet")
})

test_that("a term that has no curves is named, with the cause", {
  expect_left_out <- function(model, cause) {
    expect_message(expect_cause(plot_nowhere(model), "argument", "can be drawn"), cause)
  }
  expect_left_out(spline_lm(Ozone ~ ns(Temp, 2):poly(Wind, 2), air), "several columns")
  expect_left_out(spline_lm(Ozone ~ ns(Temp, 2):log(Temp), air), "varies with it")
  expect_left_out(spline_lm(Ozone ~ ns(Temp, 1):factor(day), air), "111 ways")
  chunk <- spline_chunk(Ozone ~ bs(Temp, Boundary.knots = c(50, 100)):Wind, air)
  expect_left_out(spline_lm(chunk), "did not keep")
  partly <- spline_lm(Ozone ~ ns(Temp, 2):poly(Wind, 2) + ns(day, 2), air)
  expect_message(expect_length(scenes_of(partly), 1), "`ns(Temp, 2)` is not drawn", fixed = TRUE)
  expect_cause(plot_nowhere(partly, terms = "Wind"), "argument", "`terms`")
  expect_cause(plot_nowhere(spline_lm(Ozone ~ 1, air), terms = "a"), "argument", "no spline term")
})

test_that("panels fill the user's layout, or leave none behind", {
  model <- spline_lm(Ozone ~ ns(Temp, 2) + ns(Wind, 2), air)
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  before <- par(c("mfrow", "mar", "cex", "plt"))
  plot(model)
  expect_identical(par(names(before)), before)
  par(mfrow = c(1, 3))
  plot(model)
  expect_identical(par("mfg"), c(1L, 2L, 1L, 3L))
})

test_that("autoplot() has a facet for each term, with dates as dates", {
  skip_if_not_installed("ggplot2")
  model <- spline_lm(Ozone ~ ns(day, 2) + ns(Wind, 2) * I(Temp > 80), air)
  built <- expect_silent(ggplot2::ggplot_build(ggplot2::autoplot(model, rug = FALSE)))
  expect_identical(as.character(built$layout$layout$panel), c("day", "Wind"))
  labels <- lapply(built$layout$panel_params, function(panel) panel$x$get_labels())
  expect_true(format(as.Date("1973-07-01"), "%b") %in% labels[[1]])
  expect_true("10" %in% labels[[2]])
  colours <- unique(c(built$data[[3]]$colour, built$data[[6]]$colour))
  expect_identical(colours, c("grey25", "#0072B2", "#D55E00"))
})

test_that("a level that is NA has its curve", {
  rows <- transform(ChickWeight, Diet = addNA(factor(Diet, 1:3)))
  named <- transform(rows, Diet = factor(as.integer(Diet)))
  for (formula in c(weight ~ Diet + ns(Time, 2), weight ~ Diet * ns(Time, 2))) {
    drawn <- function(rows) scenes_of(spline_lm(formula, rows))[[1]]$lines$value
    expect_equal(drawn(rows), drawn(named))
  }
})

test_that("partial residuals are R's", {
  formula <- case ~ ns(age, 3) + spontaneous
  points <- drawn_xy(drawn(plot(spline_glm(formula, binomial, infert), residuals = TRUE)), "p")[[1]]
  expect_close(points$y, residuals(glm(formula, binomial, infert), "partial")[, 1], 1e-7)
  by_diet <- spline_lm(weight ~ ns(Time, 3) * Diet, ChickWeight)
  points <- drawn_xy(drawn(plot(by_diet, residuals = TRUE)), "p")[[1]]
  expect_close(points$y, ChickWeight$weight - mean(ChickWeight$weight))
})
