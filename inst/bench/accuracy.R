# Worst errors against exact rational arithmetic: `Rscript accuracy.R [FILE.csv]`.
# An error is relative to the largest exact entry of its row or result, in units of
# 2^-53. The peers get the same knots and points. Inf means that the call was refused.

library(bsplinec)
exact <- new.env()
sys.source(system.file("bench", "exact.R", package = "bsplinec"), exact)
set.seed(1)

cases <- list(
  `cubic` = list(degree = 3, breaks = function() sort(runif(9))),
  `degree 10` = list(degree = 10, breaks = function() sort(runif(6))),
  `degree 25` = list(degree = 25, breaks = function() sort(runif(4))),
  `cubic, knots 1e-12 apart` = list(
    degree = 3, breaks = function() sort(c(0, 1, outer(runif(3), 0:2 * 1e-12, "+")))
  ),
  `cubic, x near 1.7e9` = list(degree = 3, breaks = function() 1.7e9 + sort(runif(9)) * 600)
)

worst <- function(computed, truth) {
  vapply(computed, function(values) {
    if (is.null(values)) NA else exact$error_against(values, truth) * 2^53
  }, 0)
}

basis_errors <- function(breaks, degree, x) {
  ends <- range(breaks)
  inner <- breaks[-c(1, length(breaks))]
  knots <- c(rep(ends[1], degree), breaks, rep(ends[2], degree))
  term <- function(f, ...) {
    f(x, knots = inner, degree = degree, intercept = TRUE, Boundary.knots = ends, ...)
  }
  derivative <- function(order) {
    worst(list(
      term(bs, derivs = order), splines::splineDesign(knots, x, degree + 1, order),
      term(splines2::bSpline, derivs = order)
    ), exact$exact_row(knots, x, degree, order))
  }
  integral <- worst(
    list(term(bs, integral = TRUE), NULL, term(splines2::ibs)),
    exact$exact_integrals(knots, x, degree)
  )
  rbind(values = derivative(0), `second derivatives` = derivative(2), integrals = integral)
}

# The natural cubic, which splines::interpSpline() also makes.
interpolant_errors <- function(sites, at) {
  y <- sin(3 * (sites - sites[1]) / diff(range(sites))) + 2
  s <- spline_interp(sites, y, ends = "natural")
  knots <- knots(s, "all")
  rows <- c(
    lapply(sites, exact$exact_row, knots = knots, degree = 3),
    lapply(range(sites), exact$exact_row, knots = knots, degree = 3, deriv = 2)
  )
  n <- length(sites)
  order <- c(1, n + 1, 2:(n - 1), n + 2, n)
  coef <- solve(do.call(rbind, rows[order]), exact$rational(c(y, 0, 0)[order]))
  truth <- do.call(c, lapply(at, exact$exact_value, knots = knots, coef = coef, degree = 3))
  theirs <- tryCatch(predict(splines::interpSpline(sites, y), at)$y, error = function(e) Inf)
  worst(list(predict(s, at), theirs, NULL), truth)
}

# A product z = f(x) f(y) has the product of two interpolating curves as its surface.
surface_errors <- function(sites, degree, at) {
  f <- round(1024 * sin(3 * (sites - sites[1]) / diff(range(sites)))) + 2048
  sf <- tryCatch(
    surface_interp(sites, sites, outer(f, f), degree),
    bsplinec_error_singular = function(condition) NULL
  )
  if (is.null(sf)) {
    return(c(Inf, NA, NA))
  }
  knots <- knots(sf, "all")$x
  coef <- exact$exact_interpolant(knots, sites, f, degree)
  curve <- do.call(c, lapply(at, exact$exact_value, knots = knots, coef = coef, degree = degree))
  worst(list(predict(sf, at, rev(at)), NULL, NULL), curve * rev(curve))
}

one_trial <- function(case) {
  breaks <- case$breaks()
  at <- breaks[-1] - diff(breaks) * runif(length(breaks) - 1)
  errors <- Reduce(pmax, lapply(at, basis_errors, breaks = breaks, degree = case$degree))
  if (case$degree == 3) {
    errors <- rbind(errors, `natural interpolant` = interpolant_errors(breaks, at))
    return(rbind(errors, surface = surface_errors(breaks, 3, at)))
  }
  chebyshev <- (1 - cospi(seq(0, 1, length.out = case$degree + 3))) / 2
  sites <- min(breaks) + diff(range(breaks)) * chebyshev
  rbind(errors, surface = surface_errors(sites, case$degree, at))
}

table <- do.call(rbind, lapply(names(cases), function(name) {
  trials <- if (cases[[name]]$degree == 3) 10 else 2
  errors <- signif(Reduce(pmax, replicate(trials, one_trial(cases[[name]]), FALSE)), 2)
  data.frame(
    case = name, quantity = rownames(errors), bsplinec = errors[, 1], splines = errors[, 2],
    splines2 = errors[, 3], row.names = NULL
  )
}))
print(table, row.names = FALSE)
for (file in commandArgs(TRUE)) utils::write.csv(table, file, row.names = FALSE, na = "")
