test_that("an unpenalised fit reports what lm() does", {
  set.seed(1)
  hills <- scattered_hills(200)
  hills$w[1:3] <- 0
  hills$z[5] <- NA
  fit <- surface_fit(z ~ x + y, hills, lambda = 0, weights = w, na.action = na.exclude)
  model <- lm(z ~ poly(x, 3) * poly(y, 3), hills, weights = w, na.action = na.exclude)
  same <- function(ours, theirs) {
    expect_equal(ours, theirs, tolerance = 1e-9, ignore_attr = TRUE)
  }
  for (method in c(fitted, residuals, deviance, nobs, df.residual, sigma, weights, AIC, BIC)) {
    same(method(fit), method(model))
  }
  same(residuals(fit, "pearson"), residuals(model, "pearson"))
  same(hatvalues(fit)[-2], hatvalues(update(model, na.action = na.omit)))
  same(summary(fit)$r.squared, summary(model)$r.squared)
  same(anova(fit)$`F value`[1], summary(model)$fstatistic[[1]])
  plane <- update(model, z ~ x + y)
  same(anova(fit, plane)$`Pr(>F)`, anova(model, plane)$`Pr(>F)`)
  new <- data.frame(x = c(0.5, 1, NA), y = 0:2)
  for (interval in c("none", "confidence", "prediction")) {
    ours <- predict(fit, new, se.fit = TRUE, interval = interval, weights = 2, level = 0.9)
    same(ours, predict(model, new, se.fit = TRUE, interval = interval, weights = 2, level = 0.9))
  }
  expect_warning(predict(fit, new, interval = "prediction"), "weight 1")
  expect_identical(formula(fit), z ~ x + y)
})

test_that("a penalised fit has the Bayesian covariance", {
  set.seed(2)
  hills <- scattered_hills(300)
  x <- runif(20, 0.1, 1.9)
  y <- runif(20, -2.5, 4.5)
  cases <- list(
    list(df = c(9, 6)), list(df = c(6, 9), period = c(2, NA)), list(df = 7, lambda = 1e6),
    list(df = 12, lambda = 1e-12)
  )
  for (case in cases) {
    # The last has so small a penalty that it swings, and warns of that.
    fit <- outcome_of(do.call(surface_fit, c(list(hills, weights = hills$w), case)))$value
    dense <- dense_surface(fit)
    expect_close(vcov(fit) / max(vcov(fit)), dense$inverse / max(dense$inverse), 1e-8)
    expect_close(hatvalues(fit), dense$hat, 1e-8)
    errors <- dense$sigma * sqrt(diag(dense$inverse))
    expect_close(unname(summary(fit)$coefficients[, 2]), errors, 1e-8)
    expect_close(diff(c(confint(fit, "B2.1"))), 2 * qt(0.975, 300 - dense$edf) * errors[2], 1e-8)
    for (deriv in list(c(0, 0), c(1, 0), c(2, 2))) {
      ours <- predict(fit, x, y, deriv = deriv, se.fit = TRUE)$se.fit
      expect_close(ours / dense$errors(dense$design(x, y, deriv)), rep(1, 20), 1e-7)
    }
  }
  mesh <- predict(fit, x[1:3], y[1:2], grid = TRUE, interval = "confidence")
  flat <- predict(fit, rep(x[1:3], 2), rep(y[1:2], each = 3), interval = "confidence")
  expect_close(mesh$upr, matrix(flat[, "upr"], 3))
})

test_that("standard errors beyond the domain are those of the continued surface", {
  set.seed(3)
  fit <- surface_fit(scattered_hills(200), df = c(6, 5))
  x <- c(-1, 1, 3, 3, 1, NA)
  y <- c(0, 9, -7, 1, 1, 1)
  unit <- function(j) bspline_surface(fit$knots, replace(0 * coef(fit), j, 1))
  covariance <- dense_surface(fit)$inverse * sigma(fit)^2
  for (outside in c("linear", "constant", "extrapolate", "na")) {
    for (deriv in list(c(0, 0), c(1, 0), c(1, 1), c(0, 2))) {
      rows <- sapply(1:30, function(j) predict(unit(j), x, y, deriv = deriv, outside = outside))
      ours <- predict(fit, x, y, deriv = deriv, outside = outside, se.fit = TRUE)
      expect_equal(ours$se.fit, sqrt(rowSums(rows %*% covariance * rows)), tolerance = 1e-9)
    }
  }
  errors_at <- function(x, outside) predict(fit, x, 1, outside = outside, se.fit = TRUE)$se.fit
  expect_identical(errors_at(Inf, "constant"), errors_at(max(fit$data$x), "error"))
  expect_identical(errors_at(Inf, "na"), NA_real_)
  expect_cause(predict(fit, 3, 1, se.fit = TRUE), "outside")
})

test_that("newdata is transformed, matched by name and extrapolated with a warning", {
  fit <- surface_fit(Volume ~ log(Girth) + Height, trees, df = 5)
  expected <- predict(fit, log(12), 75)
  for (new in list(data.frame(Height = 75, Girth = 12), cbind(Height = 75, Girth = 12))) {
    expect_identical(predict(fit, new), expected)
    expect_identical(predict(fit, newdata = new), expected)
  }
  expect_identical(predict(fit, list(x = log(12), y = 75)), expected)
  expect_identical(dim(predict(fit, list(Girth = 10:12, Height = 70:71), grid = TRUE)), 3:2)
  expect_warning(predict(fit, data.frame(Girth = 12, Height = 99)), "`Height` outside")
  expect_warning(predict(fit, data.frame(Girth = 12, Height = 75), deriv = 1:0), "chain rule")
  expect_cause(predict(fit, data.frame(Girth = 12)), "argument", "Height")
  expect_cause(predict(fit, 1, 2, newdata = trees), "argument", "not both")
})

test_that("a fit is a surface, and prints and plots with its data", {
  fit <- surface_fit(mag ~ long + lat, quakes, df = 6)
  bare <- bspline_surface(fit$knots, coef(fit))
  expect_identical(surface_integral(fit), surface_integral(bare))
  expect_identical(as.data.frame(fit, n = 3), as.data.frame(bare, n = 3))
  expect_output(print(summary(fit)), "mag ~ long \\+ lat.*1000 rows.*along lat.*R-squared")
  skip_if_not_installed("ggplot2")
  layers <- ggplot2::ggplot_build(ggplot2::autoplot(fit, n = 11))$data
  expect_identical(layers[[length(layers)]]$x, quakes$long)
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  grDevices::dev.control("enable")
  plot(fit, xlab = "East", n = 11)
  drawn <- grDevices::recordPlot()[[1]]
  expect_identical(drawn[[length(drawn)]][[2]][[2]]$y, quakes$lat)
})

test_that("a fit through its data has no standard errors", {
  fit <- surface_fit(volcano[1:4, 1:4], lambda = 0)
  expect_warning(errors <- predict(fit, 0.5, 0.5, se.fit = TRUE)$se.fit, "passes through")
  expect_identical(errors, NA_real_)
})

test_that("names say which axis a setting or a derivative is for", {
  fit <- function(...) surface_fit(Ozone ~ Wind + Month, airquality, ...)
  named <- fit(df = c(Month = 4, Wind = 6), lambda = c(y = 2, x = 1), period = c(Month = 12))
  placed <- fit(df = c(6, 4), lambda = 1:2, period = c(NA, 12))
  expect_identical(coef(named), coef(placed))
  expect_identical(knots(fit(knots = list(Month = 7.5), degree = c(Wind = 2)))$y, 7.5)
  expect_cause(fit(df = c(Mnth = 4, Wind = 6)), "argument", "Month")
  expect_cause(fit(lambda = c(Wind = 1)), "argument", "lambda")
  swapped <- stats::setNames(trees, c("y", "x", "z"))
  expect_cause(surface_fit(z ~ y + x, swapped, df = c(x = 4, y = 5)), "argument", "ambiguous")

  plane <- surface_fit(I(2 * Wind + 5 * Temp) ~ Wind + Temp, airquality)
  for (deriv in list(c(Temp = 1), c(Temp = 1, Wind = 0), c(y = 1, x = 0))) {
    expect_close(predict(plane, 10, 70, deriv = deriv), 5, 1e-9)
  }
  exact <- surface_interp(1:4, 1:4, outer(2 * 1:4, 5 * 1:4, `+`))
  expect_close(predict(exact, 2, 2, deriv = c(y = 1, x = 0)), 5)
})

test_that("incomplete points and influential rows are as in lm()", {
  fit <- surface_fit(Volume ~ Girth + Height, trees, degree = 1, lambda = 0)
  model <- lm(Volume ~ Girth * Height, trees)
  new <- data.frame(Girth = c(10, NA, 12), Height = 70)
  expect_close(
    predict(fit, new, na.action = na.omit), unname(predict(model, new, na.action = na.omit)), 1e-10
  )
  expect_close(rstandard(fit), unname(rstandard(model)), 1e-10)
  expect_close(rstudent(fit), unname(rstudent(model)), 1e-10)
  expect_close(cooks.distance(fit), unname(cooks.distance(model)), 1e-10)
})

test_that("a surface has a curve's matrix and terms", {
  fit <- surface_fit(Volume ~ Girth + Height, trees, degree = 1)
  expect_close(model.matrix(fit) %*% c(coef(fit)), fitted(fit))
  columns <- model.matrix(~ Girth * Height, trees)[, -1]
  expected <- predict(lm(trees$Volume ~ columns), type = "terms", se.fit = TRUE)
  found <- predict(fit, type = "terms", se.fit = TRUE)
  expect_close(found$fit, expected$fit)
  expect_close(found$se.fit, expected$se.fit, 1e-11)
})
