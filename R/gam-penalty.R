# The roughness penalties of an additive model, on columns that make them diagonal.
#
# A term's coefficients are b = T g, and its penalty is sum(ridge * g^2), for ridge = shares lambda.
# A huge lambda then swamps only its own columns, and never the straight part beside them.

# The terms of the frame's variables that have a second derivative, by name.
smooth_variables <- function(frame) {
  formed <- Filter(is_basis, unclass(frame)[-1L])
  terms <- c(lapply(attr(frame, "bases"), term_of), lapply(formed, intact_term))
  Filter(function(term) term$degree - net_order(term) >= 2L, terms)
}

# One penalty for each such variable of each term: its `term`, `variable` and `label`, and its
# `place` among the term's variables.
penalty_slots <- function(frame) {
  terms <- attr(frame, "terms")
  labels <- attr(terms, "term.labels")
  smooth <- names(smooth_variables(frame))
  slots <- lapply(seq_along(labels), function(j) {
    members <- names(frame)[which(attr(terms, "factors")[, j] > 0L)]
    place <- which(members %in% smooth)
    label <- if (length(place) > 1L) paste(labels[j], "along", members[place]) else labels[j]
    list(
      term = rep(j, length(place)), variable = members[place], place = place,
      label = label[seq_along(place)]
    )
  })
  none <- list(term = integer(), variable = character(), place = integer(), label = character())
  do.call(Map, c(list(c, none), slots))
}

# A combination of columns that bends less than this share of their own bending is straight.
straight_share <- 1e-12

# Combinations f of a term's columns for which the integrals of f f and of f'' f'' are both
# diagonal: their coefficients `modes`, and those integrals, `mass` and `bend`.
term_modes <- function(term) {
  breaks <- unique(clamped_to(term_knots(term), term$boundary))
  rule <- gauss_points(breaks, term$degree - net_order(term) + 1L)
  at_nodes <- function(term) term_values(term, rule$nodes) * sqrt(rule$weights)
  values <- at_nodes(term)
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
  sizes <- apply(abs(modes), 2L, max)
  modes <- t(t(modes) / sizes)
  bend <- rep(0:1, c(ncol(straight), rank)) / sizes^2
  list(modes = modes, mass = column_lengths(values %*% modes)^2, bend = bend)
}

# list(transform, shares) for a term whose variables have these `widths`, and `modes` at `places`.
# Each of a product's penalties integrates over the other splines, and sums over all else.
term_penalty <- function(widths, modes, places, is_active) {
  margins <- lapply(widths, function(width) list(modes = diag(width), mass = rep(1, width)))
  margins[places] <- modes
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

# The penalties of a model: the `shares` of each lambda in each column that is not a wide factor's,
# and `blocks` with the `term`, `columns` and `transform` of each term.
model_penalty <- function(frame, layout, slots, lambda) {
  modes <- lapply(smooth_variables(frame)[unique(slots$variable)], term_modes)
  inner <- inner_columns(layout)
  shares <- matrix(0, length(inner), length(lambda))
  blocks <- list()
  for (term in unique(slots$term)) {
    own <- which(slots$term == term)
    columns <- which(layout$assign == term)
    penalty <- term_penalty(
      layout$widths[[term]], modes[slots$variable[own]], slots$place[own], !lambda[own] %in% 0
    )
    shares[match(columns, inner), own] <- penalty$shares
    blocks <- c(blocks, list(list(term = term, columns = columns, transform = penalty$transform)))
  }
  if (!is_all_finite(shares)) abort_overflow()
  is_penalised <- rowSums(shares) > 0
  width <- layout$map$width
  list(
    shares = shares[is_penalised, , drop = FALSE], blocks = blocks, lambda = lambda, width = width,
    order = order(seq_len(width) %in% inner[is_penalised]),
    columns = width - sum(is_penalised) + seq_len(sum(is_penalised))
  )
}

# The layout whose columns are X T.
mixed_layout <- function(layout, blocks) {
  map <- layout$map
  size <- length(map$pointers) - 1L
  entries <- list(i = rep.int(seq_len(size), diff(map$pointers)), j = map$columns + 1L)
  entries$x <- map$values
  for (block in blocks) {
    is_own <- entries$j %in% block$columns
    own <- some_entries(entries, is_own)
    raw <- unique(own$i)
    coding <- matrix(0, length(raw), length(block$columns))
    coding[cbind(match(own$i, raw), match(own$j, block$columns))] <- own$x
    mixed <- matrix_entries(coding %*% block$transform, raw, block$columns)
    entries <- Map(c, some_entries(entries, !is_own), some_entries(mixed, mixed$x != 0))
  }
  entries <- some_entries(entries, order(entries$i))
  layout$map[c("pointers", "columns", "values")] <-
    list(c(0L, cumsum(tabulate(entries$i, size))), entries$j - 1L, entries$x)
  layout
}

# From the estimate of g to that of b. It has a `spread`, as that of a wide model has, and for each
# penalised term the `edf`, and a `wald` statistic with its `test_df`.
penalised_estimate <- function(estimate, layout, penalty, lambda) {
  coef <- estimate$coefficients
  ridge <- replace(numeric(length(coef)), penalty$columns, penalty$shares %*% lambda)
  kept <- kept_columns(estimate)
  spread <- estimate$spread
  if (is.null(spread)) {
    spread <- list(
      root = matrix(0, length(kept), length(coef)), diagonal = numeric(length(coef)),
      null_space = triangle_null_space(estimate), empty = integer()
    )
    spread$root[, kept] <- inverse_columns(estimate, kept)
  }
  back <- order(penalty$order)
  coef <- coef[back]
  ridge <- ridge[back]
  kept <- penalty$order[kept]
  spread <- list(
    root = spread$root[, back, drop = FALSE], diagonal = spread$diagonal[back],
    null_space = spread$null_space[back, , drop = FALSE], empty = penalty$order[spread$empty]
  )
  is_aliased <- is.na(coef) & ridge == 0
  coef[is.na(coef)] <- 0
  tests <- matrix(0, length(penalty$blocks), 3L, dimnames = list(NULL, c("edf", "test_df", "wald")))
  shrunk <- 0
  for (k in seq_along(penalty$blocks)) {
    columns <- penalty$blocks[[k]]$columns
    transform <- penalty$blocks[[k]]$transform
    own <- intersect(columns, kept)
    tests[k, ] <- term_test(spread$root[, own, drop = FALSE], coef[own], ridge[own])
    shrunk <- shrunk + length(own) - tests[[k, 1L]]
    coef[columns] <- transform %*% coef[columns]
    spread$root[, columns] <- tcrossprod(spread$root[, columns, drop = FALSE], transform)
    spread$null_space[columns, ] <- transform %*% spread$null_space[columns, , drop = FALSE]
  }
  coef[is_aliased] <- NA
  list(
    coefficients = coef, rank = sum(!is_aliased), pivot = order(is_aliased), spread = spread,
    tests = tests, total_edf = length(kept) - shrunk
  )
}

# With V = root' root and F = I - V diag(ridge): the edf tr(F), and g' V^-1 g on tr(2 F - F F)
# degrees of freedom. Those are the more, which allows for the choice of lambda.
term_test <- function(root, coef, ridge) {
  if (length(coef) == 0L) {
    return(numeric(3L))
  }
  shrinkage <- crossprod(root * rep(sqrt(ridge), each = nrow(root)))
  scores <- backsolve(qr.R(qr.default(root, tol = 0)), coef, transpose = TRUE)
  c(pmax(length(coef) - c(sum(diag(shrinkage)), sum(shrinkage^2)), 0), sum(scores^2))
}
