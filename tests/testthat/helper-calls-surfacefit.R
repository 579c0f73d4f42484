good_surface_fit_calls <- function(call, objects, x, y) {
  z <- c(3, 1, 4, 1, 5, 9, 2, 6)
  fit <- surface_fit(z ~ x + y, df = 4, lambda = 1, weights = y)
  list(
    call("surface_fit", list(x = x, y = y, z = z, df = 4:5, weights = y, lambda = 1, degree = 3)),
    call("surface_fit", list(x = x, y = x, z = outer(y, z), knots = list(x = 5), period = 12)),
    call("surface_fit", list(x = trees, formula = Volume ~ Girth + Height, df = 4, lambda = "gcv")),
    call(
      "predict", list(fit, x = 2:3, y = 3, grid = TRUE, deriv = 0:1, outside = "linear"),
      list(se.fit = TRUE)
    ),
    call(
      "predict", list(fit, newdata = data.frame(x = 3, y = 4), interval = "prediction"),
      list(level = 0.9, weights = 2, scale = 2, df = 9, type = "link", na.action = na.omit)
    ),
    call("residuals", list(fit, type = "pearson")), call("confint", list(fit, parm = 2)),
    call("vcov", list(fit)), call("hatvalues", list(fit)), call("summary", list(fit)),
    call("anova", list(fit, test = "F")), call("print", list(fit))
  )
}
