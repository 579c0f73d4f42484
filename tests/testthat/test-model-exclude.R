test_that("`exclude` leaves out centred contributions, and lpmatrix gives the same", {
  rows <- transform(quakes[1:400, ], id = factor(seq_len(400) %% 70))
  for (fit in list(
    spline_lm(stations ~ ns(mag, 3) + depth, rows),
    spline_lm(stations ~ ns(mag, 3) + depth + id, rows),
    spline_gam(stations ~ bs(mag) * bs(depth) + lat, quasipoisson, rows)
  )) {
    parts <- predict(fit, rows, type = "terms")
    expected <- predict(fit, rows) - rowSums(parts[, grep("depth", colnames(parts)), drop = FALSE])
    left <- predict(fit, rows[names(rows) != "depth"], exclude = "depth", se.fit = TRUE)
    expect_close(left$fit, expected, 1e-9)
    columns <- predict(fit, rows, type = "lpmatrix", exclude = "depth")
    expect_close(columns %*% coef(fit), expected, 1e-9)
    expect_close(left$se.fit, sqrt(rowSums(columns %*% vcov(fit) * columns)), 1e-8)
    expect_close(predict(fit, rows, type = "lpmatrix"), model.matrix(fit), 1e-12)
    expect_cause(predict(fit, rows, exclude = "deep"), "argument", "no term or variable")
  }
})
