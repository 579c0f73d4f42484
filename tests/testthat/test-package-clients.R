# Real modelling packages give the same answers under either package.

expect_same_under_both <- function(code, tolerance = 1e-7) {
  code <- substitute(code)
  under <- function(bs, ns) eval(code, list(bs = bs, ns = ns), globalenv())
  testthat::expect_equal(
    under(bsplinec::bs, bsplinec::ns), under(splines::bs, splines::ns),
    tolerance = tolerance
  )
}

test_that("lm() and glm() agree", {
  expect_same_under_both({
    fit <- lm(Ozone ~ bs(Temp, df = 5) + ns(Solar.R, 3) * Wind, airquality, Month > 5)
    list(coef(fit), predict(fit, airquality[1:20, ], se.fit = TRUE), anova(fit))
  })
  expect_same_under_both({
    fit <- glm(case ~ ns(age, 3) + bs(parity), binomial, infert)
    list(coef(fit), predict(fit, infert[1:9, ], type = "response"))
  })
})

test_that("coxph() agrees", {
  skip_if_not_installed("survival")
  expect_same_under_both({
    lung <- survival::lung
    fit <- survival::coxph(survival::Surv(time, status) ~ ns(age, 3) + bs(wt.loss, 4), lung)
    list(coef(fit), predict(fit, lung[1:9, ]))
  })
})

test_that("lmer() agrees", {
  skip_if_not_installed("lme4")
  expect_same_under_both({
    fit <- lme4::lmer(Reaction ~ bs(Days, df = 4) + (1 | Subject), lme4::sleepstudy)
    list(lme4::fixef(fit), predict(fit, lme4::sleepstudy[2:4, ]))
  })
})

test_that("rq() agrees", {
  skip_if_not_installed("quantreg")
  expect_same_under_both({
    fit <- quantreg::rq(mpg ~ bs(wt, df = 5), 0.7, mtcars)
    list(coef(fit), predict(fit, data.frame(wt = 2:4)))
  })
})

test_that("gam() agrees", {
  skip_if_not_installed("mgcv")
  expect_same_under_both({
    fit <- mgcv::gam(mag ~ s(depth) + ns(stations, 4), data = quakes)
    list(coef(fit), predict(fit, quakes[1:9, ]))
  })
})

test_that("emmeans agrees", {
  skip_if_not_installed("emmeans")
  expect_same_under_both({
    fit <- lm(mpg ~ bs(hp, df = 4) + factor(am), mtcars)
    summary(emmeans::emmeans(fit, ~ am | hp, at = list(hp = c(100, 200)), data = mtcars))
  })
})

test_that("geom_smooth() agrees", {
  skip_if_not_installed("ggplot2")
  expect_same_under_both(ggplot2::layer_data(
    ggplot2::ggplot(cars, ggplot2::aes(speed, dist)) +
      ggplot2::geom_smooth(method = lm, formula = y ~ bs(x, df = 5))
  ))
})

test_that("a basis is a column as that of splines is", {
  skip_if_not_installed("dplyr")
  expect_same_under_both(data.frame(cars, b = bs(cars$speed, df = 4)))
  expect_same_under_both({
    frame <- dplyr::mutate(dplyr::as_tibble(cars), b = ns(speed, df = 3))
    rows <- dplyr::arrange(dplyr::filter(frame, dist > 50), -dist)
    list(dim(rows), as.vector(rows$b), length(format(rows)))
  })
})

test_that("glmmTMB() agrees", {
  skip_without_glmmtmb()
  expect_same_under_both({
    fit <- glmmTMB::glmmTMB(mpg ~ ns(x = hp, df = 3) + bs(wt, 4), mtcars)
    list(glmmTMB::fixef(fit)$cond, predict(fit, mtcars[1:5, ]))
  }, tolerance = 1e-4)
})

test_that("effects agrees", {
  skip_if_not_installed("effects")
  expect_same_under_both({
    fit <- lm(mpg ~ bs(hp, df = 4) + ns(wt, 2), mtcars)
    as.data.frame(effects::Effect("hp", fit, xlevels = list(hp = c(100, 200))))
  })
})

test_that("car agrees", {
  skip_if_not_installed("car")
  expect_same_under_both({
    fit <- lm(mpg ~ bs(hp, df = 4) + ns(wt, 2), mtcars)
    list(car::Anova(fit), car::vif(fit), car::Predict(fit, mtcars[1:5, ]))
  })
})

test_that("svyglm() agrees", {
  skip_if_not_installed("survey")
  expect_same_under_both({
    design <- survey::svydesign(~1, weights = ~carb, data = mtcars)
    fit <- survey::svyglm(mpg ~ bs(hp, df = 4) + ns(wt, 2), design)
    list(coef(fit), vcov(fit), predict(fit, mtcars[1:5, ]))
  })
})

test_that("lme() and gls() agree", {
  skip_if_not_installed("nlme")
  expect_same_under_both({
    new <- data.frame(age = c(9, 13))
    formula <- distance ~ ns(age, 2)
    mixed <- do.call(nlme::lme, list(formula, nlme::Orthodont, ~ 1 | Subject))
    fixed <- nlme::gls(formula, nlme::Orthodont)
    list(nlme::fixef(mixed), predict(mixed, new, level = 0), coef(fixed), predict(fixed, new))
  })
})
