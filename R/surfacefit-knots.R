# The knots of a fitted surface, and how many it may have.

most_surface_coefs <- 40000
most_axis_coefs <- 500
most_surface_degree <- 10L
most_surface_band <- 25e6

# `sizes` counts each axis's free coefficients.
check_surface_size <- function(sizes, degree, periodic) {
  if (any(degree > most_surface_degree)) {
    wanted <- paste("at most", most_surface_degree, "in a fit")
    abort_argument("degree", wanted, max(degree), "limit")
  }
  if (!is_surface_size(sizes, degree, periodic)) {
    abort(
      "limit", "A fitted surface can have at most 40,000 coefficients, with 500 on an axis, and ",
      "fewer at a high degree or if periodic; this one would have ", show_count(sizes[1L]), " by ",
      show_count(sizes[2L]), ".\nUse fewer knots, or surface_interp() for a full grid."
    )
  }
}

is_surface_size <- function(sizes, degree, periodic) {
  all(sizes <= most_axis_coefs) && prod(sizes) <= most_surface_coefs &&
    prod(sizes) * min(band_widths(sizes, degree, periodic)) <= most_surface_band
}

# The width of the band if the unknowns run fastest along x, or along y.
band_widths <- function(sizes, degree, periodic) {
  gaps <- pmin(degree * (1 + periodic), sizes - 1)
  gaps + sizes * rev(gaps) + 1
}

# NA leaves an axis to the default.
as_surface_df <- function(df) {
  if (is.null(df)) {
    return(c(NA_real_, NA_real_))
  }
  if (!is.numeric(df) || !length(df) %in% 1:2 || any(is.infinite(df) | is.nan(df))) {
    abort_argument("df", "one finite number or two", df)
  }
  if (any(df != ceiling(df), na.rm = TRUE)) {
    warn("'df' is not a whole number; have used ", toString(ceiling(df)))
  }
  rep_len(ceiling(as.double(df)), 2L)
}

as_knot_pair <- function(knots) {
  if (is.list(knots) && length(knots) == 2L && is.null(names(knots))) {
    names(knots) <- c("x", "y")
  }
  is_pair <- is.list(knots) && !anyDuplicated(names(knots)) &&
    sum(names(knots) %in% c("x", "y")) == length(knots)
  if (!is.null(knots) && !is_pair) abort_argument("knots", "a list of `x` and `y`", knots)
  list(x = knots[["x"]], y = knots[["y"]])
}

# How axis `i` gets its knots. It has them as `interior`, with `size` free coefficients. If it
# has `sites`, it may take more among them, up to a size of `most`.
plan_surface_axis <- function(data, i, df, knots, degree, period, is_penalised) {
  name <- c("x", "y")[i]
  extent <- fitted_extent(data, i, if (is.na(period)) knots)
  check_span(extent, name)
  boundary <- if (is.na(period)) extent else extent[1L] + c(0, period)
  plan <- plan_axis(extent, boundary, degree, !is.na(period), paste0("knots$", name))
  plan$name <- name
  if (plan$periodic && diff(plan$boundary) <= plan$tolerance) {
    abort_argument("period", "more than the rounding of the data", period)
  }
  if (is_constant_axis(plan, data[[i]], data$extents[[i]])) {
    abort_one_line(paste0("`", plan$name, "` is constant", if (plan$periodic) " within its period"))
  }
  if (!is.null(knots)) {
    return(with_interior(plan, given_knots(plan, knots, data$axes[[i]])))
  }
  points <- domain_points(plan, data[[i]])
  if (!is.na(df)) {
    return(with_interior(plan, df_axis_knots(plan, points, df, is_penalised)))
  }
  fewest <- max(degree, plan$periodic) + 1L
  if (!is_penalised) {
    return(with_interior(plan, df_axis_knots(plan, points, fewest, FALSE)))
  }
  plan$sites <- axis_sites(plan, points)
  plan$most <- min(max(length(plan$sites) - 2L + plan$knotless, fewest), most_axis_coefs)
  resize_axis(plan, min(20L, plan$most))
}

is_constant_axis <- function(plan, points, extent) {
  if (!plan$periodic) {
    return(diff(extent) <= plan$tolerance)
  }
  period <- diff(plan$boundary)
  cycles <- (points - extent[1L]) / period
  max(abs(cycles - round(cycles))) * period <= plan$tolerance
}

with_interior <- function(plan, interior) {
  plan[c("interior", "size")] <- list(interior, length(interior) + plan$knotless)
  plan
}

df_axis_knots <- function(plan, points, df, is_penalised) {
  if (df < plan$knotless) warn_df_too_small(plan$knotless)
  count <- max(df - plan$knotless, 0)
  knots <- snapped_quantiles(plan, points, count)
  gaps <- diff(c(plan$boundary[1L], knots, plan$boundary[2L]))
  are_apart <- min(gaps) > finest_share * diff(plan$boundary)
  if (count == 0 || are_apart && is_penalised) {
    return(knots)
  }
  sites <- axis_sites(plan, points)
  if (is_penalised) {
    blended_knots(sites, count)
  } else if (are_apart && df <= 0.8 * length(sites)) {
    knots
  } else {
    # With nearly a coefficient for each site, only the knots of interpolation are sound.
    margin <- if (plan$periodic) 0 else min(plan$degree - 1, length(sites) - 2) / 2
    knots_among(sites, count, max(margin, 0))
  }
}

# The ends of the domain and the distinct points, in linear time. Points that crowd are rounded
# to a lattice, which is made finer if they fill too little of it.
axis_sites <- function(plan, points) {
  boundary <- plan$boundary
  shares <- (points - boundary[1L]) / diff(boundary)
  for (steps in c(2^14, 1 / finest_share)) {
    bins <- as.integer(shares * steps + 1.5)
    sites <- rep(NA_real_, steps + 1)
    sites[bins] <- points
    sites[c(1, steps + 1)] <- boundary
    taken <- which(!is.na(sites))
    if (max(abs(sites[bins] - points)) <= plan$tolerance) {
      return(sites[taken])
    }
    if (length(taken) > 500L) break
  }
  # An outlier puts most points in one cell. Repeat visits to a few places fill each alike.
  counts <- if (length(taken) < 10L) table(bins[!duplicated(points)])
  if (sum(counts) > 2L * length(taken) && max(counts) > 2 / 3 * sum(counts)) {
    warn(
      "Most values of `", plan$name, "` are within a millionth of its range of each other, too ",
      "close for knots.\nLook for an outlier, transform it, or give `knots`."
    )
  }
  c(boundary[1L] + diff(boundary) * (taken[-length(taken)] - 1) / steps, boundary[2L])
}

# Half of the knots follow the data, and half are even, so that gaps have some too.
blended_knots <- function(sites, count) {
  shares <- (sites - sites[1L]) / (sites[length(sites)] - sites[1L])
  knots_among(sites, count, ranks = shares + seq(0, 1, length.out = length(sites)))
}

resize_axis <- function(plan, size) {
  with_interior(plan, blended_knots(plan$sites, size - plan$knotless))
}

# The plans with about twice the coefficients on each free axis; NULL if they cannot grow.
richer_plans <- function(plans, n) {
  field <- function(name) unlist(lapply(plans, function(plan) c(plan[[name]], plan$size)[1L]))
  sizes <- field("size")
  most <- field("most")
  wanted <- ifelse(most <= 2.5 * sizes, most, 2 * sizes)
  grows <- wanted > sizes
  excess <- prod(wanted) / min(1e4, 4 * n)
  if (excess > 1) wanted[grows] <- pmax(floor(wanted / excess^(1 / sum(grows))), sizes)[grows]
  is_periodic <- vapply(plans, `[[`, NA, "periodic")
  if (prod(wanted) < 1.2 * prod(sizes) || !is_surface_size(wanted, field("degree"), is_periodic)) {
    return(NULL)
  }
  plans[grows] <- Map(resize_axis, plans[grows], wanted[grows])
  plans
}
