# Extracted from test-plot-model.R:92

# setup ------------------------------------------------------------------------
library(testthat)
test_env <- simulate_test_env(package = "bsplinec", path = "..")
attach(test_env, warn.conflicts = FALSE)

# prequel ----------------------------------------------------------------------
air <- transform(na.omit(airquality), day = as.Date(paste(1973, Month, Day, sep = "-")))
scenes_of <- function(model, terms = NULL) model_scenes(model, terms, 0, 0.95, 11)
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

# test -------------------------------------------------------------------------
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
expect_cause(plot_nowhere(spline_lm(Ozone ~ 1, air)), "argument", "no spline term")
