# Rows with a wide factor `id`, a number and a factor that are constant within it, and a level
# of one row.
wide_rows <- function(n = 700, levels = 70) {
  rows <- model_rows(n)
  id <- c(levels, sample(levels - 1, n - 1, TRUE))
  rows$id <- factor(id)
  rows$size <- round(stats::rnorm(levels), 1)[id]
  rows$region <- factor(id %% 4)
  rows$count <- rows$count + 1
  rows$prior[id == 9] <- 0
  rows
}

wide_calls <- alist(
  lm(y ~ bs(a, df = 5) + id + w, rows), lm(y ~ id, rows), lm(y ~ 0 + id + ns(b, 2), rows),
  lm(y ~ size + region + id + year + I(year^2), rows, weights = prior),
  lm(y ~ id + region * w + size + I(2 * w), rows, contrasts = list(id = "contr.SAS")),
  lm(y ~ flag * stamp + id + offset(a), rows, na.action = na.exclude),
  glm(count ~ ns(a, 3) + size + id + offset(log(exposure)), poisson, rows),
  glm(wait ~ id + g + w, Gamma("log"), rows, weights = prior),
  glm(wait ~ bs(a) + id, inverse.gaussian("log"), rows)
)

test_that("a model with a wide factor is that of lm() or glm()", {
  set.seed(1)
  rows <- wide_rows()
  new <- transform(rows[1:40, ], size = c(size[1:20], size[1:20]))
  for (call in wide_calls) {
    pair <- fit_both(call)
    expect_true(is_wide(pair$ours))
    expect_same_answers(pair, lapply(alist(
      coef(m), fitted(m), unclass(summary(m))[-(1:2)], vcov(m), confint.default(m), hatvalues(m),
      predict(m, new, se.fit = TRUE)[1:2], predict(m, new, type = "terms", se.fit = TRUE), AIC(m),
      anova(m, test = "Chisq"), drop1(m), add1(m, "tied"), predict(m, new)
    ), function(code) call("suppressWarnings", code)))
    expect_identical(ls(.Call(ffi_cache_open, pair$ours$cache, new.env())), character())
    expect_same_answers(pair, alist(crossprod(qr.R(m$qr)[seq_len(m$rank), ]), predict(m, new)))
    kept <- seq_len(pair$ours$rank)
    expect_close(crossprod(pair$ours$R), crossprod(qr.R(pair$theirs$qr)[kept, ]), 1e-8)
  }
})

test_that("a reference level with no weight or no events is handled as R handles it", {
  set.seed(2)
  rows <- wide_rows()
  expect_same_answers(
    fit_both(quote(lm(y ~ a + id, rows, weights = as.numeric(id != 1)))), alist(coef(m), vcov(m))
  )
  rows$count[rows$id == 1] <- 0
  for (formula in c(count ~ bs(a) + id, count ~ bs(a, 40) + pmin(id == 1, 1) + I(id != 1))) {
    pair <- fit_both(call("glm", formula, quote(poisson), quote(rows)))
    expect_same_answers(pair, alist(fitted(m), m$iter, is.na(coef(m))), tolerance = 1e-6)
  }
})

test_that("a term's curve and its plot need nothing square", {
  set.seed(3)
  rows <- wide_rows()
  pair <- fit_both(quote(lm(y ~ ns(a, 3) + size + id, rows)))
  expect_same_answers(pair, alist(predict(as_bspline(m, ref = 0.5), 0.9, se.fit = TRUE)))
  expect_null(plot_nowhere(pair$ours))
  expect_identical(ls(.Call(ffi_cache_open, pair$ours$cache, new.env())), character())
})

test_that("very many levels are the within estimator, and the square is refused at once", {
  set.seed(4)
  rows <- data.frame(id = gl(3e4, 3), x = runif(9e4))
  rows$y <- rows$x^2 + rnorm(3e4)[rows$id] + rnorm(9e4)
  fit <- spline_lm(y ~ x + id, rows)
  within <- function(v) v - rep(colMeans(matrix(v, 3)), each = 3)
  expected <- coef(summary(lm(within(y) ~ 0 + within(x), rows)))
  found <- coef(summary(fit))["x", ]
  expect_close(found[1:2], expected[1:2] * c(1, sqrt((9e4 - 1) / fit$df.residual)), 1e-10)
  for (square in c(vcov, qr, model.matrix, function(m) summary(m)$cov.unscaled)) {
    expect_cause(square(fit), "limit")
  }
  some <- spline_lm(y ~ x + id, rows[1:3300, ])
  expect_equal(sigma(some)^2 * summary(some)$cov.unscaled, vcov(some))
  expect_output(print(summary(some)), "Residual standard error")
})

test_that("integrals of many B-splines keep their digits", {
  set.seed(5)
  rows <- data.frame(x = runif(3000), y = rnorm(3000), year = sample(1990:2020, 3000, TRUE))
  formula <- y ~ cspline(x, df = 60) + year
  expect_same_model(spline_lm(formula, rows), lm(formula, rows))
})

test_that("a timestamp beside a wide factor keeps its slope", {
  set.seed(1)
  id <- gl(64, 10)
  within <- runif(640, 0, 300)
  time <- as.POSIXct("2024-03-01", tz = "UTC") + sort(runif(64, 0, 30 * 86400))[id] + within
  y <- within / 100 + rnorm(64)[id] + rnorm(640, 0, 0.3)
  exact <- lm(y ~ within + id)
  for (fit in list(spline_lm(y ~ time + id), spline_gam(y ~ time + id))) {
    expect_close(coef(fit)["time"] / coef(exact)["within"], 1, 1e-6)
    expect_close(sigma(fit), sigma(exact), 1e-6)
  }
})
