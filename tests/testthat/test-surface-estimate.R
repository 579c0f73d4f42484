test_that("a product is the surface of the model's own predictions, with their errors", {
  at <- data.frame(Temp = c(62, 75, 90), Wind = c(15, 9, 5))
  for (fit in list(
    lm(Ozone ~ bs(Temp, df = 4) * ns(Wind, 2), airquality),
    spline_gam(Ozone ~ bs(Temp) * bs(Wind), Gamma("log"), airquality)
  )) {
    sf <- as_bspline(fit, c("Temp", "Wind"), intercept = TRUE)
    ours <- predict(sf, at$Temp, at$Wind, se.fit = TRUE)
    theirs <- predict(fit, at, se.fit = TRUE)
    expect_close(ours$fit, theirs$fit, 1e-10)
    expect_close(ours$se.fit, theirs$se.fit, 1e-9)
    step <- predict(fit, transform(at, Temp = Temp + 1e-4)) -
      predict(fit, transform(at, Temp = Temp - 1e-4))
    expect_close(predict(deriv(sf, c(1, 0)), at$Temp, at$Wind), step / 2e-4, 1e-6)
  }
})

test_that("a surface's contrast has the error of the model matrix's", {
  fit <- lm(Ozone ~ ns(Temp, 2) * ns(Wind, 2) + Day, airquality)
  at <- data.frame(Temp = c(70, 90), Wind = c(10, 5), Day = 1)
  change <- diff(model.matrix(delete.response(terms(fit)), at))
  ours <- predict(as_bspline(fit, c("Temp", "Wind"), ref = c(70, 10)), 90, 5, se.fit = TRUE)
  expect_close(ours$fit, change %*% coef(fit), 1e-10)
  expect_close(ours$se.fit, sqrt(change %*% vcov(fit) %*% t(change)), 1e-10)
})
