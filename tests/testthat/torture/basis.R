natural <- package$ns(x, df = 3)
term <- package$term_of(natural)
term_call <- function(family, x, knots = NULL, boundary = NULL, periodic = FALSE, sparse = FALSE) {
  list("ffi_term", family, x, 6, knots, 2, 1, boundary, FALSE, 0, FALSE, periodic, sparse, TRUE, 0)
}
list(
  term_call("bs", c(a = 1L, b = 5L, c = 3L)), term_call("cspline", x, 4L, list(c(9, 0))),
  term_call("mspline", x, boundary = list(c(0, 9)), periodic = TRUE),
  list("ffi_term_of_basis", natural),
  list("ffi_term_predict", natural, NULL, 2:3, TRUE), list("ffi_term_refresh", term),
  list("ffi_term_values", term, x), list("ffi_term_spline_coef", term, x),
  list("ffi_design", rev(knots), 1:3, 4, 0:1, FALSE, FALSE),
  list("ffi_local_basis", x, knots, 3L, 0:1, "M", "left")
)
