test_that("a term's modes make its penalty and its mass diagonal", {
  x <- faithful$eruptions
  tied <- c(rep(2, 40), mtcars$wt)
  bases <- list(
    bs(x, df = 9), ns(x, df = 6, intercept = TRUE), bs(x, df = 7, periodic = TRUE),
    ispline(x, df = 6), mspline(x, df = 6, degree = 2), bs(tied, knots = c(2, 2, 2, 3))
  )
  for (basis in bases) {
    found <- term_modes(term_of(basis))
    for (part in list(list(0, found$mass), list(2, found$bend))) {
      product <- crossprod(found$modes, spline_penalty(basis, part[[1]]) %*% found$modes)
      expect_close(product / max(product), diag(part[[2]]) / max(product), 1e-10)
    }
  }
})
