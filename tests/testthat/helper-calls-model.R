good_model_calls <- function(call, objects, x, y) {
  rows <- data.frame(x = x, y = y, g = factor(x > 5))
  formula <- y ~ ns(x, knots = 6, Boundary.knots = c(0, 12)) + g
  chunk <- spline_chunk(formula, rows)
  common <- list(data = rows, subset = 1:8, weights = y, na.action = na.omit, offset = x / 10)
  parts <- list(model = TRUE, x = FALSE, y = TRUE, singular.ok = TRUE)
  list(
    call("spline_lm", list(formula = formula, contrasts = NULL), common),
    call("spline_lm", list(formula, data = rows, method = "qr", qr = TRUE, tol = 1e-7), parts),
    call("spline_glm", list(formula, data = rows, method = "glm.fit"), parts),
    call(
      "spline_glm", list(formula = formula, family = poisson, start = c(1, 0, 0, 0)), common,
      list(control = list(maxit = 30))
    ),
    call("spline_chunk", list(formula, data = rows, weights = y)),
    call("merge", list(chunk, y = chunk)), call("spline_lm", list(chunk)),
    call("print", list(chunk)), call("print", list(spline_parts(list(rows)))),
    call(
      "spline_parts",
      list(list(rows), read = identity, cluster = NULL, keep = TRUE, progress = FALSE)
    ),
    call(
      "spline_glm",
      list(y ~ ns(x, 2), poisson, data = spline_parts(split(rows, 1:2)), weights = quote(x))
    )
  )
}

good_gam_calls <- function(call, objects, x, y) {
  rows <- data.frame(x = x, y = y)
  formula <- y ~ ns(x, knots = 6, Boundary.knots = c(0, 12))
  fit <- spline_gam(formula, data = rows)
  settings <- list(lambda = 1, control = list(), contrasts = NULL, weights = y, offset = x / 10)
  list(
    call("spline_gam", list(formula, family = poisson, data = rows), settings),
    call("spline_gam", list(y ~ bs(x) + (1 | x > 3), "nb", rows), list(
      shape = c(x = "increasing"), select = TRUE, pool = FALSE
    )),
    call("spline_gam", list(spline_chunk(formula, rows), lambda = "reml")),
    call("predict", list(fit, newdata = rows, type = "link")), call("summary", list(fit)),
    call("print", list(fit, digits = 3)), call("anova", list(fit, fit, test = "F")),
    call("hatvalues", list(fit)), call("logLik", list(fit))
  )
}
