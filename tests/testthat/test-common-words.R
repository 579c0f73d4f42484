# The sweep gives each word of the table to every function and method.

word_objects <- function() {
  rows <- data.frame(x = c(1, 2, 4, 5, 7, 8, 10, 11), y = c(2, 1, 3, 5, 4, 7, 9, 2), z = 8:1 %% 3)
  objects <- c(sample_objects(), list(
    linear = spline_lm(y ~ ns(x, 2), rows), general = spline_glm(y ~ ns(x, 2), poisson, rows),
    additive = spline_gam(y ~ ns(x, 3), data = rows, lambda = 1),
    model_chunk = spline_chunk(y ~ x, rows), term = as_bspline(lm(y ~ ns(x, 2), rows)),
    map = surface_fit(y ~ x + z, rows, degree = 1, df = c(2, 2), lambda = 0)
  ))
  c(objects, lapply(objects[c("term", "fit", "additive", "map")], summary))
}

# The good calls, and a bare call of each other method of a generic that R itself has.
word_calls <- function() {
  methods <- getNamespaceInfo("bsplinec", "S3methods")
  methods <- methods[grepl("^[a-z]", methods[, 1], TRUE) & is.na(methods[, 4]), ]
  bare_calls <- lapply(word_objects(), function(object) {
    generics <- unique(methods[methods[, 2] %in% class(object), 1])
    lapply(generics, function(name) list(name = name, args = list(object)))
  })
  calls <- Filter(function(call) call$name != "plot_nowhere", good_calls())
  calls <- c(calls, do.call(c, unname(bare_calls)))
  calls <- Filter(function(call) is.null(word_outcome(call)$said), calls)
  calls[!duplicated(vapply(calls, word_call_label, ""))]
}

word_call_label <- function(call) paste0(call$name, "(", class(c(call$args, 0)[[1]])[1], ")")

# As if typed at the prompt.
word_outcome <- function(call) {
  code <- as.call(c(get(call$name), lapply(call$args, enquote)))
  tryCatch(
    list(printed = utils::capture.output(value <- eval(code, globalenv())), value = value),
    condition = function(condition) list(said = conditionMessage(condition))
  )
}

# The arguments that the function or its method names for itself.
own_arguments <- function(call) {
  classes <- c(class(c(call$args, 0)[[1]]), "default")
  methods <- lapply(classes, utils::getS3method, f = call$name, optional = TRUE)
  unlist(lapply(c(get(call$name), Filter(Negate(is.null), methods)), function(f) names(formals(f))))
}

test_that("every function and method obeys a word of another tool, or says that it does not", {
  pdf(NULL)
  on.exit(dev.off())
  calls <- word_calls()
  expect_gt(length(calls), 250)
  dropped <- unlist(lapply(calls, function(call) {
    plain <- word_outcome(call)
    words <- setdiff(names(argument_words), c(own_arguments(call), names(call$args)))
    # To R's graphics it is a font.
    if (call$name == "lines") words <- setdiff(words, "family")
    is_dropped <- vapply(words, function(word) {
      call$args[[word]] <- 2
      outcome <- word_outcome(call)
      is.null(outcome$said) && isTRUE(all.equal(outcome, plain))
    }, NA)
    if (any(is_dropped)) paste(word_call_label(call), toString(words[is_dropped], 60))
  }))
  expect(is.null(dropped), paste(dropped, collapse = "\n"))
})

test_that("a message says what to write here", {
  fit <- spline_lm(weight ~ ns(Time, 3), ChickWeight)
  expect_warning(summary(fit, cluster = ~Chick), "vcovCL")
  expect_warning(vcov(fit, cluster = ~Chick), "vcovCL")
  expect_warning(vcov(fit, type = "HC1"), "sandwich")
  expect_warning(model.matrix(fit, ChickWeight[1:2, ]), "newdata")
  expect_warning(predict(fit, x = 3), "newdata")
  expect_cause(spline_lm(dist ~ speed, cars, family = poisson), "argument", "spline_glm()")
  expect_cause(spline_gam(weight ~ bs(Time, by = Diet), data = ChickWeight), "argument", "bs(x):g")
  expect_cause(spline_interp(1:5, 5:1, method = "natural"), "argument", "`ends =")
  expect_cause(spline_fit(dist ~ speed, cars, method = "REML"), "argument", "lambda")
  expect_cause(spline_fit(dist ~ bs(speed), cars), "argument", "spline_gam()")
  expect_cause(spline_fit(Ozone ~ Temp + Wind, airquality), "argument", "surface_fit()")
  expect_warning(mspline(1:30, k = 20), "short for `knots`")
})

test_that("the extras that another package passes stay silent", {
  fit <- spline_lm(dist ~ ns(speed, 3), cars)
  client <- function(model) vcov(model, cluster = NULL, verbose = FALSE)
  environment(client) <- asNamespace("tools")
  expect_identical(expect_silent(client(fit)), vcov(fit))
  expect_silent(vcov(fit, verbose = FALSE))
})

test_that("plain bs() and ns() still take `k` for `knots`, as splines does", {
  expect_close(expect_silent(bs(1:30, k = 20)), splines::bs(1:30, k = 20))
  expect_close(expect_silent(ns(1:30, k = 20)), splines::ns(1:30, k = 20))
})

test_that("a word with one clear meaning is obeyed", {
  new <- data.frame(speed = c(9, 15))
  formula <- dist ~ ns(speed, 3)
  fits <- list(
    spline_lm(formula, cars), spline_glm(formula, poisson, cars), spline_gam(formula, data = cars)
  )
  for (fit in fits) {
    slope <- (predict(fit, new + 1e-4) - predict(fit, new - 1e-4)) / 2e-4
    expect_close(predict(fit, new, deriv = 1), slope, 1e-7)
    expect_close(model.matrix(fit, newdata = new) %*% coef(fit), predict(fit, new), 1e-12)
  }
  expect_cause(predict(fits[[2]], new, "response", deriv = 1), "argument", "as_bspline")
  expect_cause(predict(fits[[2]], new, deriv = 1, dispersion = 9), "argument", "own scale")
  expect_close(
    predict(fits[[3]], new, deriv = 1, se.fit = TRUE, unconditional = TRUE)$se.fit,
    predict(as_bspline(fits[[3]], unconditional = TRUE), new, deriv = 1, se.fit = TRUE)$se.fit
  )
  two <- spline_lm(mpg ~ ns(hp, 2) + ns(wt, 2), mtcars)
  expect_cause(predict(two, mtcars, deriv = 1), "argument", "as_bspline")
  expect_identical(fitted(spline_gam(formula, data = cars, method = "REML")), fitted(fits[[3]]))
  s <- as_bspline(fits[[2]], ref = 10)
  logs <- as.data.frame(s, level = 0.9)
  expect_close(as.data.frame(s, level = 0.9, transform = exp)[-1], exp(logs[-1]))
  flipped <- as.data.frame(s, level = 0.9, transform = function(v) -v)
  expect_close(flipped$lwr, -logs$upr)
})
