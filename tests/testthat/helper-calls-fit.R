good_fit_calls <- function(call, objects, x, y) {
  ends <- c(0, 12)
  at <- list(x = c(2, 3), deriv = 1, side = "left", outside = "extrapolate")
  fit <- list(x = x, y = y, df = 5, knots = NULL, degree = 3, weights = y, Boundary.knots = ends)
  models <- c("fitted", "residuals", "vcov", "logLik", "summary", "print", "sigma", "weights")
  several <- spline_fit(x, cbind(y, rev(y)), lambda = 1)
  c(
    list(
      call("spline_fit", list(x = x, y = cbind(y, rev(y)), weights = y, lambda = "reml")),
      call("spline_smooth", list(x = x, y = cbind(y, rev(y)), s = 5, periodic = TRUE), fit[7]),
      call("spline_fit", list(spline_chunk(x, cbind(y, rev(y)), 5, ends))),
      call("predict", list(several, x = 20, outside = "linear", interval = "prediction")),
      call("summary", list(several)), call("vcov", list(several)), call("anova", list(several)),
      call("rstandard", list(several, type = "predictive")),
      call("cooks.distance", list(objects$fit)), call("model.matrix", list(objects$fit)),
      call("spline_fit", fit, list(periodic = TRUE, lambda = 0)),
      call("spline_fit", fit, list(lambda = 1, shape = "convex", constraints = NULL)),
      call("spline_fit", list(x = x, y = y, lambda = "gcv", df = 5)),
      call("spline_fit", list(x = x, y = y, lambda = "reml")),
      call("spline_fit", list(x = x, y = y, edf = 4, period = 12)),
      call("spline_smooth", list(y ~ x, data = data.frame(x = x, y = y), s = 5, period = 12)),
      call("spline_interp", list(y ~ x, data = data.frame(x = x, y = y), period = 12)),
      call("spline_fit", list(objects$chunk, edf = 3)),
      call("spline_fit", list(y ~ x, data = data.frame(x, y), weights = y, subset = 1:8, df = 4)),
      call("spline_smooth", list(x = x, y = y, s = 5, weights = y, degree = 3)),
      call("spline_chunk", fit[-3]), call("merge", list(objects$chunk, y = objects$chunk)),
      call("spline_fit", list(objects$chunk, lambda = 1)), call("print", list(objects$chunk)),
      call(
        "predict", list(objects$fit), at[-2],
        list(se.fit = TRUE, interval = "prediction", level = 0.9, weights = 1)
      ),
      call("confint", list(objects$fit, parm = 1:2, level = 0.9)),
      call("predict", list(objects$fit, newdata = data.frame(x = 3)))
    ),
    lapply(models, function(name) call(name, list(objects$fit)))
  )
}
