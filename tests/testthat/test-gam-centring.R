ozone <- na.omit(airquality)

test_that("the centred table is that of lm() on centred columns", {
  rows <- transform(ozone, g = factor(Month %/% 2), hot = Temp > 79)
  centred <- function(x) scale(x, scale = FALSE)
  pairs <- list(
    c(Ozone ~ ns(Temp, 3) + Wind, Ozone ~ centred(ns(Temp, 3)) + Wind),
    c(Ozone ~ 0 + g + bs(Wind, df = 4), Ozone ~ 0 + g + centred(bs(Wind, df = 4))),
    c(Ozone ~ g + ns(Wind, 2):g, Ozone ~ g + centred(ns(Wind, 2)):g),
    c(Ozone ~ C(g, sum) * hot * ns(Day, 2), Ozone ~ C(g, sum) * hot * centred(ns(Day, 2))),
    c(Ozone ~ Day + Wind + ns(Temp, 3):Wind, Ozone ~ Day + Wind + centred(ns(Temp, 3)):Wind),
    c(Ozone ~ g + ns(Temp, 2) * bs(Wind), Ozone ~ g + centred(ns(Temp, 2)) * centred(bs(Wind)))
  )
  for (pair in pairs) {
    fit <- spline_gam(pair[[1]], data = rows, lambda = 0)
    plain <- lm(pair[[2]], rows)
    table <- summary(fit)$centred
    expect_close(table, coef(summary(plain))[rownames(table), ], 1e-8)
    expect_close(coef(fit), coef(lm(pair[[1]], rows)), 1e-8)
  }
})

test_that("a main effect in a product is the average over the other variable's data", {
  fit <- spline_gam(Ozone ~ bs(Temp, df = 5) * bs(Wind, df = 5), data = ozone)
  average <- vapply(ozone$Temp, function(at) mean(predict(fit, transform(ozone, Temp = at))), 0)
  parts <- predict(fit, type = "terms")
  expect_close(parts[, 1], average - mean(average), 1e-9)
  expect_close(rowSums(parts) + attr(parts, "constant"), fitted(fit), 1e-10)
  set.seed(1)
  fan <- data.frame(x = runif(300), z = runif(300))
  fan$y <- 3 * fan$z * sin(2 * pi * fan$x) + rnorm(300, sd = 0.5)
  expect_lt(summary(spline_gam(y ~ bs(x) * bs(z), data = fan))$smooth[1, 4], 1e-6)
})

test_that("a product is penalised about its data's means", {
  fit <- spline_gam(Ozone ~ ns(Temp, 4) * Wind, data = ozone, lambda = c(50, 900))
  basis <- ns(ozone$Temp, 4)
  columns <- scale(basis, scale = FALSE)
  columns <- cbind(1, ozone$Wind, columns, columns * (ozone$Wind - mean(ozone$Wind)))
  penalty <- matrix(0, 10, 10)
  penalty[-(1:2), -(1:2)] <- diag(c(50, 900)) %x% spline_penalty(basis)
  coef <- solve(crossprod(columns) + penalty, crossprod(columns, ozone$Ozone))
  expect_close(fitted(fit), columns %*% coef, 1e-9)
})

test_that("an aliased straight part stays out of a centred product", {
  fits <- lapply(
    c(Ozone ~ ns(Temp, 4) * ns(Wind, 3), Ozone ~ Temp + ns(Temp, 4) * ns(Wind, 3)), spline_gam,
    data = ozone, lambda = 100
  )
  expect_identical(sum(is.na(coef(fits[[2]]))), 1L)
  results <- lapply(fits, function(fit) suppressWarnings(predict(fit, ozone, se.fit = TRUE)[1:2]))
  expect_close(unlist(results[[2]]), unlist(results[[1]]), 1e-8)
})

test_that("a product that lacks its level says so, unless its basis has one", {
  expect_warning(spline_gam(Ozone ~ bs(Temp):Wind, data = ozone), "lacks `Wind`")
  expect_silent(spline_gam(Ozone ~ bs(Temp, intercept = TRUE):Wind, data = ozone))
  expect_silent(spline_gam(Ozone ~ bs(Temp):Wind, data = ozone, lambda = 0))
})
