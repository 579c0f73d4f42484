good_fit_method_calls <- function(call, objects, x, y) {
  fit <- spline_fit(y ~ x, df = 5, weights = y)
  new <- data.frame(x = 3:4)
  list(
    call("spline_fit", list(data.frame(x, y), formula = y ~ x, na.action = na.omit, df = 4)),
    call("coef", list(fit, complete = FALSE)), call("vcov", list(fit, complete = FALSE)),
    call("residuals", list(fit, type = "partial")), call("hatvalues", list(fit)),
    call("anova", list(fit)),
    call("anova", list(spline_fit(y ~ x, weights = y, df = 4), fit, scale = 0, test = "F")),
    call("predict", list(fit, newdata = new, type = "terms", terms = 1, se.fit = TRUE)),
    call(
      "predict", list(fit, new, interval = "prediction", pred.var = 2),
      list(scale = 2, df = 9, na.action = na.omit)
    )
  )
}
