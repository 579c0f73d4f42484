# The roughness penalties of an additive model, on columns that make them diagonal.
#
# A term's coefficients are b = T g, and its penalty is sum(ridge * g^2), for ridge = shares lambda.
# A huge lambda then swamps only its own columns, and never the straight part beside them.

has_second_derivative <- function(term) term$degree - net_order(term) >= 2L

# One penalty for each such variable of each term: its `term`, `variable` and `label`.
penalty_slots <- function(terms, splines) {
  labels <- attr(terms, "term.labels")
  smooth <- lapply(term_members(terms), intersect, names(Filter(has_second_derivative, splines)))
  term <- rep(seq_along(labels), lengths(smooth))
  variable <- as.character(unlist(smooth))
  along <- ifelse(lengths(smooth)[term] > 1L, paste(" along", variable), "")
  list(term = term, variable = variable, label = paste0(labels[term], along))
}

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
  list(modes = modes, mass = column_lengths(values %*% modes)^2, bend = bend)
}

# list(transform, shares) for a term whose variables have these `widths`. Its splines have `modes`,
# and those at `places` a penalty, which integrates over the other splines and sums over all else.
term_penalty <- function(widths, modes, places, is_active) {
  margins <- Map(widths, modes, f = function(width, modes) {
    if (is.null(modes)) list(modes = diag(width), mass = rep(1, width)) else modes
  })
  product <- function(parts) Reduce(function(first, later) kronecker(later, first), parts)
  masses <- lapply(margins, `[[`, "mass")
  shares <- vapply(places, function(place) {
    as.vector(product(replace(masses, place, margins[[place]]["bend"])))
  }, numeric(prod(widths)))
  shares <- matrix(shares, prod(widths)) * rep(is_active, each = prod(widths))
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

# The penalty of a gam_problem() on a layout.
#   blocks           for each `term`: b[rows] gains transform %*% g[columns]
#   order, columns   the order in which g is fitted, with the penalised last; and where those are
#   shares, lambda   each lambda's share in each of those; the lambdas, or NA for those to choose
#   anchored         each `term` with splines that stay `anchored`, and those
#   constant, width  which of the inner columns add up to 1, and how many columns there are in all
#   count, dispersion, keeps_weights   as the problem has them
model_penalty <- function(problem, layout) {
  slots <- problem$slots
  members <- term_members(problem$terms)
  terms <- intersect(slots$term, layout$assign)
  moves <- product_moves(problem, layout, members)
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
    penalty <- term_penalty(
      layout$widths[[term]], modes[keys][match(members[[term]], splines)],
      match(slots$variable[own], members[[term]]), !problem$lambda[own] %in% 0
    )
    shares[layout$assign[is_curved] == term, own] <- penalty$shares
    blocks <- c(blocks, list(penalty_block(term, layout, penalty$transform, move, is_curved)))
  }
  if (!is_all_finite(shares)) abort_overflow()
  is_penalised <- rowSums(shares) > 0
  is_last <- replace(is_curved, is_curved, is_penalised)
  order <- order(is_last)
  inner <- sort(match(inner_columns(layout), order))
  c(problem[c("lambda", "count", "dispersion")], list(
    blocks = blocks, order = order, columns = which(is_last[order]),
    shares = shares[is_penalised, , drop = FALSE], width = layout$map$width,
    anchored = lapply(
      Filter(function(move) length(move$anchored) > 0L, moves), `[`, c("term", "anchored")
    ),
    constant = which(order[inner] %in% constant_columns(layout, members)),
    keeps_weights = keeps_weights(problem$family)
  ))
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
  moved <- which(is_curved[move$to])
  if (length(moved) > 0L) {
    transform <- rbind(transform, move$matrix[moved, , drop = FALSE] %*% transform)
  }
  list(term = term, columns = columns, rows = c(columns, move$to[moved]), transform = transform)
}

# The layout whose columns are X T.
mixed_layout <- function(layout, blocks) {
  map <- layout$map
  size <- length(map$pointers) - 1L
  given <- list(
    i = rep.int(seq_len(size), diff(map$pointers)), j = map$columns + 1L, x = map$values
  )
  entries <- some_entries(given, !given$j %in% unlist(lapply(blocks, `[[`, "columns")))
  for (block in blocks) {
    own <- some_entries(given, given$j %in% block$rows)
    raw <- unique(own$i)
    coding <- matrix(0, length(raw), length(block$rows))
    coding[cbind(match(own$i, raw), match(own$j, block$rows))] <- own$x
    mixed <- matrix_entries(coding %*% block$transform, raw, block$columns)
    entries <- Map(c, entries, some_entries(mixed, mixed$x != 0))
  }
  entries <- some_entries(entries, order(entries$i))
  layout$map[c("pointers", "columns", "values")] <-
    list(c(0L, cumsum(tabulate(entries$i, size))), entries$j - 1L, entries$x)
  layout$shift <- mixed_values(layout$shift, blocks)
  layout
}

# The row x T, for a row x of X.
mixed_values <- function(x, blocks) {
  mixed <- x
  for (block in blocks) mixed[block$columns] <- x[block$rows] %*% block$transform
  mixed
}

# T g, for each row g of a matrix.
unmixed_rows <- function(g, blocks) {
  b <- g
  b[, unlist(lapply(blocks, `[[`, "columns"))] <- 0
  for (block in blocks) {
    b[, block$rows] <- b[, block$rows] +
      tcrossprod(g[, block$columns, drop = FALSE], block$transform)
  }
  b
}
