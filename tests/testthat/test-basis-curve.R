test_that("a basis and coefficients make the same curve", {
  skip_if_not_installed("Matrix")
  set.seed(1)
  x <- c(0, 1, runif(30))
  bases <- list(
    bs(x, 7), bs(x, knots = c(-1, 0, rep(0.5, 5), 1, 2)), bs(x, 4, degree = 0),
    bs(x, 6, derivs = 2), bs(x, 6, integral = TRUE), bs(x, 5, sparse = TRUE),
    bs(x, 5, periodic = TRUE), bs(x, 5, periodic = TRUE, integral = TRUE),
    ns(x, 1), ns(x, 5, intercept = TRUE), ns(x, 4, derivs = 1), splines::ns(x, 4),
    splines::bs(x, 5), mspline(x, 6), mspline(x, 5, periodic = TRUE), ispline(x, 6),
    cspline(x, 6), cspline(x, 6, intercept = FALSE, scale = FALSE, derivs = 1)
  )
  for (basis in bases) {
    coef <- matrix(rnorm(2 * ncol(basis)), ncol = 2)
    expect_close(predict(as_bspline(basis, coef), x), bare(basis) %*% coef)
  }
  expect_null(dim(coef(as_bspline(bs(x), 1:3))))
  expect_cause(as_bspline(bs(x), 1:4), "argument", "3 columns")
})

# A term's curve differs from the model's prediction by a constant.
expect_term_curve <- function(model, term, new, predicted) {
  curve <- predict(as_bspline(model, term), new[[1]])
  expect_close(diff(curve), diff(predicted), 1e-11)
}

test_that("a term of lm() or glm() becomes its curve, from either package", {
  new <- data.frame(hp = c(70, 120, 250), wt = 3)
  models <- list(
    lm(mpg ~ wt + bs(hp, df = 5), mtcars), lm(mpg ~ splines::ns(hp, 3) + bs(wt), mtcars),
    lm(mpg ~ splines::bs(hp, 4), mtcars, subset = wt < 5, model = FALSE),
    lm(mpg ~ ns(hp, 1), mtcars), lm(mpg ~ I(ispline(hp, 4)), mtcars),
    glm(carb ~ ns(hp, 3) + wt, poisson, mtcars)
  )
  for (model in models) expect_term_curve(model, "hp", new, predict(model, new))
  expect_identical(as_bspline(models[[1]]), as_bspline(models[[1]], "bs(hp,df=5)"))
  expect_close(predict(as_bspline(models[[1]]), 52), 0)
  wrapper <- function(x) bs(x, knots = 150, Boundary.knots = c(50, 340))
  wrapped <- lm(mpg ~ wrapper(hp), mtcars)
  expect_term_curve(wrapped, "hp", new, predict(wrapped, new))

  expect_cause(as_bspline(models[[2]]), "argument", "\"bs(wt)\"")
  expect_cause(as_bspline(models[[1]], "wt"), "argument")
  expect_cause(as_bspline(lm(mpg ~ wt, mtcars)), "argument", "no spline term")
  expect_cause(as_bspline(lm(mpg ~ bs(hp) * wt, mtcars)), "argument", "interaction")
  expect_warning(as_bspline(lm(mpg ~ bs(hp, intercept = TRUE), mtcars)), "aliased")
})

test_that("a term of coxph() or lmer() becomes its curve", {
  skip_if_not_installed("survival")
  skip_if_not_installed("lme4")
  cox <- survival::coxph(survival::Surv(time, status) ~ sex + splines::ns(age, 3), survival::lung)
  new <- data.frame(age = c(45, 60, 80), sex = 1)
  expect_term_curve(cox, "age", new, predict(cox, new))
  mixed <- lme4::lmer(Reaction ~ bs(Days, 4) + (1 | Subject), lme4::sleepstudy)
  new <- data.frame(Days = c(0.5, 4, 9))
  expect_term_curve(mixed, "Days", new, predict(mixed, new, re.form = NA))
})

test_that("penalties match closed forms and quadrature", {
  bernstein <- bs(0:1, intercept = TRUE)
  gram <- outer(0:3, 0:3, function(i, j) choose(3, i) * choose(3, j) / choose(6, i + j) / 7)
  expect_close(spline_penalty(bernstein, 0), gram, 1e-15)
  expect_close(spline_penalty(bs(1.7e9 + 0:1, intercept = TRUE), 0), gram, 1e-15)
  expect_identical(range(spline_penalty(bernstein, 4)), c(0, 0))
  for (basis in list(ns(0:10, 4), splines::bs(0:10, 6), bs(0:10, 4, periodic = TRUE))) {
    curvature <- function(x, j) predict(as_bspline(basis, diag(ncol(basis))), x, 2)[, j]
    breaks <- c(0, sort(attr(basis, "knots")), 10)
    pieces <- mapply(function(from, to) {
      integrate(function(x) curvature(x, 2) * curvature(x, 3), from, to)$value
    }, breaks[-length(breaks)], breaks[-1])
    expect_close(spline_penalty(basis)[2, 3], sum(pieces))
  }
  expect_cause(spline_penalty(diag(3)), "type")
})
