# The checks of fit-checks.R, on a curve.

is_determined <- function(candidate) candidate$inflation <= most_inflation

# The unknown least determined, if it is undetermined; else NA.
undetermined_unknown <- function(band) {
  weakest <- .Call(ffi_band_weakest, band, band)
  if (weakest[2L] > most_inflation) as.integer(weakest[1L]) else NA
}

# The weakest unknown, and its inflation. A penalty of exact rank adds no rounding to pass for
# information, so then variances are measured against the data alone, and any lambda will do.
weakest_unknown <- function(problem, solution) {
  is_exact <- solution$lambda > 0 && has_exact_penalty(problem)
  .Call(ffi_band_weakest, solution$band, if (is_exact) problem$factor$band else solution$band)
}

# Folding a periodic penalty loses that where knots pile up.
has_exact_penalty <- function(problem) {
  if (!problem$periodic) {
    return(TRUE)
  }
  chunk <- problem$chunk
  period <- diff(spline_domain(chunk$knots, chunk$degree))
  min(diff(chunk$knots, lag = chunk$degree - 1L)) > rounding_tolerance(wrapped_periods) * period
}

check_determined <- function(problem, solution, data) {
  weakest <- weakest_unknown(problem, solution)
  if (weakest[2L] <= most_inflation) {
    return(invisible())
  }
  chunk <- problem$chunk
  domain <- spline_domain(chunk$knots, chunk$degree)
  breaks <- support_breaks(chunk$knots, chunk$degree, match(weakest[1L], problem$unknown))
  sites <- if (!is.null(data)) {
    distinct_sites(new_request(data, domain, chunk$degree, problem$periodic, 0, 0L))
  }
  what <- paste("spline on", show_range(range(breaks), chunk$axis))
  cause <- describe_shortage(breaks, sites, chunk)
  if (length(sites) == 1L) {
    abort_undetermined(what, cause, NA, "Use `degree = 0` without knots or a penalty")
  }
  is_polynomial <- problem$size == chunk$degree + 1L && solution$lambda == 0
  advice <- if (is_polynomial) "Use a lower `degree`" else "Use fewer knots"
  abort_undetermined(what, cause, solution$lambda > 0, advice)
}

describe_shortage <- function(breaks, sites, chunk) {
  if (is.null(sites)) {
    return("the knot intervals there hold too few distinct values of `x`")
  }
  if (length(sites) <= chunk$degree) {
    return(describe_sites(length(sites)))
  }
  x <- sites[sites > breaks[1L] & sites < breaks[length(breaks)] & !sites %in% breaks]
  counts <- tabulate(findInterval(x, breaks), length(breaks) - 1L)
  at <- which.min(counts)
  if (length(at) == 0L || counts[at] > chunk$degree) {
    return("`x` or its weights are spread too unevenly there for this degree")
  }
  paste0(
    "the knot interval ", show_range(breaks[at + 0:1], chunk$axis), " has ",
    if (counts[at] == 0L) "no" else paste("only", counts[at], "distinct"),
    " `x` inside it"
  )
}

describe_sites <- function(count) {
  paste0("`x` has only ", count, " distinct value", if (count > 1L) "s")
}

# The overshoot of the first curve that has one, with its `column`.
overshoot_point <- function(problem, coef) {
  ranges <- problem$chunk$ranges
  is_several <- is.matrix(coef)
  ends <- if (is_several) 2L * seq_len(ncol(coef)) + 2L else 4L
  is_far <- is_beyond_reach(if (is_several) t(coef) else coef, ranges[ends - 1L], ranges[ends])
  # A spline lies within the range of its coefficients.
  if (!any(is_far, na.rm = TRUE)) {
    return(NULL)
  }
  x <- points_among_data(problem)
  for (k in which(rowSums(matrix(is_far, length(ends)), na.rm = TRUE) > 0)) {
    values <- curve_values(problem_curve(problem, as.matrix(coef)[, k]), x)
    found <- find_overshoot(list(x), values, ranges[2L * k + 1:2])
    if (!is.null(found)) {
      return(c(found, column = k))
    }
  }
  NULL
}

points_among_data <- function(problem) {
  chunk <- problem$chunk
  breaks <- spline_breaks(chunk$knots, chunk$degree)
  if (!problem$periodic) {
    ends <- pmin(pmax(chunk$ranges[1:2], breaks[1L]), breaks[length(breaks)])
    breaks <- c(ends[1L], breaks[breaks > ends[1L] & breaks < ends[2L]], ends[2L])
  }
  c(breaks, gauss_points(breaks, 4L * chunk$degree + 1L)$nodes)
}

overshoots <- function(candidate) {
  !is.null(overshoot_point(candidate$problem, candidate$solution$coef))
}

warn_if_overshoots <- function(problem, coef, advice = "Use fewer knots, or a larger `lambda`.") {
  found <- overshoot_point(problem, coef)
  if (!is.null(found)) {
    response <- if (is.matrix(coef)) paste0("`y[, ", found$column, "]`") else "`y`"
    warn_of_overshoot(found, list(problem$chunk$axis), response, advice)
  }
}
