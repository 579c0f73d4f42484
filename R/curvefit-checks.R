# Whether a fit can be trusted: the data determine it, and it stays near them.

# A column within 1e-12 of the span of the others is undetermined.
most_inflation <- 1e24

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
  breaks <- chunk$knots[match(weakest[1L], problem$unknown) + 0:(chunk$degree + 1L)]
  breaks <- unique(pmin(pmax(breaks, domain[1L]), domain[2L]))
  sites <- if (!is.null(data)) {
    distinct_sites(new_request(data, domain, chunk$degree, problem$periodic, 0, 0L))
  }
  abort(
    "singular", "The data do not determine the spline on ",
    show_range(range(breaks), chunk$axis), ": ", describe_shortage(breaks, sites, chunk), ".\n",
    if (length(sites) == 1L) {
      "Use `degree = 0` without knots or a penalty."
    } else if (solution$lambda > 0) {
      "Use fewer knots, or a less extreme `lambda`."
    } else if (problem$size == chunk$degree + 1L) {
      "Use a lower `degree`, or a penalty such as `lambda = \"gcv\"`."
    } else {
      "Use fewer knots, or a penalty such as `lambda = \"gcv\"`."
    }
  )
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

# list(x, value, range, column) where a curve is furthest from its `y`, if between its data
# it leaves their range by more than that range's length; else NULL.
overshoot_point <- function(problem, coef) {
  ranges <- problem$chunk$ranges
  if (is.null(ranges)) {
    return(NULL)
  }
  is_several <- is.matrix(coef)
  ends <- if (is_several) 2L * seq_len(ncol(coef)) + 2L else 4L
  least <- ranges[ends - 1L]
  greatest <- ranges[ends]
  middle <- least / 2 + greatest / 2
  reach <- 1.5 * (greatest - least) + 1e-8 * abs(middle)
  # A spline lies within the range of its coefficients.
  is_far <- abs((if (is_several) t(coef) else coef) - middle) > reach
  if (!any(is_far, na.rm = TRUE)) {
    return(NULL)
  }
  x <- points_among_data(problem)
  for (k in which(rowSums(matrix(is_far, length(middle)), na.rm = TRUE) > 0)) {
    values <- curve_values(problem_curve(problem, as.matrix(coef)[, k]), x)
    at <- which.max(abs(values - middle[k]))
    if (abs(values[at] - middle[k]) > reach[k]) {
      return(list(x = x[at], value = values[at], range = c(least[k], greatest[k]), column = k))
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

overshoots <- function(candidate) !is.null(overshoot_point(candidate$problem, candidate$solution$coef))

warn_if_overshoots <- function(problem, coef, advice = "Use fewer knots, or a larger `lambda`.") {
  point <- overshoot_point(problem, coef)
  if (!is.null(point)) {
    chunk <- problem$chunk
    at <- if (is.null(chunk$axis)) format(point$x) else show_number(point$x, chunk$axis)
    response <- if (is.matrix(coef)) paste0("y[, ", point$column, "]") else "y"
    warn(
      "The curve swings far from its data: it reaches ", format(point$value, digits = 4L), " at ",
      at, ", while `", response, "` lies in ", show_range(signif(point$range, 7L)), ".\n", advice
    )
  }
}
