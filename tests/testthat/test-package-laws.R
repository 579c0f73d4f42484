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
  additive_quasi = law_case(spline_gam(y ~ bs(x) + bs(z), quasipoisson, rows, w))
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
