good_grid_calls <- function(call, objects, x, y) {
  axes <- list(a = x, b = 1:3, c = 1:2)
  values <- y %o% 1:3 %o% 2:1
  g <- grid_interp(axes, values, period = c(b = 4))
  list(
    call("grid_interp", list(axes = axes, values = values, degree = 3:1, period = c(12, NA, NA))),
    call("grid_interp", list(axes = expand.grid(1:2, 1:4), values = y)),
    call("grid_interp", list(axes = x, values = y, period = 12)),
    call("grid_interp", list(axes = values)),
    call("predict", list(g, x = cbind(2:3, 9, 1), grid = FALSE, deriv = 0:2, outside = "linear")),
    call("predict", list(g, x = axes, grid = TRUE)),
    call("grid_integral", list(g, lower = c(2, 0, 1), upper = c(a = 3))),
    call("deriv", list(g, order = c(1, 0, 0))), call("print", list(g))
  )
}
