axis <- list(degree = 1L, solved_on = c(1, 1, 8, 8), x = c(1, 8), places = 2:1)
tied <- list(degree = 2L, solved_on = c(1, 1, 1, 8, 8, 8), x = c(1, 1, 8), places = 1:3)
wrapped <- package$periodic_system(list(x = c(1, 2, 4), name = "x"), 3L, 6)
along <- list(list(knots, 3L, 0L, "linear", 2 * x), list(knots, 3L, 1L, "na", x))
list(
  list("ffi_grid_interp", list(axis, wrapped, axis), 1:12, c(2L, 3L, 2L)),
  list("ffi_grid_interp", list(tied, axis), matrix(1, 3, 2), 3:2),
  list("ffi_grid_evaluate", along, diag(5), TRUE)
)
