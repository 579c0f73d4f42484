test_that("a basis is drawn with its knots and labels", {
  calls <- drawn(plot(bs(0:10, knots = c(3, 4)), xlab = "Age"))
  expect_identical(calls$C_abline[[5]], c(0, 3, 4, 10))
  expect_true(all(c("Age", "Basis function") %in% unlist(calls$C_title[-1])))
  expect_null(drawn(plot(ns(0:10, 3), knots = FALSE))$C_abline)
})

test_that("a line breaks where the curve jumps, and only there", {
  runs <- function(deriv) max(curve_scene(nag_curve(), deriv, 50)$lines$run)
  expect_identical(vapply(0:3, runs, 0L), c(1L, 2L, 2L, 4L))
})

test_that("every plot method draws", {
  objects <- sample_objects()
  for (s in objects[c("curve", "pieces", "fit")]) {
    calls <- drawn({
      plot(s, control = TRUE, col = 2, main = "A curve")
      lines(s, deriv = 1, lty = 2)
    })
    expect_gte(sum(names(calls) == "C_plotXY"), 4)
  }
  expect_true("C_polygon" %in% names(drawn(plot(objects$fit, deriv = 1))))
  expect_true(all(c("C_raster", "C_contour") %in% names(drawn(plot(objects$surface)))))
  expect_true("C_contour" %in% names(drawn(contour(objects$surface, deriv = 0:1))))
  expect_true("C_persp" %in% names(drawn(persp(objects$surface, theta = 0))))
  expect_true("C_persp" %in% names(drawn(persp(objects$surface, deriv = c(4, 0)))))
})

dated <- spline_interp(as.Date("2020-01-01") + 0:5 * 30, cbind(a = 1:6, b = (1:6)^2))

test_that("dates are drawn as dates", {
  sf <- surface_interp(as.Date("2020-01-01") + 0:5 * 30, 1:4, matrix(1:24, 6))
  for (calls in list(drawn(plot(dated)), drawn(image(sf)), drawn(contour(sf)))) {
    labels <- lapply(calls[names(calls) == "C_axis"], `[[`, 4)
    expect_gte(length(unlist(Filter(is.character, labels))), 3)
  }
})

test_that("data frames are long, and keep dates and names", {
  frame <- as.data.frame(dated, n = 6)
  expect_equal(frame, data.frame(
    x = as.Date("2020-01-01") + 0:5 * 30, value = c(1:6, (1:6)^2),
    curve = gl(2, 6, labels = c("a", "b"))
  ))
  frame <- as.data.frame(surface_interp(outer(0:3, 0:3)), n = 3)
  expect_equal(frame$z, 9 * frame$x * frame$y)
})

test_that("autoplot() builds for each class, and ggplot2 is not loaded for it", {
  skip_if_not_installed("ggplot2")
  for (object in c(sample_objects()[-6], list(dated))) {
    plot <- ggplot2::autoplot(object)
    lines <- Position(function(layer) inherits(layer$geom, "GeomPath"), plot$layers)
    expect_gt(nrow(expect_silent(ggplot2::layer_data(plot, lines))), 100)
  }
  expect_identical(
    run_r("library(bsplinec); writeLines(format(isNamespaceLoaded('ggplot2')))"), "FALSE"
  )
})

test_that("past ten interior knots, they are a rug", {
  expect_length(drawn(plot(bs(0:11, knots = 1:10)))$C_abline[[5]], 12)
  calls <- drawn(plot(bs(0:12, knots = 1:11)))
  expect_null(calls$C_abline)
  expect_equal(rev(calls[names(calls) == "C_axis"])[[1]][[3]], 0:12)
})

test_that("a term's curve has its variable and the model's band, for its slope too", {
  model <- lm(mpg ~ wt + splines::ns(hp, 3), mtcars)
  s <- as_bspline(model)
  expect_identical(drawn_labels(drawn(plot(s))), c("hp", "splines::ns(hp, 3)"))
  basis <- splines::ns(mtcars$hp, 3)
  margin <- function(rows) qt(0.9, 27) * sqrt(rowSums(rows %*% vcov(model)[3:5, 3:5] * rows))
  band <- drawn_band(drawn(plot(s, level = 0.8)))
  expect_close(band$margin, margin(predict(basis, band$x)), 1e-10)
  band <- drawn_band(drawn(plot(s, deriv = 1, level = 0.8)))
  slopes <- (predict(basis, band$x + 1e-3) - predict(basis, band$x - 1e-3)) / 2e-3
  expect_close(band$margin, margin(slopes), 1e-6)
  expect_null(drawn(plot(s, level = NULL))$C_polygon)
})

test_that("a curve that has changed has no band", {
  s <- as_bspline(lm(dist ~ bs(speed, 5), cars))
  doubled <- moved <- s
  doubled$coef <- 2 * s$coef
  moved$knots <- 2 * s$knots
  for (curve in list(doubled, moved)) expect_null(drawn(plot(curve))$C_polygon)
  expect_identical(drawn_band(drawn(plot(deriv(s)))), drawn_band(drawn(plot(s, deriv = 1))))
})

test_that("a band jumps with its fit", {
  band <- drawn_band(drawn(plot(spline_fit(dist ~ speed, cars, knots = 12.5, degree = 0))))
  steps <- predict(lm(dist ~ I(speed > 12.5), cars), data.frame(speed = 12:13), interval = "conf")
  expect_close(band$margin[band$x == 12.5], unname(steps[, "upr"] - steps[, "fit"]), 1e-10)
})

test_that("a long label is cut to fit its figure", {
  rows <- stats::setNames(cars, c("speed", strrep("stopping ", 30)))
  fit <- spline_fit(stats::reformulate("speed", as.name(names(rows)[2])), rows, df = 4)
  expect_match(drawn_labels(drawn(plot(fit)))[2], "^stopping.{20,70}[.]{3}.{10,40}$")
})

test_that("a surface's key leaves the coordinates and the layout as image() does", {
  sf <- surface_interp(10 * 1:87, 1:61, volcano)
  for (right in c(2.1, 0.5)) {
    state_after <- function(draw) {
      grDevices::pdf(NULL)
      on.exit(grDevices::dev.off())
      par(mfrow = c(2, 2), mar = c(4, 4, 2, right))
      draw(sf)
      draw(sf)
      par()
    }
    expect_identical(state_after(plot), state_after(image))
  }
  calls <- drawn(plot(sf, zlab = "Height", xlab = "East", zlim = c(0, 400)))
  key <- Find(function(call) is.language(call[[1]]), calls)[[2]]
  expect_identical(key$key$labels, c("0", "100", "200", "300", "400"))
  expect_identical(key$title, "Height")
  expect_identical(drawn_labels(calls), c("East", "y"))
  expect_null(Find(function(call) is.language(call[[1]]), drawn(plot(sf, key = FALSE))))
  expect_null(drawn(plot(sf, deriv = c(4, 0)))$C_contour)
})

test_that("autoplot() draws a changed basis, knots and bands as plot() does", {
  skip_if_not_installed("ggplot2")
  for (changed in list(scale(bs(cars$speed, df = 5)), 2 * ispline(cars$speed, degree = 0))) {
    shown <- ggplot2::layer_data(ggplot2::autoplot(changed))
    expect_equal(as.list(shown[c("x", "y")]), drawn_xy(drawn(plot(changed)), "p")[[1]])
  }
  s <- as_bspline(lm(weight ~ ns(height, 12), women))
  plot <- ggplot2::autoplot(s, rug = FALSE)
  expect_s3_class(plot$layers[[1]]$geom, "GeomRug")
  expect_identical(plot$labels$x, "height")
  band <- ggplot2::layer_data(plot, 2)
  expect_close((band$ymax - band$ymin) / 2, drawn_band(drawn(plot(s)))$margin)
})

test_that("durations are drawn as their numbers", {
  skip_if_not_installed("ggplot2")
  s <- spline_interp(as.difftime(1:5, units = "mins"), c(1, 3, 2, 5, 4))
  expect_identical(range(drawn_xy(drawn(plot(s)), "l")[[1]]$x), c(1, 5))
  expect_identical(range(expect_silent(ggplot2::layer_data(ggplot2::autoplot(s), 2))$x), c(1, 5))
})

test_that("an interpolant shows its points, and its slope does not", {
  s <- spline_interp(rev(pressure$temperature), rev(pressure$pressure))
  points <- list(x = pressure$temperature, y = pressure$pressure)
  expect_equal(drawn_xy(drawn(plot(s)), "p"), list(points))
  expect_length(drawn_xy(drawn(plot(s, deriv = 1)), "p"), 0)
  for (curve in list(deriv(s), antiderivative(s))) {
    expect_length(drawn_xy(drawn(plot(curve)), "p"), 0)
  }
  expect_equal(drawn_xy(drawn(plot(dated)), "p")[[1]]$y, c(1:6, (1:6)^2))
})

test_that("a long series is drawn through its every peak", {
  calls <- drawn(plot(spline_interp(time(sunspot.month), sunspot.month)))
  expect_gte(max(drawn_xy(calls, "l")[[1]]$y), max(sunspot.month) - 1e-9)
  expect_length(drawn_xy(calls, "p"), 0)
})

test_that("a few fitted curves have their own data and bands, and a crowd has neither", {
  deaths <- cbind(men = as.vector(mdeaths), women = as.vector(fdeaths))
  calls <- drawn(plot(spline_fit(1:72, deaths, knots = c(20, 40))))
  expect_equal(drawn_xy(calls, "p")[[1]], list(x = rep(1:72, 2), y = as.vector(deaths)))
  band <- drawn_band(calls[-match("C_polygon", names(calls))])
  peer <- lm(women ~ splines::bs(x, knots = c(20, 40)), data.frame(deaths, x = 1:72))
  expected <- unname(predict(peer, data.frame(x = band$x), interval = "confidence"))
  expect_close(band$margin, expected[, 3] - expected[, 1], 1e-10)

  calls <- drawn(plot(spline_fit(1:61, t(volcano), df = 8)))
  expect_length(drawn_xy(calls, "l"), 87)
  expect_false(any(c("C_polygon", "C_text") %in% names(calls)))
  expect_length(drawn_xy(calls, "p"), 0)
})

test_that("thinning keeps the outlying points", {
  set.seed(1)
  x <- c(runif(5e4), 5, runif(5e4))
  rows <- shown_rows(x, rnorm(length(x)), 2e4)
  expect_true(50001 %in% rows)
  expect_lte(length(rows), 2e4)
})

test_that("a ratio has a logarithmic axis, its reference, and all its data", {
  model <- glm(case ~ ns(age, knots = 30, Boundary.knots = c(25, 38)), binomial, infert)
  s <- as_bspline(model, ref = 30)
  calls <- drawn(plot(s, transform = exp, interval = "simultaneous"))
  line <- drawn_xy(calls, "l")[[1]]
  expect_identical(range(line$x), c(21, 44))
  link <- function(age) unname(predict(model, data.frame(age = age)))
  expect_close(line$y, exp(link(line$x) - link(30)))
  expect_close(max(calls$C_polygon[[3]]), exp(max(predict(s, line$x, interval = "simultaneous"))))
  expect_identical(calls$C_plot_window[[4]], "y")
  expect_identical(drawn_xy(calls, "p"), list(list(x = 30, y = 1)))
  expect_identical(drawn_labels(calls), c("age", "Odds ratio"))
  expect_cause(plot_nowhere(s, transform = "exp"), "argument", "`transform`")
  skip_if_not_installed("ggplot2")
  built <- ggplot2::ggplot_build(ggplot2::autoplot(s, transform = exp))
  expect_close(built$data[[5]]$y, log10(line$y))
})

test_that("several curves overlay, with a key", {
  first <- as_bspline(lm(dist ~ ns(speed, 2), cars), ref = 10)
  second <- spline_fit(dist ~ speed, cars, df = 5)
  calls <- drawn(plot(first, second, main = "Both"))
  expect_identical(drawn_xy(calls, "l")[[2]], drawn_xy(drawn(plot(second)), "l")[[1]])
  expect_identical(calls$C_text[[3]], c("first", "second"))
  expect_identical(drawn(plot(first, second, legend = c("a", "b")))$C_text[[3]], c("a", "b"))
  added <- drawn(c(plot(first), plot(second, add = TRUE)))
  expect_identical(sum(names(added) == "C_plot_new"), 1L)
  expect_length(drawn_xy(added, "l"), 2)
})
