test_that("no two basis functions share a colour", {
  for (df in c(4, 7, 8, 15, 60)) {
    basis <- bs(0:100, df = df, intercept = TRUE)
    scene <- basis_scene(basis, 50, term_of(basis))
    expect_length(scene$colours, df)
    expect_identical(anyDuplicated(scene$colours), 0L)
  }
})

test_that("a basis of degree 0 is drawn as level steps, with no line across a jump", {
  basis <- bs(0:10, knots = c(3, 4), degree = 0, intercept = TRUE)
  lines <- basis_scene(basis, 50, term_of(basis))$lines
  steps <- tapply(lines$value, lines[c("run", "curve")], function(value) mean(unique(value)))
  expect_equal(unname(steps), diag(3))
})
