# R's own data sets as x and y, and what is wrong with the fits to them.

real_sets <- function() {
  sets <- as.list(as.environment("package:datasets"))
  if (requireNamespace("MASS", quietly = TRUE)) {
    sets <- c(sets, as.list(getNamespaceInfo("MASS", "lazydata")))
  }
  sets[sort(unique(names(sets)), method = "radix")]
}

real_data <- function() {
  sets <- real_sets()
  pairs <- list()
  for (name in names(sets)) {
    set <- sets[[name]]
    if (stats::is.ts(set)) {
      for (j in seq_len(NCOL(set))) {
        pairs[[paste0(name, "[, ", j, "]")]] <- list(
          x = as.vector(stats::time(set)), y = as.vector(as.matrix(set)[, j]),
          period = if (stats::frequency(set) > 1) 0:1
        )
      }
    } else if (is.data.frame(set)) {
      columns <- names(Filter(function(v) is.numeric(v) && is.null(dim(v)), as.list(set)))
      for (x in columns) {
        for (y in setdiff(columns, x)) {
          pairs[[paste0(name, ": ", y, " ~ ", x)]] <- list(x = set[[x]], y = set[[y]])
        }
      }
    }
  }
  lapply(pairs, function(pair) {
    complete <- !is.na(pair$x + pair$y)
    list(x = as.double(pair$x[complete]), y = as.double(pair$y[complete]), period = pair$period)
  })
}

gcv_score <- function(fit) stats::nobs(fit) * stats::deviance(fit) / stats::df.residual(fit)^2

# How far the curve leaves the range of y between the data, in lengths of that range.
excursion <- function(fit, y) {
  breaks <- unique(c(stats::knots(fit, "boundary"), stats::knots(fit)))
  values <- stats::predict(fit, stats::approx(sort(breaks), n = 30 * length(breaks))$y)
  max(values - max(y), min(y) - values, 0) / max(diff(range(y)), 1e-8 * max(abs(y)), 1e-300)
}

real_fits <- list(
  penalised = function(x, y, period) bsplinec::spline_fit(x, y, lambda = "gcv"),
  periodic = function(x, y, period) {
    if (is.null(period)) period <- range(x) + c(0, diff(range(x)) / 10)
    bsplinec::spline_fit(x, y, lambda = "gcv", periodic = TRUE, Boundary.knots = period)
  },
  reml = function(x, y, period) bsplinec::spline_fit(x, y, lambda = "reml"),
  edf = function(x, y, period) bsplinec::spline_fit(x, y, edf = min(length(unique(x)), 4)),
  columns = function(x, y, period) {
    one_fit(bsplinec::spline_fit(x, cbind(y, rev(y)), lambda = "reml"), 1L)
  },
  periodic_smoothing = function(x, y, period) {
    if (is.null(period)) period <- range(x) + c(0, diff(range(x)) / 10)
    least <- sum((y - stats::ave(y, round(1e6 * (x - period[1]) / diff(period)) %% 1e6))^2)
    s <- least + 0.8 * (sum((y - mean(y))^2) - least) + 1e-9
    bsplinec::spline_smooth(x, y, s, periodic = TRUE, Boundary.knots = period)
  },
  shaped = function(x, y, period) bsplinec::spline_fit(x, y, lambda = "gcv", shape = "increasing"),
  smoothing = function(x, y, period) {
    least <- sum((y - stats::ave(y, x))^2)
    bsplinec::spline_smooth(x, y, least + 0.8 * (stats::deviance(stats::lm(y ~ x)) - least) + 1e-9)
  }
)

# "sound", "warned", "refused", or else a fault.
real_verdict <- function(pair, kind) {
  outcome <- outcome_of(do.call(real_fits[[kind]], pair))
  fit <- outcome$value
  if (inherits(fit, "error")) {
    # smooth.spline() needs four distinct x too, and nothing fits a curve to one.
    is_shared <- length(unique(pair$x)) < if (kind == "smoothing") 4L else 2L
    return(if (is_shared && inherits(fit, "bsplinec_error")) "refused" else conditionMessage(fit))
  }
  is_warned <- length(outcome$warnings) > 0L
  may_swing <- kind %in% c("smoothing", "periodic_smoothing", "edf")
  faults <- c(
    if (excursion(fit, pair$y) > 1.1 && !(is_warned && may_swing)) "wild",
    if (!is_warned && fits_worse(fit, pair, kind)) "fits worse than its oracle",
    if (kind == "shaped" && falls(fit, pair$y)) "not increasing",
    root_fault(fit, pair$y)
  )
  c(faults, if (is_warned) "warned" else "sound")[1L]
}

fits_worse <- function(fit, pair, kind) {
  total <- sum((pair$y - mean(pair$y))^2)
  slack <- 1e-6 * total + 1e-20 * sum(pair$y^2)
  if (kind != "penalised") {
    return(stats::deviance(fit) > total + slack + 1e-9)
  }
  theirs <- outcome_of(stats::smooth.spline(pair$x, pair$y))$value
  # A score that leaves so little over is mostly noise.
  if (inherits(theirs, "error") || theirs$df > length(pair$x) / 2) {
    return(FALSE)
  }
  gcv_score(fit) > 1.25 * theirs$cv.crit + slack && !predicts_as_well(fit, theirs)
}

# A good GCV score can come of bending to lone rows, which leaving each out shows up.
predicts_as_well <- function(fit, theirs) {
  hat <- cbind(stats::hatvalues(fit), stats::hatvalues(theirs))
  errors <- cbind(stats::residuals(fit), stats::residuals(theirs)) / (1 - hat)
  squares <- colSums(errors[pmin(hat[, 1], hat[, 2]) < 0.9, ]^2)
  squares[1] <= squares[2]
}

falls <- function(fit, y) {
  values <- stats::predict(fit, stats::approx(stats::knots(fit, "boundary"), n = 500)$y)
  max(cummax(values) - values) > 1e-7 * max(abs(y))
}

# The curve is at the level at each root, and has one wherever it is seen to cross.
root_fault <- function(fit, y) {
  level <- mean(y)
  roots <- outcome_of(bsplinec::spline_roots(fit, level))$value
  if (inherits(roots, "error")) {
    return(conditionMessage(roots))
  }
  noise <- 1e-6 * max(abs(y))
  gaps <- stats::predict(fit, stats::approx(stats::knots(fit, "boundary"), n = 500)$y) - level
  crossings <- sum(diff(sign(gaps[abs(gaps) > noise])) != 0)
  if (length(roots) < crossings || any(abs(stats::predict(fit, roots) - level) > noise)) "roots"
}
