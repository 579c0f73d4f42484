is_described <- function(basis) any(grepl("basis of degree", capture.output(print(basis))))

test_that("no method takes a changed basis for the one that it was", {
  pdf(NULL)
  on.exit(dev.off())
  x <- c(1, 2, 4, 7, 8, 9, 12)
  bases <- list(
    bs(x, 7), ns(x, 3), bs(x, 5, derivs = 1), bs(1e9 * x, 5, derivs = 2), mspline(x, 7),
    ispline(x, 5), cspline(x, 5), bs(x, 4, period = 11), bs(x, 3, degree = 0)
  )
  changes <- list(
    function(b) 2 * b, function(b) b * seq(1, 2, length.out = 7), scale, t, diff,
    function(b) b + 1, function(b) -b, function(b) replace(b, 10, 0.123),
    function(b) replace(b, 10, NA), function(b) b / 0
  )
  for (basis in bases) {
    for (change in changes) {
      changed <- change(basis)
      expect_cause(deriv(changed), "argument", "changed")
      expect_cause(as_bspline(changed, seq_len(ncol(changed))), "argument", "changed")
      expect_cause(spline_penalty(changed), "argument", "changed")
      expect_false(is_described(changed))
    }
    plot(2 * basis)
    expect_equal(par("usr")[1:2], extendrange(2 * basis[, 1], f = 0.04))
  }
})

test_that("a changed sparse basis, and one that only inherits the class, are refused", {
  skip_if_not_installed("Matrix")
  skip_if_not_installed("survival")
  basis <- bs(1:20, 6, sparse = TRUE)
  basis@x <- 2 * basis@x
  expect_cause(deriv(basis), "argument", "changed")
  for (changed in list(basis, survival::nsk(1:20, df = 6))) {
    expect_cause(as_bspline(changed, 1:6), "argument", "changed")
    expect_cause(spline_penalty(changed), "argument", "changed")
  }
})

test_that("one changed row of a large basis is found", {
  basis <- bs(seq_len(60000), 10)
  basis[43210, ] <- 1.01 * basis[43210, ]
  expect_cause(spline_penalty(basis), "argument", "changed")
})

test_that("a basis that was not changed is always known, however awkward its knots", {
  set.seed(1)
  unknown <- Filter(Negate(is.null), replicate(400, simplify = FALSE, {
    x <- switch(pick(1:7),
      runif(30), rlnorm(30, 0, 8), -rlnorm(30, 0, 8), sample(0:6, 30, TRUE),
      1.7e9 + runif(30), c(NA, precip), islands
    )
    ends <- range(x, na.rm = TRUE)
    args <- list(x, intercept = runif(1) < 0.5)
    if (runif(1) < 0.3) args$Boundary.knots <- quantile(x, c(0.2, 0.7), TRUE, FALSE)
    if (runif(1) < 0.5) {
      args$df <- pick(4:15)
    } else {
      args$knots <- pick(c(na.omit(x)[1:5], ends, 2 * ends - rev(ends)), pick(0:8), TRUE)
    }
    natural <- runif(1) < 0.5
    if (!natural) args$degree <- pick(1:5)
    basis <- outcome_of(do.call(if (natural) ns else bs, args))$value
    if (is.matrix(basis) && !is_described(basis)) c(args, natural = natural)
  }))
  expect_identical(head(unknown, 1), list())
  expect_true(is_described(bs(rep(1, 5))))
  expect_true(is_described(predict(mspline(1:9), numeric())))
  expect_true(is_described(predict(ns(1:9, 3), NA)))
})

test_that("rows that were dropped or reordered are still those of the basis", {
  skip_if_not_installed("vctrs")
  for (basis in list(bs(1:20, 6), ispline(1:20, 6))) {
    rows <- vctrs::vec_slice(basis, c(9, 3, 4))
    expect_identical(spline_penalty(rows), spline_penalty(basis))
    expect_true(is_described(rows))
  }
  expect_cause(deriv(vctrs::vec_slice(basis, 20:1)), "argument", "changed")
})

test_that("plot() with y is the scatter plot that splines gives", {
  drawn <- function(ns) {
    file <- tempfile()
    postscript(file)
    plot(ns(cars$speed, 1), cars$dist, pch = 2)
    dev.off()
    readLines(file)
  }
  expect_identical(drawn(ns), drawn(splines::ns))
})
