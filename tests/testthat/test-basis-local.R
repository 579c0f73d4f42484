tg04_knots <- c(0, 0, 0, 1, 1, 3, 4, 6, 6, 6)

# The local rows, spread over all the B-splines.
spread <- function(local, part, n_splines) {
  order <- ncol(local[[part]])
  full <- matrix(0, length(local$interval), n_splines + 2 * order)
  for (j in seq_len(order)) {
    full[cbind(seq_along(local$interval), local$interval + j)] <- local[[part]][, j]
  }
  full[, order + seq_len(n_splines), drop = FALSE]
}

test_that("TG04's two examples are reproduced", {
  expected <- reference("tg04-example-1.csv")
  local <- local_basis(expected$t, tg04_knots, degree = 2)
  expect_close(spread(local, "values", 7)[, 1:4], expected[-1], 1e-15)

  x <- 0:100 / 100
  local <- local_basis(x, c(0, 0, 1, 1), degree = 2, norm = "M")
  cells <- cbind(seq_along(x), pmax(1, 4 - local$interval))
  expect_close(local$values[cells], 2 * x * (1 - x), 1e-15)
  expect_close(local$integrals[cells], x^2 - 2 * x^3 / 3, 1e-15)
})

test_that("TG04's rules hold at and beyond the ends", {
  simple <- local_basis(c(-Inf, 0, 1, 7, 8, Inf, NA), c(1, 2, 4, 5, 7), 2, norm = "M")
  expect_identical(simple$interval, c(1L, 1L, 1L, 5L, 5L, 5L, NA))
  expect_identical(simple$values, matrix(c(rep(0, 6), NA), 7, 3))
  expect_equal(simple$integrals, rbind(0, 0, 0, diag(3)[c(1, 1, 1), ] / 3, NA))
  expect_equal(local_basis(8, c(1, 2, 4, 5, 7), 2)$integrals, cbind(5 / 3, 0, 0))

  repeated <- local_basis(c(-1, 0, 6, 6.5), tg04_knots, 2)
  expect_identical(repeated$interval, c(1L, 3L, 7L, 10L))
  expect_identical(repeated$values, rbind(0, c(1, 0, 0), c(0, 0, 1), 0))
  expect_equal(repeated$integrals[3:4, ], rbind(c(5, 3, 2), c(2, 0, 0)) / 3)
})

test_that("each IFAIL is a classed error", {
  expect_cause(local_basis(1, 1:4), "knots_count")
  expect_cause(local_basis(1, 1:9, degree = -1), "degree")
  expect_cause(local_basis(1, c(1, 3, 2, 4, 5)), "knots_order", "knots[3]")
  expect_cause(local_basis(1, c(0, 1, 1, 1, 2), 1), "knots_multiplicity", "knots[2]")
  expect_cause(local_basis(1, 1:9, norm = "B"), "argument")
})

test_that("values, derivatives and integrals match exact arithmetic", {
  skip_if_not_installed("gmp")
  set.seed(1)
  for (degree in 0:10) {
    knots <- random_knots(degree, 3, clamped = degree %% 2 == 0)
    if (degree %% 3 == 1) knots <- knots[seq_len(degree + 2)]
    splines <- length(knots) - degree - 1
    widths <- diff(exact$rational(knots), lag = degree + 1)
    for (x in c(runif(1, min(knots), max(knots)), pick(knots[knots < max(knots)]))) {
      deriv <- pick(0:degree)
      values <- exact$exact_row(knots, x, degree, deriv)
      areas <- exact$exact_integrals(knots, x, degree)
      areas[which(knots[seq_len(splines) + degree + 1] <= x)] <- exact$rational(0)
      on_each_kernel({
        n <- local_basis(x, knots, degree, deriv)
        m <- local_basis(x, knots, degree, deriv, "M")
        expect_lt(exact$error_against(spread(n, "values", splines), values), 1e-14)
        expect_lt(exact$error_against(spread(m, "values", splines), values / widths), 1e-14)
        expect_lt(exact$error_against(spread(n, "integrals", splines), areas), 1e-14)
        expect_lt(exact$error_against(spread(m, "integrals", splines), areas / widths), 1e-14)
      })
    }
  }
})

test_that("intervals are those of findInterval(), however the knots cluster", {
  set.seed(2)
  for (knots in list(sort(runif(30)), sort(rlnorm(5000, 0, 6)), rep(1:300, each = 2))) {
    x <- c(knots[knots < max(knots)], runif(4e4, min(knots), max(knots)), NA)
    for (points in list(sample(x), sort(x), x[1:3])) {
      on_each_kernel(
        expect_identical(local_basis(points, knots)$interval, findInterval(points, knots))
      )
    }
    expect_same_on_threads(local_basis(x, knots))
  }
})

test_that("intervals are those of findInterval(), however the knots are spread", {
  set.seed(5)
  spreads <- list(
    runif, rcauchy, function(n) rlnorm(n, 0, 6), function(n) -rlnorm(n, 0, 6),
    function(n) 1.7e9 + rexp(n), function(n) runif(n) * 1e-290, function(n) runif(n) * 1e290
  )
  for (spread in spreads) {
    knots <- sort(unique(spread(300)))
    x <- c(knots, knots * (1 - 2^-52), spread(3000))
    x <- sample(x[x >= min(knots) & x < max(knots)])
    for (points in list(x, sort(x))) {
      on_each_kernel(
        expect_identical(local_basis(points, knots, 1)$interval, findInterval(points, knots))
      )
    }
  }
})

test_that("left limits are those of the piece before the knot, for several derivatives", {
  for (knots in list(c(0, 0, 0, 1, 1, 3, 4, 6, 6, 6), c(0, 1, 2, 2, 2, 3, 5, 8))) {
    x <- c(unique(knots)[-1], 0.5)
    for (norm in c("N", "M")) {
      left <- local_basis(x, knots, 2, 0:2, norm, side = "left")
      # Taylor's series from a point inside that piece is exact.
      h <- 0.25
      near <- lapply(0:2, function(order) local_basis(x - h, knots, 2, order, norm))
      d <- lapply(near, `[[`, "values")
      expect_identical(left$interval, near[[1]]$interval)
      expected <- c(d[[1]] + h * d[[2]] + h^2 / 2 * d[[3]], d[[2]] + h * d[[3]], d[[3]])
      expect_close(left$values, expected, 1e-14)
      gained <- h * d[[1]] + h^2 / 2 * d[[2]] + h^3 / 6 * d[[3]]
      expect_close(left$integrals, near[[1]]$integrals + gained, 1e-14)
    }
  }
})
