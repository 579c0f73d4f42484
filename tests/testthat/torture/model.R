model <- package$spline_lm(x ~ package$bs(x, degree = 1) * g, list(x = x, g = x > 4))
design <- package$model_design(model$layout, model$frame)
rows <- list(distribution = "poisson", link = "log", y = x, prior = x)
list(
  list("ffi_term_outline", "ns", .Date(x), 3, NULL, 3, FALSE, NULL, FALSE, 1, 0, 0, 0, 0, TRUE),
  list("ffi_model_pass", design, rows, 1:4 / 4, x / 9, NULL, "gram"),
  list("ffi_model_working", rows, x, c(1L, 0L, 1L)), list("ffi_model_reduce", design, x, x),
  list("ffi_block_roots", cbind(diag(2), diag(2)), c(0, 1)),
  list("ffi_times_blocks", matrix(1, 3, 4), cbind(diag(2), diag(2)), TRUE)
)
