# Confidence limits for the roots of a curve, by inverting its pointwise band.

# For one curve, a data frame for each of `values`, whose `roots` are in a list.
root_limits <- function(s, estimate, roots, values, level) {
  reach <- t_quantile(level, estimate$df)
  domain <- curve_domain(s)
  mesh <- estimate_mesh(estimate, domain)
  onto <- function(x) if (s$periodic) wrap_points(x, domain) else x
  if (s$periodic) mesh <- c(outer(mesh[-1L], -1:1 * diff(domain), `+`))
  band_at <- function(x, side = "right") {
    margin <- reach * sqrt(point_variances(estimate, onto(x), 0L, side))
    list(value = curve_values(s, onto(x), 0L, side), margin = margin)
  }
  leaves <- function(band, value) abs(band$value - value) > band$margin
  on_mesh <- band_at(mesh)
  # For each root and side: the last point within the band, and the first beyond it.
  brackets <- do.call(rbind, c(list(matrix(0, 0L, 3L)), Map(roots, values, f = function(at, value) {
    out <- mesh[leaves(on_mesh, value)]
    before <- c(NA, out)[findInterval(at, out, left.open = TRUE) + 1L]
    after <- c(out, NA)[findInterval(at, out) + 1L]
    inner <- c(
      pmin(mesh[match(before, mesh) + 1L], at), pmax(c(NA, mesh)[match(after, mesh)], at)
    )
    cbind(inner, c(before, after), rep(value, 2L * length(at)))
  })))
  found <- which(!is.na(brackets[, 2L]))
  limits <- rep(NA_real_, nrow(brackets))
  limits[found] <- onto(bisect(brackets[found, 1L], brackets[found, 2L], function(x, which) {
    1 - 2 * leaves(band_at(x), brackets[found[which], 3L])
  }, limit_steps))
  owner <- factor(rep(seq_along(roots), 2L * lengths(roots)), seq_along(roots))
  Map(roots, split(limits, owner), f = function(at, limits) {
    sides <- list(root = at, lwr = limits[seq_along(at)], upr = limits[-seq_along(at)])
    list2DF(lapply(sides, on_axis, s$axis))
  })
}

# Halvings of a mesh's step that leave a limit with more digits than it deserves.
limit_steps <- 36L
