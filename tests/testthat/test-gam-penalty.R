test_that("a term's modes make its penalty and its mass diagonal", {
  x <- faithful$eruptions
  tied <- c(rep(2, 40), mtcars$wt)
  bases <- list(
    bs(x, df = 9), ns(x, df = 6, intercept = TRUE), bs(x, df = 7, periodic = TRUE),
    ispline(x, df = 6), mspline(x, df = 6, degree = 2), bs(tied, knots = c(2, 2, 2, 3))
  )
  for (basis in bases) {
    found <- term_modes(term_of(basis))
    for (part in list(list(0, found$mass), list(2, found$bend))) {
      product <- crossprod(found$modes, spline_penalty(basis, part[[1]]) %*% found$modes)
      expect_close(product / max(product), diag(part[[2]]) / max(product), 1e-10)
    }
  }
})

test_that("`select` lets a term vanish, and keeps one that matters", {
  rows <- wave_rows(7)
  rows$y <- sin(8 * rows$x) + residuals(lm(y - sin(8 * x) ~ poly(z, 5), rows))
  fit <- spline_gam(y ~ bs(x) + bs(z), data = rows, select = TRUE)
  expect_lt(fit$edf[["bs(z)"]], 0.3)
  expect_close(fitted(fit), fitted(spline_gam(y ~ bs(x), data = rows)), 0.03)
  # For a line the penalty is lambda times the integral of its square about its middle.
  line <- spline_gam(y ~ bs(x), data = rows, select = TRUE, lambda = c(1e12, 200))
  ridge <- 200 * diff(range(rows$x))^3 / 12
  slope <- with(rows, cov(x, y) / (var(x) + ridge / 299))
  expect_close(predict(as_bspline(line), 0.5, deriv = 1), slope, 1e-6)
})

test_that("without `pool` each level has the lambda that it would have alone", {
  rows <- transform(wave_rows(8, 900), g = gl(2, 450))
  rows$y <- rpois(900, exp(4 + sin(c(2, 9)[rows$g] * rows$x)))
  term <- quote(bs(x, knots = 1:9 / 10, Boundary.knots = 0:1))
  fit <- spline_gam(eval(bquote(y ~ g + .(term):g)), poisson, rows, pool = FALSE)
  alone <- lapply(
    split(rows, rows$g), spline_gam, formula = eval(bquote(y ~ .(term))), family = poisson
  )
  expect_close(log(fit$lambda), log(vapply(alone, `[[`, 0, "lambda")), 0.02)
  expect_close(fitted(fit), unlist(lapply(alone, fitted)), 1e-3)
})
