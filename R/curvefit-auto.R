# The knots of a penalised fit without `df`: enough that the penalty is what limits it.

first_size <- 50L
# Bases up to this size are always tried, since a cycle too short for one may be as
# invisible to the next.
surveyed_size <- 400L
last_size <- 12800L

try_automatic <- function(request) {
  edf <- if (is.list(request$lambda)) request$lambda$edf
  if (!is.null(edf)) {
    return(try_placed(request, automatic_placer(request, Inf)(max(100, ceiling(4 * edf)))))
  }
  count <- max(min(length(request$data$x), first_size) - request$degree - 1L, 1L)
  knots <- snapped_quantiles(request, domain_points(request), count)
  first <- try_placed(request, distinct_inside(knots, request$boundary))
  if (is.double(request$lambda)) {
    if (is_determined(first)) warn_if_basis_limits(request, first)
    return(first)
  }
  best <- best_of_richer(request, first)
  if (is_determined(best) && overshoots(best)) without_overshoot(request, best) else best
}

# A function of `size` that gives knots for at most so many coefficients. Unless the rows are
# few, they stop at a `share` of one for each, where GCV cannot tell noise from signal.
automatic_placer <- function(request, share = 0.8) {
  points <- weighted_points(request)
  most <- max(floor(share * length(points)), 70)
  sites <- NULL
  function(size) {
    count <- max(min(size, most) - request$degree - 1L, 0L)
    if (is.null(sites) && count < length(points) - 2L) {
      knots <- distinct_inside(snapped_quantiles(request, points, count), request$boundary)
      if (length(knots) == count) {
        return(knots)
      }
    }
    # Ties waste quantiles, and only then is it worth a sort to find the distinct values.
    if (is.null(sites)) sites <<- distinct_sites(request)
    is_spare <- count >= length(sites) - 2L
    knots <- if (is_spare) sites else snapped_quantiles(request, sites, count)
    clear_of_ends(request, knots)
  }
}

clear_of_ends <- function(request, knots) {
  distinct_inside(knots, request$boundary + c(1, -1) * request$tolerance)
}

interior_count <- function(candidate) {
  length(candidate$problem$chunk$knots) - 2L * (candidate$problem$chunk$degree + 1L)
}

best_of_richer <- function(request, best) {
  place <- automatic_placer(request)
  size <- first_size
  count <- interior_count(best)
  repeat {
    size <- 2L * size
    knots <- place(size)
    if (length(knots) <= count) break
    count <- length(knots)
    problem <- placed_problem(request, knots)
    candidate <- if (is_promising(problem, best)) try_pooled(request, problem)
    is_taken <- is_clearly_better(candidate, best)
    if (is_taken && is_sound_fit(best) && overshoots(candidate)) {
      candidate <- try_stiffer(request, candidate)
      is_taken <- is_clearly_better(candidate, best)
    }
    is_taken <- is_taken && predicts_better(request, candidate, best)
    if (is_taken) best <- candidate
    is_strained <- is_taken && best$solution$edf > size / 3
    if (size >= last_size || (size >= surveyed_size && !is_strained)) break
  }
  best
}

# A coarse search. More knots can only help a curve that is no stiffer than the best so far.
is_promising <- function(problem, best) {
  limits <- c(0, 10 * best$solution$lambda)
  goal <- list(criterion = "gcv")
  score <- search_lambda(problem, roughness_triangle(problem), goal, limits, refine = FALSE)[2L]
  score < 0.998 * best$solution$score || !is_determined(best)
}

# By more than 1%, and than twice what noise would give the coefficients that were added.
is_clearly_better <- function(candidate, best) {
  if (is.null(candidate) || !is_determined(candidate)) {
    return(FALSE)
  }
  if (!is_determined(best)) {
    return(TRUE)
  }
  added <- max(candidate$solution$edf - best$solution$edf, 1)
  spare <- candidate$problem$chunk$n - candidate$solution$edf
  gain <- log(best$solution$score / candidate$solution$score)
  isTRUE(gain > max(0.01, 2 * sqrt(2 * added) / spare))
}

# GCV gives every row the mean leverage, and so misses a curve that bends to each lone row.
# Where there are few rows to a coefficient, leaving out each in turn must agree with it.
predicts_better <- function(request, candidate, best) {
  if (!is_determined(best) || candidate$problem$chunk$n > 100 * candidate$solution$edf) {
    return(TRUE)
  }
  rich <- left_out(request$data, candidate)
  plain <- left_out(request$data, best)
  # A row so remote that both must guess at it would decide alone, and by chance.
  is_fair <- pmax(rich$spare, plain$spare) > 0.1
  !isTRUE(sum(rich$squares[is_fair]) > sum(plain$squares[is_fair]))
}

# For each row, 1 less its leverage, and its squared error in a fit to the others.
left_out <- function(data, candidate) {
  problem <- candidate$problem
  s <- problem_curve(problem, candidate$solution$coef)
  rows <- rows_on_unknowns(curve_rows(s, data$x), problem$unknown)
  weights <- if (is.null(data$weights)) 1 else data$weights
  spare <- pmax(1 - weights * row_leverages(candidate$solution$band, rows), 1e-12)
  residuals <- data$y - predict.bspline(s, data$x)
  list(spare = spare, squares = weights * sum_of_columns(residuals^2) / spare^2)
}

is_sound_fit <- function(candidate) !is.null(candidate) && is_determined(candidate) && !overshoots(candidate)

# GCV looks only at the data, so it does not mind what happens between them.
without_overshoot <- function(request, swinging) {
  sites <- distinct_sites(request)
  if (length(sites) <= surveyed_size) {
    # No curve with the same values at the data bends less than one with a knot at each.
    natural <- try_placed(request, clear_of_ends(request, sites))
    if (is_sound_fit(natural)) {
      return(natural)
    }
    if (is_determined(natural)) swinging <- natural
  }
  sound <- try_coarser(request, swinging)
  if (!is.null(sound)) {
    return(sound)
  }
  sound <- try_stiffer(request, swinging)
  if (is.null(sound)) {
    return(swinging)
  }
  warn(
    "The `lambda` with the best score, ", format(swinging$solution$lambda, digits = 3L),
    ", makes the curve swing far from its data, so the best that does not was used."
  )
  sound
}

# Knots within a tight cluster let GCV fit the slope across it, and follow that far away.
# Times that were stored to a few decimals make such clusters, well above rounding.
try_coarser <- function(request, swinging) {
  coarse <- 2^-20 * (request$boundary[2L] - request$boundary[1L])
  chunk <- swinging$problem$chunk
  request$tolerance <- max(request$tolerance, coarse)
  candidate <- if (min(diff(spline_breaks(chunk$knots, chunk$degree))) <= coarse) {
    try_placed(request, automatic_placer(request)(max(swinging$problem$size, first_size)))
  }
  if (is_sound_fit(candidate)) {
    warn(
      "Values of `x` within ", format(coarse, digits = 2L), " of each other were taken as ties, ",
      "since a curve that tells them apart swings far from its data.\n",
      "Give `knots` to keep them apart."
    )
    candidate
  }
}

# The best sound candidate with a larger lambda, or NULL.
try_stiffer <- function(request, candidate) {
  # So many steps cross the widest range of lambda.
  for (step in seq_len(120L)) {
    candidate <- try_problem(candidate$problem, request$lambda, 3 * candidate$solution$lambda)
    if (is_sound_fit(candidate)) {
      return(candidate)
    }
  }
  NULL
}

# A fit that uses under a third of its coefficients would do nothing with more.
warn_if_basis_limits <- function(request, candidate) {
  used <- candidate$solution
  if (used$edf <= candidate$problem$size / 3) {
    return(invisible())
  }
  knots <- automatic_placer(request)(surveyed_size)
  if (length(knots) <= interior_count(candidate)) {
    return(invisible())
  }
  richer <- try_placed(request, knots)
  free <- richer$solution
  used$rss <- sum(used$rss)
  free$rss <- sum(free$rss)
  differs <- (free$edf > 1.2 * used$edf || free$rss < 0.8 * used$rss) &&
    used$rss - free$rss > 1e-8 * sum(used$tss)
  if (is_determined(richer) && isTRUE(differs)) {
    warn(
      "The basis of ", candidate$problem$size, " coefficients limits this fit more than `lambda` ",
      "does: with ", richer$problem$size, ", the residual sum of squares falls from ",
      format(used$rss, digits = 4L), " to ", format(free$rss, digits = 4L), ".\n",
      "Give `df`, or a larger `lambda`."
    )
  }
}
