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
  lm_term = law_case(lm(y ~ bs(x, knots = among(x, 2)) * z, rows, weights = w))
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
