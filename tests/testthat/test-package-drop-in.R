# Random calls, compared with the splines package on values and attributes.

random_x <- function() {
  n <- pick(c(1, 2, 3, 7, 20, 60, 300, 1500), prob = c(1, 1, 1, 3, 3, 3, 2, 1))
  x <- switch(pick(1:6),
    runif(n),
    rlnorm(n, sdlog = 2),
    sample(0:8, n, replace = TRUE),
    sort(rnorm(n)),
    round(rnorm(n), 1),
    rep(pick(-2:3), n)
  )
  if (n > 2 && runif(1) < 0.2) x[pick(seq_len(n), 2)] <- NA
  if (runif(1) < 0.2) names(x) <- paste0("row", seq_len(n))
  x
}

random_term_args <- function(natural) {
  x <- random_x()
  ends <- range(x, na.rm = TRUE)
  args <- list(x = x, intercept = runif(1) < 0.5)
  if (!natural) args$degree <- pick(c(1:5, 3, 3, 9))
  if (runif(1) < 0.4) {
    ends <- ends + pick(c(-1, 0, 0, 0.3), 2) * c(1, -1) * diff(ends)
    args$Boundary.knots <- if (runif(1) < 0.2) rev(ends) else ends
  }
  if (runif(1) < 0.5) {
    args$df <- pick(c(1:12, 40))
  } else if (runif(1) < 0.9) {
    sites <- runif(5, ends[1], ends[2])
    if (runif(1) < 0.4) sites <- c(sites, ends, ends + c(-1, 1), ends + c(-2, 2))
    if (runif(1) < 0.3) sites <- c(sites, head(na.omit(unname(x)), 3))
    args$knots <- pick(sites, pick(c(0:6, 14)), replace = TRUE)
    if (runif(1) < 0.5) args$knots <- sort(args$knots)
  }
  args
}

# Is this a call that the table of differences, or a newer R, answers otherwise?
is_exception <- function(args, theirs, natural) {
  knots <- attr(theirs, "knots")
  ends <- range(attr(theirs, "Boundary.knots"))
  shoved <- is.null(args$knots) && any(knots %in% ends)
  last_piece <- !natural && any(knots >= ends[2]) &&
    any(args$x > ends[2], na.rm = TRUE)
  no_width <- ends[1] == ends[2] &&
    (natural || any(args$x != ends[1], na.rm = TRUE))
  shoved || last_piece || no_width
}

# NA if splines has no answer to compare with.
term_agrees <- function(args, natural) {
  theirs <- outcome_of(do.call(if (natural) splines::ns else splines::bs, args))
  expected <- theirs$value
  if (!is.matrix(expected) || !all(is.finite(expected[!is.na(args$x), ])) ||
        is_exception(args, expected, natural)) {
    return(NA)
  }
  ours <- outcome_of(do.call(if (natural) ns else bs, args))
  if (is.null(args$knots)) names(attr(expected, "knots")) <- NULL
  class(expected) <- c("bsplinec_basis", class(expected))
  ends <- range(attr(expected, "Boundary.knots"))
  outside <- which(args$x < ends[1] | args$x > ends[2])
  inside <- setdiff(seq_along(args$x), outside)
  identical(attributes(ours$value), attributes(expected)) &&
    setequal(ours$warnings, theirs$warnings) &&
    largest_error(ours$value[inside, ], expected[inside, ]) <= 1e-13 &&
    largest_error(ours$value[outside, ], expected[outside, ]) <= 1e-10
}

expect_all_agree <- function(calls, agrees, ...) {
  verdicts <- vapply(calls, agrees, logical(1), ...)
  testthat::expect_gt(mean(!is.na(verdicts)), 0.5)
  testthat::expect_identical(head(calls[which(!verdicts)], 1), list())
}

test_that("bs() and ns() agree with splines on random calls", {
  set.seed(1)
  for (threads in 1:2) {
    on_each_kernel(with_options(list(bsplinec.threads = threads), {
      for (natural in c(FALSE, TRUE)) {
        calls <- replicate(400, random_term_args(natural), simplify = FALSE)
        expect_all_agree(calls, term_agrees, natural = natural)
      }
    }))
  }
})

random_design_args <- function() {
  ord <- pick(c(1:6, 4, 4))
  size <- 2 * ord + pick(-2:8)
  knots <- switch(pick(1:3),
    runif(max(size, ord)),
    sample(0:6, max(size, ord), replace = TRUE),
    c(rep(0:1, ord), pick(c(0, 1, runif(5)), pick(0:9), replace = TRUE))
  )
  outer <- runif(1) < 0.5
  ends <- sort(knots)[c(ord, length(knots) - ord + 1)]
  if (outer && runif(1) < 0.7) ends <- range(knots) + c(-0.5, 0.5)
  x <- c(
    runif(pick(1:30), min(ends), max(ends)),
    knots[knots >= min(ends) & knots <= max(ends)]
  )
  varied <- !outer && runif(1) < 0.3
  derivs <- pick(0:(ord - 1), if (varied) pick(seq_along(x)) else 1, TRUE)
  if (runif(1) < 0.4) derivs <- 0
  # The highest derivative at a right end is in the table of differences.
  if (ord > 1 && any(derivs == ord - 1)) {
    at_end <- x %in% sort(knots)[length(knots) - c(0, ord - 1)]
    if (at_end[1]) derivs <- 0 else x[at_end] <- x[1]
  }
  list(knots = knots, x = x, ord = ord, derivs = derivs, outer.ok = outer)
}

design_agrees <- function(args) {
  expected <- outcome_of(do.call(splines::splineDesign, args))$value
  if (!is.matrix(expected) || !all(is.finite(expected))) {
    return(NA)
  }
  ours <- do.call(splineDesign, args)
  sparse <- do.call(splineDesign, c(args, sparse = TRUE))
  identical(attributes(ours), attributes(expected)) &&
    largest_error(ours, expected) <= 1e-13 && methods::validObject(sparse, TRUE) &&
    identical(bare(sparse), ours)
}

test_that("splineDesign() agrees with splines on random calls", {
  skip_if_not_installed("Matrix")
  set.seed(2)
  on_each_kernel({
    calls <- replicate(700, random_design_args(), simplify = FALSE)
    expect_all_agree(calls, design_agrees)
  })
})

test_that("inputs large enough for threads agree with splines", {
  set.seed(3)
  for (x in list(runif(6e4), rlnorm(6e4, 0, 2), sort(rnorm(6e4)))) {
    x[c(5, 40000)] <- NA
    for (df in c(10, 45)) {
      their_bs <- splines::bs(x, df = df)
      their_ns <- splines::ns(x, df = df)
      on_each_kernel({
        expect_close(bs(x, df = df), their_bs)
        expect_close(ns(x, df = df), their_ns)
        expect_same_on_threads(bs(x, df = df))
      })
    }
  }
})

test_that("sparse results have the structure that splines gives them", {
  skip_if_not_installed("Matrix")
  set.seed(4)
  knots <- c(rep(0, 4), sort(runif(40)), rep(1, 4))
  x <- c(0, 1, runif(3e4))
  ours <- splineDesign(knots, x, sparse = TRUE)
  theirs <- splines::splineDesign(knots, x, sparse = TRUE)
  expect_s4_class(ours, "dgCMatrix")
  expect_identical(list(ours@i, ours@p), list(theirs@i, theirs@p))
  expect_close(ours@x, theirs@x)
  expect_same_on_threads(splineDesign(knots, c(x, NA), sparse = TRUE))
})

test_that("spline.des() returns the list that splines does", {
  knots <- c(3, 1:10)
  expect_equal(spline.des(knots, 4:6), splines::spline.des(knots, 4:6))
  expect_equal(
    spline.des(knots, 4:6, 3, 1), splines::spline.des(knots, 4:6, 3, 1)
  )
})
