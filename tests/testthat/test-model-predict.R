test_that("random models predict as lm() and glm() do", {
  set.seed(12)
  for (trial in model_trials(10)) {
    rows <- model_rows(300)
    new <- model_rows(25)
    new$a[2] <- new$g[3] <- new$text[4] <- new$flag[5] <- new$stamp[6] <- new$exposure[7] <- NA
    pair <- random_pair()
    expect_same_answers(pair, alist(
      predict(m), predict(m, new), predict(m, new[1, ], type = "response"),
      predict(m, new, type = "terms")
    ))
    # glm() warns of zero weights whenever it estimates a dispersion.
    expect_same_answers(pair, lapply(alist(
      predict(m, se.fit = TRUE), predict(m, new, type = "response", se.fit = TRUE),
      predict(m, new, type = "terms", se.fit = TRUE), predict(m, type = "terms", se.fit = TRUE)
    ), function(code) call("suppressWarnings", code)))
    if (!inherits(pair$theirs, "glm")) {
      expect_same_answers(pair, alist(
        predict(m, new, interval = "confidence", level = 0.8), predict(m, interval = "prediction"),
        predict(m, new, interval = "prediction", se.fit = TRUE)
      ))
    }
  }
})

test_that("predict() takes the other arguments of lm()'s method", {
  new <- airquality[1:8, ]
  pair <- fit_both(quote(lm(Ozone ~ ns(Solar.R, 3) + poly(Wind, 2), airquality, weights = Day)))
  expect_same_answers(pair, alist(
    predict(m, new, interval = "prediction", weights = ~Day), predict(m, as.list(new)),
    predict(m, new, interval = "prediction", pred.var = 1:8, scale = 3, df = 7, se.fit = TRUE),
    predict(m, new, na.action = na.omit), predict(m, new, na.action = na.exclude),
    predict(m, new, type = "terms", terms = 2), predict(m, new, type = "terms", interval = "conf"),
    predict(m, new, type = "terms", terms = "ns(Solar.R, 3)", se.fit = TRUE)
  ))
  expect_length(predict(spline_lm(Ozone ~ bs(Wind), airquality), new[0, ], interval = "conf"), 0)
  expect_identical(predict(pair$ours, data.frame(Solar.R = NA, Wind = 5)), c(`1` = NA_real_))
})

test_that("a glm's interval is Wald's, on the scale of the link", {
  pair <- fit_both(quote(glm(mpg ~ ns(hp, 2), Gamma, mtcars)))
  link <- predict(pair$theirs, mtcars, se.fit = TRUE)
  expected <- 1 / (link$fit + outer(link$se.fit, c(fit = 0, lwr = 1, upr = -1) * qnorm(0.95)))
  expect_equal(predict(pair$ours, mtcars, "response", interval = "conf", level = 0.9), expected)
})

test_that("a fit to chunks predicts as lm() does", {
  new <- transform(mtcars, cyl = factor(cyl))
  expect_same_answers(chunked_cars(), alist(
    predict(m, new, interval = "prediction"), predict(m, new, type = "terms", se.fit = TRUE)
  ))
})

test_that("new data that do not suit the model are refused", {
  fit <- spline_lm(mpg ~ bs(hp) + factor(cyl) + wt, mtcars)
  expect_cause(predict(fit, data.frame(hp = 99, cyl = 5, wt = 3)), "argument", "new level")
  expect_cause(predict(fit, data.frame(hp = 99, cyl = 4)), "argument", "'wt' not found")
  expect_cause(predict(fit, data.frame(hp = 99, cyl = 4, wt = "3")), "argument", "fitted with type")
  expect_cause(predict(fit, data.frame(hp = 99, cyl = 4, wt = Inf)), "nonfinite", "`wt`")
  expect_cause(predict(fit, new_data = mtcars), "argument", "`new_data`")
  expect_warning(predict(fit, data.frame(hp = 9, cyl = 4, wt = 3)), "beyond boundary knots")
  expect_warning(predict(spline_lm(cars$dist ~ bs(cars$speed)), mtcars), "'newdata' had 32 rows")
})

test_that("an aliased model doubts the rows that lm() doubts", {
  twice <- transform(mtcars, wt2 = 2 * wt)
  new <- data.frame(hp = 110, wt = c(3, 3, NA, 3), wt2 = c(6, 1, 2, 6 + 1e-7))
  pair <- fit_both(quote(lm(mpg ~ ns(hp, 3) + wt + wt2, twice)))
  expect_same_answers(pair, alist(predict(m, new), predict(m, new[1, ], interval = "confidence")))
  expect_identical(unname(is.na(predict(pair$ours, new, rankdeficient = "NA"))), 1:4 %in% 2:3)
  for (policy in c("warnif", "simple", "non-estim", "NA", "NAwarn")[getRversion() >= "4.3.0"]) {
    expect_same_answers(pair, alist(
      predict(m, new, rankdeficient = policy), predict(m, new, rankdeficient = policy, tol = 1e-10)
    ))
  }
})

test_that("columns are found however their numbers would deparse now", {
  formula <- mpg ~ factor(wt > 3.0001) + log(wt + 0.0001) + bs(hp + 0.0001, df = 4)
  pair <- fit_both(call("lm", formula, quote(mtcars)))
  answers <- function(m) {
    list(
      predict(m, mtcars), model.matrix(m), as_bspline(m)$coef,
      add1(m, "qsec")$RSS, drop1(m, ~ log(wt + 0.0001))$RSS
    )
  }
  expected <- answers(pair$theirs)
  expect_equal(with_options(list(scipen = 999), answers(pair$ours)), expected)
  expect_equal(with_options(list(scipen = 999), as_bspline(pair$theirs)$coef), expected[[3]])
})
