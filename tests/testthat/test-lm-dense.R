formed_parts <- function(model) {
  setdiff(ls(.Call(ffi_cache_open, .subset2(model, "cache"), new.env())), "sources")
}

test_that("the common calls form nothing dense", {
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  air <- transform(airquality, Month = factor(Month))
  for (m in list(
    spline_lm(Ozone ~ ns(Temp, 3) + Month + Wind + I(-Wind), air, weights = Day),
    spline_glm(Ozone ~ bs(Temp) + Month, poisson, air)
  )) {
    for (call in alist(
      print(m), print(summary(m)), vcov(m), confint(m), predict(m, se.fit = TRUE), fitted(m),
      predict(m, air[1:9, ], type = "terms"), residuals(m), residuals(m, "partial"), AIC(m),
      anova(m), anova(m, m), drop1(m), add1(m, "Day"), hatvalues(m), plot(m), str(m), sigma(m),
      as_bspline(m), if (inherits(m, "glm")) anova(update(m, . ~ Month), m, test = "Rao")
    )) {
      utils::capture.output(suppressWarnings(eval(call)))
      expect_identical(formed_parts(m), character(), label = deparse1(call))
    }
    sizes <- c(length(serialize(m, NULL)), length(effects(m)), length(serialize(m, NULL)))
    expect_setequal(formed_parts(m), c("effects", "model", "qr"))
    expect_identical(sizes[3], sizes[1])
  }
})

test_that("the dense parts are R's, however they are read", {
  air <- transform(airquality, Month = factor(Month))
  for (call in alist(
    lm(Ozone ~ I(-Wind) + Wind + ns(Temp, 3) + Month + offset(Day), air, weights = Day - 1),
    lm(Ozone ~ bs(Temp) + Month, air),
    glm(Ozone ~ I(-Wind) + Wind + bs(Temp) + offset(Day / 9), Gamma("log"), air, weights = Day - 1)
  )) {
    expect_same_answers(fit_both(call), alist(
      qr.X(m$qr), qr.R(m[["qr"]])[seq_len(m$rank), ], m$qr[c("pivot", "rank", "tol")], m$mod,
      m$eff[seq_len(m$rank)], sum(m$effects^2), names(m[["effects"]]), m[["mod"]], m$coef,
      unserialize(serialize(m, NULL))$qr$rank
    ))
  }
})

test_that("a part is formed once, and an edited copy does not disturb it", {
  fit <- spline_lm(mpg ~ wt, mtcars, weights = gear)
  first <- fit$qr
  cache <- .Call(ffi_cache_open, fit$cache, new.env())
  cache$qr$is_kept <- TRUE
  gc()
  expect_true(fit$qr$is_kept)
  edited <- fit
  edited$weights <- mtcars$carb
  expect_equal(qr.R(edited$qr), qr.R(lm(mpg ~ wt, mtcars, weights = carb)$qr))
  expect_equal(fit$qr, first)
  fit$model <- NULL
  expect_null(fit$model)
})

test_that("a part too large for memory is a limit error", {
  skip_on_cran()
  output <- run_r(c(
    "fit <- bsplinec::spline_lm(y ~ g, data.frame(y = sin(1:5e5), g = gl(500, 1000)))",
    "invisible(mem.maxVSize(1000))", "cat(class(tryCatch(fit$qr, error = identity))[1], '\\n')"
  ))
  expect_identical(trimws(output), "bsplinec_error_limit")
})
