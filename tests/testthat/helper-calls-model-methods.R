good_model_method_calls <- function(call, objects, x, y) {
  rows <- data.frame(x = x, y = y, z = rev(y)^2)
  linear <- spline_lm(y ~ ns(x, 2), rows)
  general <- spline_glm(y ~ ns(x, 2), poisson, rows)
  aliased <- spline_lm(y ~ x + I(2 * x), rows)
  new <- list(newdata = data.frame(x = 3:4), se.fit = TRUE, level = 0.9, na.action = na.omit)
  list(
    call("predict", list(linear, interval = "prediction", pred.var = 2), new),
    call("predict", list(linear, interval = "confidence", scale = 2, df = 9)),
    call("predict", list(general, type = "terms", terms = 1, dispersion = 2), new),
    call("predict", list(linear, deriv = 1), new), call("model.matrix", list(linear), new[1]),
    call("confint", list(linear, parm = 2, level = 0.9)),
    call("vcov", list(general, complete = FALSE)), call("logLik", list(linear, REML = TRUE)),
    call("predict", list(aliased, rankdeficient = "NA", tol = 1e-5), new),
    call("summary", list(linear, dispersion = NULL, correlation = TRUE, symbolic.cor = FALSE)),
    call("anova", list(general, general, test = "Rao", dispersion = NULL)),
    call("drop1", list(general, scope = ~., test = "LRT")),
    call("add1", list(linear, scope = "z", test = "F")),
    call("predict", list(aliased, type = "lpmatrix", exclude = "I(2 * x)"), new[1]),
    call("as_bspline", list(linear, term = "x", intercept = TRUE))
  )
}
