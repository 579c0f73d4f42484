# Every fitter obeys the laws, with each of its features. A new feature adds a row here.

law_cases <- list(
  curve = law_case(spline_fit(y ~ x, rows, weights = w, df = 6)),
  reml_curve = law_case(spline_fit(y ~ x, rows, weights = w, lambda = "reml")),
  gcv_curve = law_case(spline_fit(y ~ x, rows, weights = w, df = 12, lambda = "gcv")),
  edf_curve = law_case(spline_fit(y ~ x, rows, weights = w, edf = 5)),
  smooth = law_case(
    spline_smooth(
      y ~ x, rows,
      weights = w, s = 0.98 * deviance(spline_fit(y ~ x, rows, weights = w, df = 4))
    ),
    except = c(sign = "A knot goes on a point, and of two middle ones it takes the right one.")
  ),
  surface = law_case(surface_fit(y ~ x + z, rows, weights = w), ends = 0.01),
  flat_surface = law_case(surface_fit(y ~ x + z, rows, weights = w, degree = 1, lambda = 0)),
  linear = law_case(spline_lm(y ~ bs(x, knots = among(x, 2)) + z + g, rows, weights = w)),
  linear_product = law_case(spline_lm(y ~ ns(x, knots = among(x, 1)) * g + z, rows, weights = w)),
  wide_linear = law_case(spline_lm(y ~ ns(x, knots = among(x, 2)) + z + id, rows, weights = w)),
  logistic = law_case(spline_glm(event ~ ns(x, knots = among(x, 1)) + z, binomial, rows, 2 * w)),
  gamma = law_case(spline_glm(y ~ ns(x, knots = among(x, 2)) + z + g, Gamma("log"), rows, w)),
  wide_counts = law_case(spline_glm(count ~ ns(x, knots = among(x, 1)) + id, poisson, rows, w)),
  lm_term = law_case(lm(y ~ bs(x, knots = among(x, 2)) * z, rows, weights = w)),
  additive = law_case(spline_gam(y ~ bs(x) + ns(z) + g, data = rows, weights = w), ends = 0.01),
  seasons = law_case(
    spline_gam(y ~ bs(x, period = 1.25 * diff(range(as.double(x)))) + z, data = rows, weights = w),
    except = c(sign = "The period starts at the least `x`, and the knots with it."), ends = 0.01
  ),
  no_intercept = law_case(spline_gam(y ~ 0 + g + bs(x) + z, data = rows, weights = w), ends = 0.01),
  wide_additive = law_case(spline_gam(y ~ bs(x) + z + id, data = rows, weights = w), ends = 0.01),
  product = law_case(spline_gam(y ~ bs(x) * bs(z), data = rows, weights = w), ends = 0.01),
  varying_slope = law_case(spline_gam(y ~ bs(x) * z, data = rows, weights = w), ends = 0.01),
  by_level = law_case(spline_gam(y ~ g + bs(x):g, data = rows, weights = w), ends = 0.01),
  by_difference = law_case(
    spline_gam(y ~ bs(x) * g, data = rows, weights = w),
    except = c(level_order = "The penalty is on the differences from the first level."), ends = 0.01
  ),
  additive_logistic = law_case(spline_gam(event ~ bs(x) + bs(z), binomial, rows, 2 * w)),
  additive_counts = law_case(spline_gam(count ~ bs(x) + bs(z) + id, poisson, rows, w)),
  additive_gamma = law_case(spline_gam(y ~ bs(x) + bs(z), Gamma("log"), rows, w)),
  additive_inverse = law_case(spline_gam(y ~ bs(x) + z, Gamma(), rows, w)),
  additive_log = law_case(spline_gam(y ~ bs(x) + bs(z), gaussian("log"), rows, w)),
  additive_in_r = law_case(spline_gam(y ~ bs(x) + g, inverse.gaussian("log"), rows, w)),
  additive_quasi = law_case(spline_gam(y ~ bs(x) + bs(z), quasipoisson, rows, w)),
  random_intercepts = law_case(
    spline_gam(y ~ bs(x) + z + (1 | id) + (1 | g), data = rows, weights = w), ends = 0.01
  ),
  group_curves = law_case(
    spline_gam(y ~ bs(x) + z + (bs(x) | g), data = rows, weights = w), ends = 0.01
  ),
  random_slopes = law_case(
    spline_gam(y ~ bs(x) + id + (0 + z | g), data = rows, weights = w),
    except = c(origin = "As in lme4, an independent slope is about the origin."), ends = 0.01
  ),
  random_counts = law_case(
    spline_gam(count ~ bs(x) + (1 | id), poisson, rows, w), ends = 0.01
  ),
  counts = law_case(spline_glm(count ~ ns(x, knots = among(x, 1)) + z, "nb", rows, w)),
  additive_nb = law_case(spline_gam(count ~ bs(x) + (1 | g), "nb", rows, w), ends = 0.01),
  shaped = law_case(
    spline_gam(y ~ bs(x) + bs(z), Gamma("log"), rows, w, shape = c(x = "convex")), ends = 0.01
  ),
  selected = law_case(
    spline_gam(y ~ bs(x) + bs(z), data = rows, weights = w, select = TRUE), ends = 0.01
  ),
  unpooled = law_case(
    spline_gam(y ~ g + bs(x):g, data = rows, weights = w, pool = FALSE), ends = 0.01
  )
)

for (name in names(law_cases)) {
  test_that(paste("the laws hold for", name), {
    sets <- law_data()
    for (set in names(sets)) {
      broken <- broken_laws(law_cases[[name]], sets[[set]])
      expect(length(broken) == 0L, paste(set, broken, collapse = "\n"))
    }
  })
}

# One question has one answer.

test_that("a contrast has one error, from vcov(), predict(), as_bspline() and the plot", {
  rows <- law_data()$airquality
  for (case in law_cases[c("linear", "gamma", "additive", "wide_additive", "additive_counts")]) {
    fit <- fit_case(case, rows)
    own <- fit$assign == 1
    columns <- model.matrix(fit)
    error_of <- function(x) sqrt(rowSums(x %*% vcov(fit)[colnames(x), colnames(x)] * x))
    expect_close(predict(fit, rows, se.fit = TRUE)$se.fit, error_of(columns), 1e-8)
    contrasts <- sweep(columns[, own], 2, columns[1, own])
    expect_close(
      predict(law_curve(fit, rows), rows$x, se.fit = TRUE)$se.fit, error_of(contrasts), 1e-8
    )
    weights <- if (inherits(fit, "spline_gam")) rows$w else 1 + 0 * rows$w
    centred <- error_of(sweep(columns[, own], 2, colSums(columns[, own] * weights) / sum(weights)))
    expect_close(predict(fit, type = "terms", se.fit = TRUE)$se.fit[, 1], centred, 1e-8)
    reach <- qt(0.975, if (family(fit)$family == "poisson") Inf else df.residual(fit))
    band <- drawn_band(drawn(plot(fit, terms = "x")))
    expect_close(band$margin[1], reach * centred[which.min(rows$x)], 1e-8)
  }
})

test_that("without a penalty an additive model is the glm()", {
  rows <- law_data()$quakes
  exact <- list(epsilon = 1e-15)
  for (family in list(gaussian(), poisson(), Gamma("log"), quasipoisson("sqrt"))) {
    formula <- y ~ bs(x, df = 4) * ns(z, 2) + g + offset(log(w))
    fits <- list(
      spline_gam(formula, family, rows, lambda = 0, control = exact),
      glm(formula, family, rows, control = exact)
    )
    results <- lapply(fits, function(fit) {
      list(
        coef(fit), vcov(fit), AIC(fit), residuals(fit, "deviance"), residuals(fit, "pearson"),
        hatvalues(fit)
      )
    })
    for (k in 1:6) expect_close(results[[1]][[k]], results[[2]][[k]], 1e-6)
  }
})

test_that("with one Gaussian term it is the spline_fit()", {
  for (rows in law_data()[1:2]) {
    knots <- among(rows$x, 9)
    curve <- spline_fit(y ~ x, rows, weights = w, knots = knots, lambda = "reml")
    model <- spline_gam(y ~ bs(x, knots = knots), data = rows, weights = w)
    results <- Map(list(curve, model), list(curve, as_bspline(model)), f = function(fit, s) {
      list(
        fitted(fit), AIC(fit),
        predict(fit, newdata = rows, se.fit = TRUE, unconditional = TRUE)$se.fit,
        summary(s)$tests[1:2], predict(s, knots, deriv = 1, interval = "simultaneous")
      )
    })
    for (k in 1:5) expect_close(results[[1]][[k]], results[[2]][[k]], 2e-3)
  }
})

test_that("chunks of the rows give the model of all of them", {
  rows <- law_data()$quakes
  sides <- c(
    "ns(x, knots = 45:52 / 10, Boundary.knots = c(4, 6.5)) * z",
    "0 + g + bs(x, knots = 5, Boundary.knots = c(4, 6.5)):g",
    "z + bs(x, knots = c(4.5, 5), Boundary.knots = c(4, 6.5)):z"
  )
  for (formula in lapply(sides, reformulate, "y")) {
    chunks <- lapply(split(rows, 1:3), function(part) spline_chunk(formula, part, weights = w))
    fits <- list(spline_gam(Reduce(merge, chunks)), spline_gam(formula, data = rows, weights = w))
    answers <- lapply(fits, law_answers, rows)
    expect_lt(max(answer_gaps(answers[[1]], answers[[2]])), 1e-5)
    expect_close(summary(fits[[1]])$centred, summary(fits[[2]])$centred, 1e-6)
    expect_close(predict(fits[[1]], rows, "terms"), predict(fits[[2]], rows, "terms"), 1e-6)
  }
})
