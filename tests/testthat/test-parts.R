in_parts <- function(rows, count = 3, ...) {
  spline_parts(split(rows, sort(rep_len(seq_len(count), nrow(rows)))), ...)
}

expect_same_model <- function(ours, theirs, tolerance = 1e-8) {
  expect_identical(names(coef(ours)), names(coef(theirs)))
  expect_close(na.omit(coef(ours)), na.omit(coef(theirs)), tolerance)
  expect_close(coef(summary(ours))[, 2], coef(summary(theirs))[, 2], tolerance)
  expect_close(
    c(AIC(ours), deviance(ours), nobs(ours)), c(AIC(theirs), deviance(theirs), nobs(theirs)),
    tolerance
  )
}

test_that("the model is that of lm() or glm() on the bound rows", {
  rows <- transform(airquality, g = month.abb[Month], day = as.Date("1973-05-01") + 0:152)
  calls <- alist(
    lm(Ozone ~ bs(Temp, df = 5) + g + ns(log(Solar.R), 2) * Wind, data),
    lm(log(Ozone) ~ ns(day, 3) + factor(Day), data, Wind > 3, Wind, offset = Temp / 50),
    lm(Ozone ~ . - g - day + ispline(Temp, df = 5) + bs(Day, df = 4, period = 31), data),
    glm(cut(Ozone, c(0, 40, 200)) ~ ns(Temp, 2) + Wind, binomial, data),
    glm(cbind(Day, Month) ~ 0 + g + bs(Wind, df = 4), binomial("cauchit"), data),
    glm(Ozone ~ ns(Temp, 3) + offset(log(Day)), Gamma("log"), data, Wind),
    glm(Ozone ~ ns(Temp, 3) + Wind + I(2 * Wind), gaussian("log"), data)
  )
  for (call in calls) {
    theirs <- eval(call, list(data = rows))
    call[[1]] <- as.name(paste0("spline_", call[[1]]))
    ours <- expect_silent(eval(call, list(data = in_parts(rows, 5))))
    expect_same_model(ours, theirs)
    if (inherits(ours, "glm")) expect_close(ours$null.deviance, theirs$null.deviance, 1e-8)
    expect_output(print(summary(ours)), "Coefficients")
  }
})

test_that("knots are the quantiles of all the rows, to the bit", {
  set.seed(1)
  n <- 1.2e5
  rows <- data.frame(
    y = rnorm(n), smooth = rlnorm(n, sd = 4), rising = seq_len(n) / 7,
    tied = ifelse(runif(n) < 0.4, 0, rexp(n))
  )
  rows$y[1:500] <- rows$smooth[400:900] <- NA
  formula <- y ~ ns(smooth, 7) + bs(rising, df = 9, Boundary.knots = c(99, 9999)) + bs(tied, df = 8)
  fits <- lapply(
    list(in_parts(rows, 7), rows), function(data) suppressWarnings(spline_lm(formula, data))
  )
  expect_identical(attr(terms(fits[[1]]), "predvars"), attr(terms(fits[[2]]), "predvars"))
  knots <- attr(terms(fits[[1]]), "predvars")[[3]]$knots
  expect_identical(unname(knots), quantile(rows$smooth, 1:6 * (1 / 7), na.rm = TRUE, names = FALSE))
})

test_that("parts may be as people have them", {
  rows <- data.frame(y = quakes$mag, x = quakes$depth, g = cut(quakes$lat, 4), z = quakes$long)
  rows <- rows[order(rows$g), ]
  parts <- lapply(split(rows, rep(1:4, each = 250)), droplevels)
  parts[[1]]$z <- NA
  parts[[2]] <- rev(transform(parts[[2]], x = as.double(x), spare = "a"))
  parts[[3]]$g <- as.character(parts[[3]]$g)
  bound <- do.call(rbind, lapply(parts, `[`, names(rows)))
  parts <- c(list(NULL, data.frame()), parts, list(rows[0, ]))
  if (requireNamespace("tibble", quietly = TRUE)) parts[[6]] <- tibble::as_tibble(parts[[6]])
  formula <- y ~ bs(x, df = 6) + g + sqrt(z)
  for (keep in c(FALSE, TRUE)) {
    expect_same_model(spline_lm(formula, spline_parts(parts, keep = keep)), lm(formula, bound))
  }
})

test_that("a part that cannot be used is named", {
  parts <- split(cars, rep_len(c("a", "b", "c"), 50))
  fit <- function(read, formula = dist ~ speed) spline_lm(formula, spline_parts(names(parts), read))
  spoilt <- function(change) function(name) if (name == "b") change(parts$b) else parts[[name]]
  expect_cause(fit(spoilt(function(rows) stop("no file"))), "part", "2 (\"b\")")
  expect_cause(fit(spoilt(function(rows) rows["dist"])), "part", "2 (\"b\")")
  expect_cause(fit(spoilt(function(rows) 1:3)), "part", "data frame")
  as_text <- spoilt(function(rows) transform(rows, speed = paste(speed)))
  expect_cause(fit(as_text), "part", "is text in part 2")
  expect_cause(fit(spoilt(function(rows) rows[sample(17, 16), ])), "part", "changed")
  expect_cause(fit(spoilt(function(rows) transform(rows, dist = sample(dist)))), "part", "changed")
  expect_same_model(fit(spoilt(function(rows) rows[sample(17), ])), lm(dist ~ speed, cars))
  for (term in c("scale(speed)", "poly(speed, 2)", "I(speed > median(speed))", "bs(rank(speed))")) {
    expect_cause(fit(spoilt(identity), reformulate(term, "dist")), "part", "from the others")
  }
  expect_cause(fit(spoilt(identity), dist ~ bs(speed, knots = median(speed))), "argument", "knots")
})

test_that("what follows the fit needs no rows, and the saved model has none", {
  rows <- quakes[rep(1:1000, 30), ]
  fits <- lapply(list(in_parts(rows), rows), function(data) {
    large <- spline_glm(stations ~ ns(mag, 3) + depth, quasipoisson, data)
    list(large, update(large, . ~ . - depth))
  })
  size <- function(rows) {
    length(serialize(spline_glm(stations ~ mag, poisson, in_parts(rows)), NULL))
  }
  expect_lt(size(rows), size(quakes) + 1000)
  answers <- lapply(fits, function(pair) {
    fit <- unserialize(serialize(pair[[1]], NULL))
    list(
      anova(pair[[2]], fit, test = "F")$F[2], predict(fit, quakes[1:3, ], interval = "confidence"),
      predict(as_bspline(fit, intercept = TRUE), 5, se.fit = TRUE)[1:2],
      drawn_band(drawn(plot(fit)))$margin[1]
    )
  })
  expect_equal(answers[[1]], answers[[2]], tolerance = 1e-7)
  for (method in c(residuals, fitted, hatvalues, drop1, anova)) {
    expect_cause(method(fits[[1]][[1]]), "argument", "keeps no rows")
  }
})

test_that("it counts its readings, and can show its progress", {
  count <- 0
  read <- function(i) {
    count <<- count + 1
    quakes[500 * i - 0:499, ]
  }
  fit <- spline_glm(stations ~ ns(mag, 3), poisson, spline_parts(1:2, read))
  expect_identical(c(fit$readings, count / 2), rep(fit$iter + 4, 2))
  expect_identical(update(fit, data = spline_parts(1:2, read, keep = TRUE))$readings, 1L)
  shown <- function(...) {
    capture.output(invisible(spline_lm(mag ~ lat, spline_parts(1:2, read, ...))), type = "message")
  }
  expect_match(shown(progress = TRUE), "Pass 3, part 2 of 2")
  expect_length(shown(progress = FALSE), 0)
  expect_length(ls(stores), 0)
})

test_that("a variable is that of the bound rows, or is refused, if each part looks sound alone", {
  parts <- lapply(1:3, function(i) {
    data.frame(year = 2000 + i, x = c(1, NA, 3, 4 + i), y = 10 * i + c(1, 3, 2, 4), g = c("a", "b"))
  })
  rows <- spline_parts(parts)
  filled <- function(x) replace(x, is.na(x), mean(x, na.rm = TRUE))
  for (term in c("I(year - min(year))", "as.numeric(factor(year))", "filled(x)", "reorder(g, y)")) {
    expect_cause(spline_lm(reformulate(term, "y"), rows), "part", "from the others")
  }
  expect_cause(spline_lm(y ~ x, rows, year == max(year)), "part", "from the others")
  start <- .POSIXct(0, "UTC")
  parts <- Map(list(c(1L, 2L, 3L), c(6, 12, 18, 1)), c("UTC", "Asia/Tokyo"), f = function(k, zone) {
    time <- .POSIXct(600 * k, zone)
    data.frame(
      y = k + sin(k), k = k * 100000L, time,
      wait = difftime(time, start, units = if (zone == "UTC") "mins" else "hours")
    )
  })
  for (term in c("wait", "I(k * k)", "factor(k)", "as.numeric(format(time, '%H'))")) {
    formula <- reformulate(term, "y")
    expect_close(
      coef(suppressWarnings(spline_lm(formula, spline_parts(parts)))),
      coef(lm(formula, do.call(rbind, parts))), 1e-9
    )
  }
  skip_if_not_installed("MASS")
  family <- MASS::negative.binomial(2)
  expect_same_model(
    spline_glm(stations ~ mag, family, in_parts(quakes)), glm(stations ~ mag, family, quakes), 1e-6
  )
})
