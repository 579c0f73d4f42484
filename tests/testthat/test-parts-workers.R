skip_on_cran()
skip_if_not_installed("parallel")

with_workers <- function(code, make = parallel::makeCluster, count = 2) {
  workers <- make(count)
  on.exit(for (k in seq_len(count)) {
    tryCatch(parallel::stopCluster(workers[k]), error = function(condition) close(workers[[k]]$con))
  })
  parallel::clusterCall(workers, eval, call(".libPaths", .libPaths()))
  code(workers)
}

held_by <- function(workers) {
  unlist(parallel::clusterEvalQ(workers, ls(asNamespace("bsplinec")$stores)))
}

quake_part <- function(i) datasets::quakes[200 * i - 0:199, ]
environment(quake_part) <- globalenv()

test_that("the model does not depend on the workers, to the bit, and nothing stays on them", {
  skip_if_not_installed("parallelly")
  halved <- function(x) x / 2
  environment(halved) <- globalenv()
  fit <- function(...) {
    model <- spline_gam(
      stations ~ bs(halved(mag)) + (1 | round(lat)), "nb", spline_parts(1:5, quake_part, ...)
    )
    list(coef(model), vcov(model), model$sd, model$theta)
  }
  alone <- fit()
  for (make in c(parallel::makeCluster, parallelly::makeClusterPSOCK)) {
    with_workers(make = make, function(workers) {
      expect_identical(fit(workers), alone)
      expect_identical(fit(workers[1], keep = FALSE), alone)
      expect_length(held_by(workers), 0)
      expect_false("package:bsplinec" %in% unlist(parallel::clusterEvalQ(workers, search())))
    })
  }
})

test_that("after an error, an interrupt or a death, the other workers are clean and in step", {
  skip_on_os("windows")
  fit <- function(workers, act) {
    read <- eval(bquote(function(i) {
      if (i == 3) .(act)
      datasets::quakes[200 * i - 0:199, ]
    }), globalenv())
    spline_lm(mag ~ depth, spline_parts(1:4, read, workers))
  }
  with_workers(function(workers) {
    expect_cause(fit(workers, quote(stop("locked"))), "part", "Part 3")
    expect_length(held_by(workers), 0)
    interrupt <- bquote({
      tools::pskill(.(Sys.getpid()), tools::SIGINT)
      Sys.sleep(1)
    })
    expect_true(tryCatch(fit(workers, interrupt), interrupt = function(condition) TRUE))
    expect_identical(parallel::clusterApply(workers, 1:2, sqrt), list(1, sqrt(2)))
    expect_length(held_by(workers), 0)
    expect_cause(fit(workers, quote(tools::pskill(Sys.getpid(), tools::SIGKILL))), "part", "1 or 3")
    expect_identical(parallel::clusterCall(workers[2], sqrt, 4), list(2))
    expect_length(held_by(workers[2]), 0)
  })
})

test_that("a worker without this version is refused", {
  with_workers(count = 1, function(workers) {
    parallel::clusterEvalQ(
      workers,
      setNamespaceInfo(loadNamespace("bsplinec"), "spec", c(name = "bsplinec", version = "0.1"))
    )
    rows <- spline_parts(1:2, quake_part, workers)
    expect_cause(spline_lm(mag ~ depth, rows), "argument", "worker 1 has 0.1")
  })
})

test_that("a worker that would evaluate a variable otherwise is refused", {
  with_workers(count = 1, function(workers) {
    parallel::clusterEvalQ(workers, pi <- 3)
    wave <- eval(quote(function(x) sin(pi * x)), globalenv())
    rows <- spline_parts(1:2, quake_part, workers)
    expect_cause(spline_lm(mag ~ wave(lat), rows), "part", "another value on the worker")
  })
})
