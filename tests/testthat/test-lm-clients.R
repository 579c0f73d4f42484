client_pairs <- function() {
  air <- transform(airquality, Month = factor(airquality$Month))
  lapply(env = environment(), FUN = fit_both, X = alist(
    lm(log(Ozone) ~ ns(Temp, 3) + Wind + Month, air, weights = air$Day),
    lm(Ozone ~ splines::bs(Temp, df = 4) + Wind + I(2 * Wind) + Month, air, na.action = na.exclude),
    glm(Ozone ~ ns(Temp, 2) + Wind + Month + offset(log(Day)), poisson, air),
    glm(Ozone ~ Wind + Month, Gamma("log"), air)
  ))
}

test_that("emmeans gives the same means", {
  skip_if_not_installed("emmeans")
  for (pair in client_pairs()) {
    expect_same_answers(pair, alist(
      summary(emmeans::emmeans(m, "Month", type = "response")),
      summary(emmeans::emmeans(m, "Month", vcov. = function(x, ...) 2 * vcov(x, complete = FALSE)))
    ))
  }
  pair <- chunked_cars()
  rows <- transform(mtcars, cyl = factor(cyl))
  expect_same_answers(pair, alist(summary(emmeans::emmeans(m, "cyl", data = rows))))
  expect_error(emmeans::emmeans(pair$ours, "cyl"), "keeps no rows")
})

test_that("sandwich gives the same covariances", {
  skip_if_not_installed("sandwich")
  for (pair in client_pairs()) {
    expect_same_answers(pair, alist(
      sandwich::sandwich(m), sandwich::vcovHC(m), sandwich::vcovHC(m, "const"),
      sandwich::vcovCL(m, ~Day), sandwich::NeweyWest(m, 2, prewhite = FALSE)
    ))
  }
})

test_that("car tests the same hypotheses", {
  skip_if_not_installed("car")
  for (pair in client_pairs()) {
    expect_same_answers(pair, alist(
      car::linearHypothesis(m, c("Month6 = Month7", "Wind = 1"), singular.ok = TRUE),
      car::linearHypothesis(m, "Wind", test = "F", singular.ok = TRUE)
    ))
  }
  expect_same_answers(chunked_cars(), alist(car::linearHypothesis(m, "cyl6", singular.ok = TRUE)))
})

test_that("broom gives the same tables", {
  skip_if_not_installed("broom")
  by_name <- function(table) as.list(table)[sort(names(table))]
  for (pair in client_pairs()[-2]) {
    expect_same_answers(pair, ignore_attr = "names", alist(
      broom::tidy(m), broom::glance(m), by_name(broom::augment(m, se_fit = TRUE)),
      broom::augment(m, newdata = transform(airquality, Month = factor(Month)))$.fitted
    ))
  }
  pair <- fit_both(quote(lm(mpg ~ ns(hp, 2) + wt + I(2 * wt), mtcars)))
  expect_same_answers(pair, ignore_attr = "names", alist(
    broom::tidy(m, conf.int = TRUE, conf.level = 0.9),
    broom::augment(m, newdata = mtcars, interval = "confidence")
  ))
  gappy <- spline_lm(Ozone ~ Wind, airquality)
  expect_identical(is.na(broom::augment(gappy, airquality)$.resid), is.na(airquality$Ozone))
})

test_that("car's tables and sandwich's bootstrap are those of lm() and glm()", {
  skip_if_not_installed("car")
  skip_if_not_installed("sandwich")
  bootstrap <- function(model) {
    set.seed(1)
    sandwich::vcovBS(model, R = 10)
  }
  for (call in alist(
    lm(mpg ~ ns(hp, 3) + factor(cyl) + wt, mtcars),
    glm(case ~ ns(age, 2) + spontaneous, binomial, infert)
  )) {
    expect_same_answers(fit_both(call), alist(car::Anova(m), car::Anova(m, type = 3), bootstrap(m)))
  }
})

test_that("geom_smooth() draws the band of glm(), on the scale of the response", {
  skip_if_not_installed("ggplot2")
  drawn <- function(method) {
    layer <- ggplot2::geom_smooth(
      method = method, formula = y ~ ns(x, 2), method.args = list(family = binomial)
    )
    ggplot2::layer_data(ggplot2::ggplot(infert, map_columns(x = "age", y = "case")) + layer)
  }
  expect_equal(drawn(spline_glm), drawn(glm))
})

test_that("broom's tables of a curve or a surface are those of the same lm()", {
  skip_if_not_installed("broom")
  plane <- Ozone ~ Wind * Temp
  on_new <- function(m) broom::augment(m, newdata = airquality[1:4, ])
  for (pair in list(
    list(spline_fit(Ozone ~ Wind, airquality, df = 4), lm(Ozone ~ poly(Wind, 3), airquality)),
    list(surface_fit(plane, airquality, degree = 1), lm(plane, airquality))
  )) {
    for (table in c(broom::glance, broom::augment, on_new)) {
      tables <- lapply(pair, table)
      shared <- intersect(names(tables[[1]]), names(tables[[2]]))
      expect_gt(length(shared), 5)
      expect_equal(tables[[1]][shared], tables[[2]][shared], ignore_attr = TRUE)
    }
    expect_equal(broom::tidy(pair[[1]])$std.error, sqrt(diag(vcov(pair[[1]]))))
  }
})
