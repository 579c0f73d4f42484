test_that("concurvity is the share of a curve that the other terms give", {
  rows <- na.omit(airquality)
  fit <- spline_gam(Ozone ~ bs(Temp) + bs(Wind) + Solar.R, data = rows)
  parts <- predict(fit, type = "terms")
  shares <- vapply(1:2, function(k) {
    summary(lm(parts[, k] ~ model.matrix(fit)[, !fit$assign %in% c(0, k)]))$r.squared
  }, 0)
  expect_close(summary(fit)$checks$concurvity, shares, 1e-6)
})

test_that("a line is printed for each thing amiss, and for a sound model none", {
  rows <- wave_rows(1)
  notes <- function(...) suppressWarnings(summary(spline_gam(..., data = rows))$notes)
  expect_length(notes(y ~ bs(x) + bs(z)), 0)
  expect_match(notes(y ~ bs(x, df = 4)), "larger `df`", all = FALSE)
  expect_match(notes(y ~ bs(x) + bs(I(x + z / 50))), "concurvity", all = FALSE)
  expect_match(notes(y + sin(90 * x) ~ bs(x, df = 9)), "runs", all = FALSE)
  expect_match(notes(rnbinom(300, 1, mu = 9) ~ bs(z), poisson), "overdispersed", all = FALSE)
})

test_that("a factor of many levels takes one line", {
  rows <- transform(wave_rows(1, 900), id = gl(300, 3))
  expect_lt(length(capture.output(summary(spline_gam(y ~ bs(x) + id, data = rows)))), 25)
  expect_lt(length(capture.output(summary(spline_lm(y ~ bs(x) + id, rows)))), 30)
})
