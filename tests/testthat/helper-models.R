# Rows as people hold them: tied, skewed, far from zero, with empty cells and gaps.
model_rows <- function(n) {
  rows <- data.frame(
    a = stats::runif(n), b = stats::rlnorm(n), tied = round(stats::rnorm(n), 1),
    year = sample(1990:2020, n, TRUE), w = stats::rnorm(n), flag = stats::runif(n) < 0.4,
    stamp = .POSIXct(1.7e9 + stats::runif(n, 0, 3e6), "UTC"),
    g = factor(sample(letters[1:4], n, TRUE), letters[1:5]),
    text = sample(c("x", "y", "z"), n, TRUE), grade = ordered(sample(1:3, n, TRUE)),
    prior = sample(0:3, n, TRUE), exposure = stats::runif(n, 1, 2)
  )
  rows$gappy <- ifelse(rows$a < 0.5, rows$a / 5, rows$a + 3)
  rows$text[rows$g == "a" & rows$text == "z"] <- "x"
  signal <- sin(4 * rows$a) / 2 + rows$w / 4
  rows$y <- signal + stats::rnorm(n)
  rows$success <- stats::runif(n) < stats::plogis(signal)
  rows$outcome <- factor(rows$success, labels = c("no", "yes"))
  rows$count <- stats::rpois(n, exp(signal + 1))
  rows$wait <- stats::rgamma(n, 5, exp(-signal / 4))
  rows$w[pick(seq_len(n), 3)] <- NA
  rows
}

random_right_side <- function() {
  terms <- c(
    "bs(a, df = 6)", "ns(b, 3)", "splines::bs(tied, degree = 2, df = 4)", "splines::ns(a, 4)",
    "w", "g", "text", "flag", "grade", "year + I(year^2)", "stamp", "ns(stamp, 3)",
    "poly(tied, 2)", "bs(a) * g", "bs(a, df = 4):ns(tied, 2)", "g * text", "w:g", "g:ns(a, 2)",
    "bs(w, df = 4) + bsplinec::bs(w, df = 4)", "w + I(2 * w)", "flag:text", "ispline(a, df = 4)",
    "bs(gappy, knots = 1:6 / 2)", "bs(a, df = 4, periodic = TRUE)", "cspline(tied, degree = 1)",
    "bs(a, df = 4, degree = 0)", "mspline(w, df = 6, degree = 5)", "C(factor(text), sum)",
    "ns(a, 2, integral = TRUE)", "offset(log(exposure))", "bs(a, 5, derivs = 1)", "cbind(a, w):flag"
  )
  paste(c(pick(terms, pick(1:3)), if (stats::runif(1) < 0.2) "0"), collapse = " + ")
}

standard_errors_of <- function(model) {
  triangle <- if (inherits(model, "spline_lm")) model$R else qr.R(model$qr)
  sqrt(diag(chol2inv(triangle, model$rank)))
}

# Coefficients are compared on the scale of their size and their standard error.
expect_same_model <- function(ours, theirs, tolerance = 1e-8) {
  testthat::expect_identical(is.na(ours$coefficients), is.na(coef(theirs)))
  testthat::expect_identical(ours$df.residual, theirs$df.residual)
  testthat::expect_equal(ours$deviance, stats::deviance(theirs), tolerance = tolerance)
  # A model with no column gets no row names from lm().
  testthat::expect_equal(
    ours$fitted.values, theirs$fitted.values,
    tolerance = tolerance, ignore_attr = theirs$rank == 0
  )
  if (theirs$rank > 0 && identical(ours$rank, theirs$rank)) {
    errors <- standard_errors_of(theirs)
    expected <- stats::na.omit(coef(theirs))
    gaps <- (stats::na.omit(ours$coefficients) - expected) / (abs(expected) + errors)
    testthat::expect_lte(max(abs(gaps), abs(standard_errors_of(ours) / errors - 1)), tolerance)
  }
}
