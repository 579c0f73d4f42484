# The knots of a fit without a penalty, or with a given `df`: where bs() puts them if the
# data can carry that, and otherwise where they can.

# Knots of our own are sorted, inside the boundary, and not piled too high.
placed_problem <- function(request, interior, data = request$data) {
  knots <- if (request$periodic) {
    plan_knots(request, interior)
  } else {
    clamped_knots(interior, request$boundary, request$degree)
  }
  problem_on(request, knots, data)
}

try_placed <- function(request, interior) try_pooled(request, placed_problem(request, interior))

as_fit_df <- function(df, request) {
  df <- as_whole_df(df)
  check_basis_size(df)
  least <- request$knotless
  if (df < least) {
    warn_df_too_small(least)
    return(least)
  }
  rows <- length(request$data$x)
  if (df > rows + request$helpers && (!request$is_penalised || df > most_idle_df)) {
    abort(
      "singular", "`df` is ", show_count(df), ", but ", show_count(rows),
      " rows cannot determine so many coefficients.\nUse fewer knots",
      if (!request$is_penalised) ", or a penalty such as `lambda = \"reml\"`", "."
    )
  }
  df
}

# A penalty determines more coefficients than there are rows, but not without end.
most_idle_df <- 1e6

try_df <- function(request, df) {
  boundary <- request$boundary
  count <- df - request$knotless
  knots <- snapped_quantiles(request, domain_points(request, request$data$x), count)
  is_shoved <- any(knots == boundary[1L] | knots == boundary[2L])
  if (is_shoved) knots <- .Call(ffi_fit_shove, knots, boundary)
  # A higher pile would leave a corner or a jump that no penalty feels.
  highest_pile <- request$degree + if (request$is_penalised) -1L else 1L
  is_valid <- !(is_shoved && any(knots %in% boundary)) &&
    is.null(.Call(ffi_check_knots, knots, highest_pile))
  candidate <- if (is_valid) try_placed(request, knots)
  if (!is_valid || (count > 0 && !is_determined(candidate))) {
    sites <- distinct_sites(request)
    if (!is_valid || request$helpers == 0L || length(sites) >= df) {
      return(try_moved(request, df, sites))
    }
  }
  if (is_shoved) warn_knots_shoved()
  candidate
}

# Spreads the knots evenly among the distinct `x` that have weight.
try_moved <- function(request, df, sites) {
  least <- request$knotless
  if (length(sites) < least && !request$is_penalised && request$helpers == 0L) {
    abort(
      "singular", "`x` is so tied that no knots will do: degree ", request$degree, " needs ",
      least, " distinct values with weight, and it has ", length(sites), ".\n",
      "Use a lower `degree`, or a penalty such as `lambda = \"reml\"`."
    )
  }
  size <- max(min(df, length(sites)), least)
  candidate <- try_placed(request, spread_knots(request, sites, size))
  # As many coefficients as sites can be one too many around a cycle.
  if (request$periodic && size > 1L && !is_determined(candidate)) {
    size <- size - 1L
    candidate <- try_placed(request, spread_knots(request, sites, size))
  }
  if (is_determined(candidate) || request$helpers > 0L) {
    warn(
      "Knots at the quantiles of `x` coincide, or have too few weighted rows between them, ",
      "so they were spread over its ", length(sites), " distinct values",
      if (size < df) paste0(", with `df` = ", size), "."
    )
  }
  candidate
}

# With a coefficient for each site, these are the knots of interpolation.
spread_knots <- function(request, sites, size) {
  count <- size - request$knotless
  if (count == 0) {
    return(numeric())
  }
  boundary <- request$boundary
  margin <- (request$degree - 1) / 2
  # The seam is a knot too: at an odd degree in place of a site, and else between two.
  if (request$periodic) margin <- -(margin %% 1)
  if (request$periodic && margin == 0) {
    nearest <- which.min(pmin(sites - boundary[1L], boundary[2L] - sites))
    sites <- c(boundary[1L], sites[-nearest], boundary[2L])
  }
  distinct_inside(knots_among(sites, count, margin), boundary)
}

distinct_inside <- function(knots, boundary) {
  distinct_sorted(knots[knots > boundary[1L] & knots < boundary[2L]])
}

# With neither `df` nor a penalty: the columns of bs(), or as many as the data can carry.
try_fewest <- function(request, is_degree_free, is_plain) {
  if (request$periodic) {
    return(try_df(request, max(request$degree, 1L) + 1L))
  }
  candidate <- try_placed(request, numeric())
  if (is_plain && is_determined(candidate)) {
    inform("This fit is one cubic. To smooth the data, give `lambda = \"reml\"`, or a `df`.")
  }
  if (is_determined(candidate) || !is_degree_free || request$helpers > 0L) {
    return(candidate)
  }
  count <- length(distinct_sites(request))
  if (count > request$degree) {
    return(candidate)
  }
  request[c("degree", "knotless")] <- list(count - 1L, count)
  warn(describe_sites(count), ", so the fit has degree ", request$degree, ".")
  try_placed(request, numeric())
}
