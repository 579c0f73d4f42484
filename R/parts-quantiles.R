# Exact quantiles of rows in parts, by counting.
#
# A sketch has sorted `values` with the `weights` of the rows at each. A value may stand for some
# smaller ones too, so the count up to any point may be short by at most `slack`. A reading narrows
# each wanted rank to a bracket, and the next counts exactly what is outside those.

most_sketch_values <- 20000L

new_sketch <- function(x, values = numeric(), weights = numeric()) {
  x <- sort.int(x, method = "radix")
  # Where the points are many and seldom tied, an even sample of them saves looking at each.
  some <- unique(x[even_sample(length(x), most_sketch_values)])
  if (length(x) <= 2 * most_sketch_values || length(some) <= most_sketch_values / 2) {
    some <- x[c(x[-1L] != x[-length(x)], length(x) > 0L)]
  }
  ends <- findInterval(some, x)
  slack <- max(findInterval(some, x, left.open = TRUE) - c(0, ends[-length(ends)]), 0)
  own <- list(values = some, weights = diff(c(0, ends)), slack = slack)
  if (length(values) == 0L) thinned(own) else merge_sketches(
    own, list(values = values, weights = weights, slack = 0)
  )
}

# A value with a large share of the weight stays, and so do the two ends.
thinned <- function(sketch) {
  count <- length(sketch$values)
  if (count <= most_sketch_values) {
    return(sketch)
  }
  weights <- sketch$weights
  is_heavy <- weights >= sum(weights) / most_sketch_values
  light <- cumsum(weights * !is_heavy)
  steps <- floor(light * (0.9 * most_sketch_values / light[count]))
  kept <- unique(c(1L, which(is_heavy | c(TRUE, diff(steps) > 0)), count))
  lumps <- diff(c(0, cumsum(weights)[kept]))
  list(
    values = sketch$values[kept], weights = lumps, slack = sketch$slack + max(lumps - weights[kept])
  )
}

merge_sketches <- function(a, b) {
  values <- c(a$values, b$values)
  sorted <- order(values, method = "radix")
  values <- values[sorted]
  ends <- which(c(values[-1L] != values[-length(values)], length(values) > 0L))
  weights <- diff(c(0, cumsum(c(a$weights, b$weights)[sorted])[ends]))
  thinned(list(values = values[ends], weights = weights, slack = a$slack + b$slack))
}

# Tier k of a pile has 2^(k - 1) parts, or is NULL. Merging equals keeps the slack small.
piled <- function(pile, sketch) {
  tier <- 1L
  while (tier <= length(pile) && !is.null(pile[[tier]])) {
    sketch <- merge_sketches(pile[[tier]], sketch)
    pile[tier] <- list(NULL)
    tier <- tier + 1L
  }
  replace(pile, tier, list(sketch))
}

# For lists of piles, of which the second are new.
join_piles <- function(piles, more) Map(function(pile, one) piled(pile, one[[1L]]), piles, more)

merged_pile <- function(pile) Reduce(merge_sketches, pile[lengths(pile) > 0L])

# Points with the sketch's distribution. They are its very rows, if it is exact and they are few.
sketch_points <- function(sketch, most = 1e5) {
  rep(sketch$values, ceiling(sketch$weights * min(most / sum(sketch$weights), 1)))
}

# A search is for `count` quantiles of the points at a `place`, within a `boundary` around which
# they may be `periodic`. Once it has a sketch of them, it has their `ends`, the `index` of each
# quantile, and a bracket from `low` to `high` for the ranks on either side of those.
narrowed <- function(search, sketch) {
  totals <- cumsum(sketch$weights)
  if (is.null(search$index)) {
    if (length(totals) == 0L) abort_no_point_inside(search$boundary)
    search$index <- 1 + (totals[length(totals)] - 1) * (seq_len(
      search$count
    ) * (1 / (search$count + 1)))
    search[c("ends", "low", "high")] <- list(range(sketch$values), -Inf, Inf)
  }
  ranks <- c(rbind(floor(search$index), ceiling(search$index)))
  at_rank <- function(ranks) sketch$values[findInterval(ranks, totals, left.open = TRUE) + 1L]
  search$low <- pmax(search$low, at_rank(ranks - sketch$slack))
  search$high <- pmin(search$high, at_rank(ranks))
  search
}

is_open <- function(search) is.null(search$index) || any(search$low < search$high)

# The sketch of `x` for a search. A point outside every bracket counts at the top of the one below.
search_sketch <- function(search, x) {
  if (search$periodic) x <- wrap_points(x, search$boundary)
  extent <- extent_of(x)
  if (extent[3L] > 0 || any(extent[1:2] != clamped_to(extent[1:2], search$boundary))) {
    x <- x[which(x >= search$boundary[1L] & x <= search$boundary[2L])]
  }
  if (is.null(search$index)) {
    return(new_sketch(x))
  }
  below <- findInterval(x, sort(search$low)) + 1L
  tops <- c(-Inf, sort(search$high))
  is_inside <- x <= tops[below]
  counts <- tabulate(below[!is_inside], length(tops))
  new_sketch(x[is_inside], tops[counts > 0L], counts[counts > 0L])
}

# A few points whose quantiles are those that the search has found, to the bit: each has equals on
# both sides. The arithmetic is that of quantile().
search_points <- function(search) {
  low <- search$low[c(TRUE, FALSE)]
  high <- search$low[c(FALSE, TRUE)]
  share <- search$index - floor(search$index)
  knots <- ifelse(low == high, low, (1 - share) * low + share * high)
  c(rep(search$ends[1L], 2L), rep(knots, each = 3L), rep(search$ends[2L], 2L))
}
