test_that("spline_glm() gives the model of glm.nb()", {
  skip_if_not_installed("MASS")
  exact <- glm.control(1e-12, 100)
  rows <- transform(quakes, w = 1 + seq_len(1000) %% 2)
  formula <- stations ~ ns(mag, 3) + offset(log(depth) / 9)
  theirs <- MASS::glm.nb(formula, rows, w, control = exact)
  on_each_kernel({
    ours <- spline_glm(formula, "nb", rows, w, control = exact)
    for (name in c("theta", "twologlik", "aic", "deviance", "null.deviance", "residuals")) {
      expect_close(ours[[name]], theirs[[name]], 1e-6)
    }
  })
  expect_close(ours$SE.theta, theirs$SE.theta, 1e-4)
  expect_close(coef(summary(ours)), coef(summary(theirs)), 1e-6)
  expect_close(c(AIC(ours), BIC(ours)), c(AIC(theirs), BIC(theirs)), 1e-9)
  smaller <- update(ours, . ~ mag + offset(log(depth) / 9))
  expect_close(
    anova(smaller, ours)$Deviance[2], anova(update(theirs, formula(smaller)), theirs)$`LR stat.`[2],
    1e-6
  )
  expect_close(drop1(ours, test = "LRT")$LRT[2], drop1(theirs, test = "LRT")$LRT[2], 1e-6)
})

test_that("an additive model's theta is mgcv's", {
  skip_if_not_installed("mgcv")
  for (theta in c(0.3, 5)) {
    rows <- transform(wave_rows(1, 150), id = gl(30, 5))
    rows$y <- rnbinom(150, theta, mu = exp(1 + sin(8 * rows$x) + rnorm(30, sd = 0.5)[rows$id]))
    ours <- spline_gam(y ~ bs(x) + (1 | id), mgcv::nb(), rows)
    theirs <- mgcv::gam(y ~ s(x) + s(id, bs = "re"), mgcv::nb(), rows, method = "REML")
    expect_close(ours$theta, theirs$family$getTheta(TRUE), 0.05)
    expect_close(
      logLik(ours), sum(dnbinom(rows$y, ours$theta, mu = fitted(ours), log = TRUE)), 1e-10
    )
    expect_gt(ks.test(residuals(ours, "quantile"), "pnorm")$p.value, 0.01)
  }
})

test_that("counts that are not overdispersed end at the Poisson limit, and say so", {
  rows <- wave_rows(3)
  rows$y <- rbinom(300, 20, plogis(sin(8 * rows$x) - 1))
  for (fitter in c(spline_glm, spline_gam)) {
    expect_message(fit <- fitter(y ~ bs(x, df = 7), "nb", rows), "not overdispersed")
    expect_identical(fit$theta, Inf)
    expect_close(fitted(fit), fitted(fitter(y ~ bs(x, df = 7), poisson, rows)), 1e-3)
  }
})

test_that("counts that are nearly all 0 reach the greatest likelihood", {
  set.seed(1)
  rows <- data.frame(x = runif(300))
  rows$y <- rnbinom(300, mu = 1e3 * exp(rows$x), size = 0.02)
  fit <- expect_silent(spline_glm(y ~ x, "nb", rows))
  misfit <- function(p) -sum(dnbinom(rows$y, exp(p[3]), mu = exp(p[1] + p[2] * rows$x), log = TRUE))
  best <- optim(c(7, 1, -4), misfit, control = list(reltol = 1e-14, maxit = 5000))
  expect_close(logLik(fit), -best$value, 1e-8)
  lone <- spline_glm(y ~ 1, "nb", data.frame(y = c(1000, numeric(299))))
  expect_close(exp(coef(lone)), 1000 / 300, 1e-3)
  none <- suppressMessages(suppressWarnings(spline_gam(y ~ bs(x), "nb", transform(rows, y = 0))))
  expect_identical(none$theta, Inf)
})
