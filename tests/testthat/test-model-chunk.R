gappy_model <- Ozone ~ bs(Temp, knots = 80, Boundary.knots = c(50, 100)) + Wind +
  factor(Month, 5:9) + offset(Day / 10)

test_that("merged chunks give the fit of lm() to all the rows, in any order", {
  set.seed(1)
  theirs <- lm(gappy_model, airquality, weights = Day - 1)
  parts <- c(split(airquality, airquality$Month), list(airquality[0, ]))
  chunks <- lapply(parts, function(part) spline_chunk(gappy_model, part, Day - 1))
  for (order in list(1:6, sample(6))) {
    ours <- spline_lm(Reduce(merge, chunks[order]))
    expect_equal(ours$coefficients, coef(theirs), tolerance = 1e-11)
    expect_equal(standard_errors_of(ours), standard_errors_of(theirs), tolerance = 1e-11)
    expect_equal(c(ours$deviance, ours$df.residual), c(deviance(theirs), df.residual(theirs)))
  }
  expect_output(print(Reduce(merge, chunks)), "10 columns, 112 rows (37 incomplete", fixed = TRUE)
})

test_that("merging keeps the digits of an ill-conditioned model, and its aliasing", {
  formula <- Employed ~ . + I(GNP + Year)
  chunks <- lapply(1:16, function(i) spline_chunk(data = longley[i, ], formula = formula))
  ratios <- spline_lm(Reduce(merge, chunks))$coefficients / coef(lm(formula, longley))
  expect_close(ratios, c(rep(1, 7), NA), 1e-9)
})

test_that("levels that no chunk has are dropped, as in lm()", {
  rows <- subset(esoph, agegp != "25-34" & tobgp != "10-19")
  rows$tobgp <- factor(rows$tobgp, levels(rows$tobgp), ordered = FALSE)
  for (formula in c(ncases ~ agegp + tobgp * alcgp, ncases ~ 0 + tobgp + ncontrols:agegp)) {
    ours <- spline_lm(Reduce(merge, lapply(split(rows, rows$agegp), spline_chunk, formula)))
    theirs <- lm(formula, rows)
    expect_equal(coef(ours), coef(theirs), tolerance = 1e-10)
    expect_equal(predict(ours, rows[1:9, ]), predict(theirs, rows[1:9, ]))
    expect_cause(predict(ours, esoph[1, ]), "argument", "new level")
  }
})

test_that("a chunk says what is not fixed, and which chunks differ", {
  refuses <- function(formula, what) expect_cause(spline_chunk(formula, mtcars), "argument", what)
  refuses(mpg ~ bs(hp, df = 5, Boundary.knots = c(0, 400)), "its knots")
  refuses(mpg ~ splines::ns(hp, knots = 100), "its knots")
  refuses(mpg ~ poly(hp, 2), "its centre")
  refuses(mpg ~ factor(cyl), "its levels")
  refuses(mpg ~ as.character(cyl), "its levels")
  refuses(mpg ~ I(wt - mean(wt)), "from the others")
  refuses(mpg ~ I(wt > median(wt)), "from the others")
  refuses(rank(mpg) ~ wt, "from the others")
  refuses(mpg ~ bs(wt / max(wt), Boundary.knots = 0:1), "from the others")
  halves <- function(formula) lapply(split(mtcars, mtcars$am), spline_chunk, formula = formula)
  expect_cause(Reduce(merge, halves(mpg ~ bs(hp, Boundary.knots = range(hp)))), "argument", "bs(hp")
  expect_cause(merge(halves(mpg ~ hp)[[1]], halves(mpg ~ wt)[[1]]), "argument", "formulas")
  expect_cause(merge(halves(mpg ~ hp)[[1]], spline_chunk(1:3, 1:3, NULL, 0:1 * 4)), "type")
  expect_cause(spline_glm(halves(mpg ~ hp)[[1]]), "argument", "chunks")
  expect_cause(spline_fit(halves(mpg ~ hp)[[1]]), "argument", "spline_lm()")
})

test_that("a chunk made inside a function does not carry its rows", {
  chunk_of <- function(n) {
    rows <- data.frame(x = seq_len(n) / n + 0, y = sin(seq_len(n)))
    power <- 2
    spline_chunk(y ~ I(x^power), rows)
  }
  environment(chunk_of) <- asNamespace("bsplinec")
  expect_identical(length(serialize(chunk_of(1e4), NULL)), length(serialize(chunk_of(10), NULL)))
  expect_identical(environment(chunk_of(10)$terms)$power, 2)
})

test_that("chunks come back from parallel and future workers", {
  skip_on_cran()
  skip_if_not_installed("future.apply")
  cluster <- parallel::makeCluster(1)
  on.exit(parallel::stopCluster(cluster))
  parallel::clusterCall(cluster, eval, call(".libPaths", .libPaths()))
  formula <- dist ~ bsplinec::ns(speed, knots = 15, Boundary.knots = c(0, 30))
  environment(formula) <- globalenv()
  parts <- split(cars, 1:2)
  old <- future::plan(future::cluster, workers = cluster)
  on.exit(future::plan(old), add = TRUE, after = FALSE)
  for (chunks in list(
    parallel::parLapply(cluster, parts, spline_chunk, formula = formula),
    future.apply::future_lapply(parts, spline_chunk, formula = formula)
  )) {
    expect_equal(spline_lm(Reduce(merge, chunks))$coefficients, coef(lm(formula, cars)))
  }
})
