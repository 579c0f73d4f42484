# The roughness penalties of an additive model, on columns that make them diagonal.
#
# A term's coefficients are b = T g, and its penalty is sum(ridge * g^2), for ridge = shares lambda.
# A huge lambda then swamps only its own columns, and never the straight part beside them.

# A combination of columns that bends less than this share of their own bending is straight.
straight_share <- 1e-12

# Combinations f of a term's columns for which the integrals of f f and of f'' f'' are both
# diagonal: their coefficients `modes`, and those integrals, `mass` and `bend`. The columns are
# taken less their `centre`, where NULL is their mean over the domain.
term_modes <- function(term, centre = 0) {
  breaks <- unique(clamped_to(term_knots(term), term$boundary))
  rule <- gauss_points(breaks, term$degree - net_order(term) + 1L)
  at_nodes <- function(term) term_values(term, rule$nodes) * sqrt(rule$weights)
  values <- at_nodes(term)
  if (is.null(centre)) centre <- colSums(values * sqrt(rule$weights)) / sum(rule$weights)
  values <- values - tcrossprod(sqrt(rule$weights), rep_len(centre, ncol(values)))
  bending <- at_nodes(differentiate_term(term, 2L))
  lengths <- column_lengths(bending)
  if (!all(is.finite(lengths))) abort_overflow()
  # A line's second derivative is 0 only to the rounding of the term's own.
  is_flat <- lengths <= straight_share * column_lengths(values) / diff(term$boundary)^2
  bending[, is_flat] <- 0
  lengths[is_flat] <- 1
  parts <- qr.default(t(t(bending) / lengths), LAPACK = TRUE)
  rank <- sum(abs(diag(parts$qr)) > straight_share)
  factor <- list(R = qr.R(parts)[seq_len(rank), , drop = FALSE], pivot = parts$pivot, rank = rank)
  straight <- triangle_null_space(factor) / lengths
  curved <- matrix(0, ncol(values), rank)
  if (rank > 0L) curved[kept_columns(factor), ] <- backsolve(factor$R, diag(rank), rank)
  curved <- curved / lengths
  if (rank > 0L && ncol(straight) > 0L) {
    overlap <- qr.coef(qr.default(values %*% straight), values %*% curved)
    curved <- curved - straight %*% replace(overlap, is.na(overlap), 0)
  }
  rotated <- function(modes) if (ncol(modes) > 1L) modes %*% svd(values %*% modes, 0L)$v else modes
  modes <- cbind(rotated(straight), rotated(curved))
  sizes <- column_lengths(modes)
  modes <- t(t(modes) / sizes)
  bend <- rep(0:1, c(ncol(straight), rank)) / sizes^2
  list(modes = modes, mass = column_lengths(values %*% modes)^2, bend = bend, centre = centre)
}

# list(transform, shares) for a term whose variables have these `widths`. Its splines have `modes`,
# and those at `places` a penalty, which integrates over the other splines and sums over all else.
# A place of NA is the integral of the square of the straight part. `is_active` says where each
# one counts.
term_penalty <- function(widths, modes, places, is_active) {
  margins <- Map(widths, modes, f = function(width, modes) {
    if (is.null(modes)) list(modes = diag(width), mass = rep(1, width), bend = 0) else modes
  })
  product <- function(parts) Reduce(function(first, later) kronecker(later, first), parts)
  masses <- lapply(margins, `[[`, "mass")
  shares <- vapply(places, function(place) {
    if (is.na(place)) {
      return(as.vector(product(lapply(margins, function(own) own$mass * (own$bend == 0)))))
    }
    as.vector(product(replace(masses, place, margins[[place]]["bend"])))
  }, numeric(prod(widths)))
  shares <- matrix(shares, prod(widths)) * is_active
  with_straight_parts_last(product(lapply(margins, `[[`, "modes")), shares)
}

# Only a part with no penalty can be aliased. Each such g is made to be one of the term's last
# coefficients b itself, so that b is NA where glm() has it so.
with_straight_parts_last <- function(transform, shares) {
  is_free <- rowSums(shares) == 0
  if (all(is_free)) {
    return(list(transform = diag(length(is_free)), shares = shares))
  }
  if (!any(is_free)) {
    return(list(transform = transform, shares = shares))
  }
  free <- transform[, is_free, drop = FALSE]
  backwards <- rev(seq_along(is_free))
  clear <- t(free * (abs(free) > least_dependence))[, backwards, drop = FALSE]
  places <- sort(backwards[qr.default(clear)$pivot[seq_len(ncol(free))]])
  free <- free %*% solve(free[places, , drop = FALSE], tol = 0)
  curved <- transform[, !is_free, drop = FALSE]
  transform[, -places] <- curved - free %*% curved[places, , drop = FALSE]
  transform[, places] <- free
  transform[places, ] <- diag(length(is_free))[places, ]
  shares[-places, ] <- shares[!is_free, ]
  shares[places, ] <- 0
  list(transform = transform, shares = shares)
}

# The penalty of a gam_problem() on a layout. The groups' columns follow the layout's.
#   blocks           for each `term`: b[rows] gains transform %*% g[columns]. Where the columns are
#                    a matrix, that holds for each level's column of it
#   order, columns   the order in which g is fitted, with the penalised last; and where those are
#   shares, lambda   each lambda's share in each of those; the lambdas, or NA for those to choose
#   eliminated       the columns of the factor that is eliminated, as such a matrix, or NULL
#   levels           if that has a penalty: the `shares` of a level's slots, and its `columns`
#   random           where the groups' columns are, or NULL
#   is_laplace       whether the fit allows for how their variances move with the coefficients
#   anchored         each `term` with splines that stay `anchored`, and those
#   constant, width  which of the inner columns add up to 1, and how many columns there are in all
#   assign           each column's term, or -1 for a group's
#   count, dispersion, last_lambda, keeps_weights   as the problem has them
model_penalty <- function(problem, layout) {
  members <- term_members(problem$terms)
  moves <- product_moves(problem, layout, members)
  curves <- curve_penalties(problem, layout, members, moves)
  random <- unlist(group_columns(problem$groups, layout$map$width))
  columns <- c(curves$columns, random)
  shares <- lapply(problem$groups, group_shares, length(problem$lambda))
  shares <- do.call(rbind, c(list(curves$shares), shares))
  if (!is_all_finite(shares)) abort_overflow()
  width <- layout$map$width + length(random)
  eliminated <- eliminated_columns(problem, layout)
  is_inner <- tabulate(as.integer(eliminated), width) == 0L
  is_penalised <- rowSums(shares) > 0 & is_inner[columns]
  is_last <- replace(logical(width), columns, is_penalised)
  order <- order(is_last)
  places <- order(order)
  level_shares <- shares[match(eliminated[, 2L], columns), , drop = FALSE]
  c(problem[c("lambda", "count", "dispersion")], list(
    last_lambda = problem$last_lambda,
    blocks = curves$blocks, order = order, columns = which(is_last[order]),
    shares = shares[is_penalised, , drop = FALSE], eliminated = eliminated,
    levels = if (any(level_shares > 0, na.rm = TRUE)) {
      list(shares = replace(level_shares, is.na(level_shares), 0), columns = places[c(eliminated)])
    },
    random = if (length(random) > 0L) places[random],
    anchored = lapply(
      Filter(function(move) length(move$anchored) > 0L, moves), `[`, c("term", "anchored")
    ),
    constant = which(order[is_inner[order]] %in% constant_columns(layout, members)), width = width,
    assign = c(layout$assign, rep(-1L, length(random))),
    keeps_weights = keeps_weights(problem$family),
    is_laplace = all(
      length(random) > 0L, !keeps_weights(problem$family), !isTRUE(problem$is_sparse)
    )
  ))
}

# The `blocks` of the spline terms, their `columns`, and the `shares` of those.
curve_penalties <- function(problem, layout, members, moves) {
  slots <- problem$slots
  terms <- intersect(slots$term, layout$assign)
  is_curved <- layout$assign %in% terms
  shares <- matrix(0, sum(is_curved), length(slots$term))
  blocks <- modes <- list()
  for (term in terms) {
    own <- which(slots$term == term)
    move <- Find(function(move) move$term == term, moves)
    splines <- intersect(members[[term]], names(problem$splines))
    centres <- lapply(splines, mode_centre, problem, move, length(splines) > 1L)
    keys <- paste(splines, vapply(centres, function(centre) sum(centre^2), 0), lengths(centres))
    fresh <- !keys %in% names(modes)
    modes[keys[fresh]] <- Map(term_modes, problem$splines[splines[fresh]], centres[fresh])
    is_wide <- term %in% layout$blocked$terms
    widths <- replace(layout$widths[[term]], is_wide & !members[[term]] %in% splines, 1L)
    is_factor <- members[[term]] %in% names(layout$contrasts)
    penalty <- term_penalty(
      widths, modes[keys][match(members[[term]], splines)],
      match(slots$variable[own], members[[term]]),
      active_cells(widths, is_factor, slots$cell[own], problem$lambda[own])
    )
    block <- if (is_wide) {
      columns <- level_columns(layout, members, term)
      list(term = term, columns = columns, rows = columns, transform = penalty$transform)
    } else {
      penalty_block(term, layout, penalty$transform, move, is_curved)
    }
    shares[match(block$columns, which(is_curved)), own] <-
      penalty$shares[rep_len(seq_len(prod(widths)), length(block$columns)), ]
    blocks <- c(blocks, list(block))
  }
  list(blocks = blocks, columns = which(is_curved), shares = shares)
}

# For each column of a term and each of its penalties: is that in its cell, and not switched off?
active_cells <- function(widths, is_factor, cells, lambda) {
  places <- arrayInd(seq_len(prod(widths)), widths)[, is_factor, drop = FALSE]
  cell <- 1 + (places - 1L) %*% cumprod(c(1, widths[is_factor]))[seq_len(sum(is_factor))]
  is_inside <- outer(c(cell), cells, "==")
  (is.na(is_inside) | is_inside) & rep(!lambda %in% 0, each = prod(widths))
}

# Centring a term that stands alone changes only the constant, which has no penalty.
product_moves <- function(problem, layout, members) {
  if (!is.null(problem$means)) {
    moves <- centring_moves(layout, members, problem$splines, problem$means)
    Filter(function(move) length(members[[move$term]]) > 1L, moves)
  }
}

# Only in a product of splines does a mode's mass count, and so the mean that is taken from it.
mode_centre <- function(name, problem, move, is_surface) {
  if (is_surface && name %in% move$centred) {
    problem$means[[name]]
  } else if (is_surface || spans_constant(problem$splines[[name]])) {
    0
  }
}

# What centring moves into a term with no penalty leaves the fit alone, and is left out.
penalty_block <- function(term, layout, transform, move, is_curved) {
  columns <- which(layout$assign == term)
  moved <- some_entries(move$entries, is_curved[move$entries$i])
  to <- unique(moved$i)
  if (length(to) > 0L) {
    cells <- cbind(match(moved$i, to), match(moved$j, columns))
    added <- replace(matrix(0, length(to), length(columns)), cells, moved$x)
    transform <- rbind(transform, added %*% transform)
  }
  list(term = term, columns = columns, rows = c(columns, to), transform = transform)
}
