# Newton's method for any number of lambdas.
#
# It runs on their logarithms. `scores(at)` gives a score for each column of `at`, on the scale
# of -2 log likelihood, and a point is list(at, score).

# A step shorter than this is taken unchecked, and is the last.
last_step <- 0.05
# A gain in the score below this ends the search.
least_gain <- 1e-4
longest_step <- 3
least_curvature <- 1e-4
most_newton_steps <- 50L

best_point <- function(scores, at) {
  found <- scores(at)
  list(at = unname(at)[, which.min(found)], score = min(found))
}

# `best_of(at)` gives the best point among the columns of `at`, and `derivatives(point)` its `slope`
# and `bend`, or NULL if they are not finite. The result has the `end` of any last step.
newton_search <- function(best_of, derivatives, best, least, greatest) {
  within <- function(at) pmin.int(pmax.int(at, least), greatest)
  for (iteration in seq_len(most_newton_steps)) {
    step <- newton_step(derivatives(best), best$at, least, greatest)
    if (max(abs(step)) < last_step) {
      best$end <- within(best$at + step)
      break
    }
    along <- function(shares) {
      best_of(matrix(within(best$at + tcrossprod(step, shares)), length(step)))
    }
    # Where the score levels off, Newton's steps fall short.
    found <- along(c(1, 2.2))
    if (found$score >= best$score) found <- along(c(0.3, 0.08))
    gain <- best$score - found$score
    if (gain > 0) best <- found
    if (gain < least_gain) break
  }
  best
}

# The same where there are only scores to go by.
search_scores <- function(scores, point, least, greatest) {
  best <- newton_search(
    function(at) best_point(scores, at), function(point) differences_at(scores, point), point,
    least, greatest
  )
  list(at = if (is.null(best$end)) best$at else best$end, score = best$score)
}

# Scores are accurate at any lambda, where traces of an inverse are not, and they can be found
# side by side.
differences_at <- function(scores, point) {
  differences_of(scores(point$at + difference_offsets(length(point$at))) - point$score)
}

difference_step <- 0.02

# A column for a step up in each coordinate, then for a step down, and then up in each pair.
difference_offsets <- function(count) {
  units <- diag(difference_step, count)
  pairs <- which(upper.tri(units), arr.ind = TRUE)
  cbind(units, -units, units[, pairs[, 1L]] + units[, pairs[, 2L]])
}

# The slope and bend, from the `rises` of the score at those offsets.
differences_of <- function(rises, h = difference_step) {
  count <- round((sqrt(9 + 8 * length(rises)) - 3) / 2)
  up <- rises[seq_len(count)]
  down <- rises[count + seq_len(count)]
  bend <- diag(up + down, count)
  pairs <- which(upper.tri(bend), arr.ind = TRUE)
  both <- rises[-seq_len(2L * count)]
  bend[rbind(pairs, pairs[, 2:1])] <- both - up[pairs[, 1L]] - up[pairs[, 2L]]
  if (all(is.finite(rises))) list(slope = (up - down) / (2 * h), bend = bend / h^2)
}

# -H^-1 g, with the curvatures made positive, for the lambdas that are not held at a limit.
newton_step <- function(derivatives, at, least, greatest) {
  if (is.null(derivatives)) {
    return(0 * at)
  }
  is_free <- ifelse(derivatives$slope > 0, at > least, at < greatest)
  modes <- eigen(derivatives$bend * (is_free %o% is_free), symmetric = TRUE)
  along <- -crossprod(modes$vectors, derivatives$slope * is_free) /
    pmax(abs(modes$values), least_curvature)
  as.vector(modes$vectors %*% clamped_to(along, c(-1, 1) * longest_step))
}
