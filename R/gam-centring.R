# The centred parts of an additive model.
#
# bs() leaves out its first column, so a term is 0 at its least x. Less their means m over the data,
# the columns have no such anchor. A product of them, (A - m_a)(B - m_b), is the term's own columns
# plus columns of lower terms. So the coefficients c of the centred parts give those of the model
# as b = c + sum of moves, where each of a move's `entries` adds x c[j] to b[i].

# `means` are from margin_means(), and `splines` from spline_variables(). The result has an element
# for each term with a spline in it, highest order first: its `term`, its move's `entries`, the
# variables that are `centred`, and those that stay `anchored` for want of a lower term.
centring_moves <- function(layout, members, splines, means) {
  has_spline <- vapply(members, function(own) any(own %in% names(splines)), NA)
  terms <- intersect(order(-lengths(members)), intersect(which(has_spline), layout$assign))
  lapply(terms, function(term) {
    own <- members[[term]]
    wanted <- intersect(own, names(means))
    if (length(own) > 1L) wanted <- setdiff(wanted, names(Filter(spans_constant, splines)))
    lower <- function(without) {
      if (term %in% layout$blocked$terms) {
        return(lower_levels(layout, members, term, means[[without]]))
      }
      piece <- lower_columns(layout, members, term, without, means)
      if (!is.null(piece)) matrix_entries(piece$matrix, piece$to, which(layout$assign == term))
    }
    singles <- lapply(wanted, lower)
    centred <- wanted[!vapply(singles, is.null, NA)]
    pieces <- c(singles, lapply(larger_subsets(centred), lower))
    entries <- joined_entries(pieces)
    list(
      term = term, entries = some_entries(entries, entries$x != 0), centred = centred,
      anchored = if (length(own) > 1L) intersect(setdiff(wanted, centred), names(splines))
    )
  })
}

joined_entries <- function(pieces) {
  field <- function(name) unlist(lapply(pieces, `[[`, name))
  list(i = as.integer(field("i")), j = as.integer(field("j")), x = as.double(field("x")))
}

# The entries for a curve in each level of a blocked factor. A reference level's constant is the
# intercept less all the others.
lower_levels <- function(layout, members, term, means) {
  columns <- level_columns(layout, members, term)
  levels <- c(level_columns(layout, members, layout$blocked$terms[1L]))
  own <- list(i = rep(levels, each = nrow(columns)), j = c(columns), x = rep(-means, ncol(columns)))
  is_reference <- is.na(levels)
  joined_entries(list(some_entries(own, !is.na(own$i)), if (any(is_reference)) {
    signs <- c(-1, rep(1, length(levels) - 1L))
    matrix_entries(signs %o% means, c(1L, levels[!is_reference]), columns[, is_reference])
  }))
}

spans_constant <- function(term) {
  if (net_order(term) == 0L) term$intercept else net_order(term) > 0L && !term$periodic
}

# Those with two members or more.
larger_subsets <- function(names) {
  bits <- 2^(seq_along(names) - 1L)
  subsets <- lapply(seq_len(2^length(names) - 1), function(code) names[code %/% bits %% 2 == 1])
  subsets[lengths(subsets) > 1L]
}

# A term with the variables `without` replaced by minus their means, as `matrix` on the columns
# `to`; or NULL if the model has no such columns.
lower_columns <- function(layout, members, term, without, means) {
  kept <- setdiff(members[[term]], without)
  factors <- intersect(kept, names(layout$contrasts))
  numbers <- setdiff(kept, factors)
  places <- column_places(layout, members, term)
  weights <- Reduce(`*`, lapply(without, function(name) -means[[name]][places[, name]]))
  if (length(kept) == 0L) {
    to <- constant_columns(layout, members)
    return(if (length(to) > 0L) list(to = to, matrix = tcrossprod(rep(1, length(to)), weights)))
  }
  lower <- Filter(x = unique(layout$assign), function(j) {
    own <- if (j > 0L) members[[j]]
    all(numbers %in% own, own %in% kept)
  })
  if (length(lower) == 0L) {
    return(NULL)
  }
  # In each cell of the factors, what the lower terms' columns are and what this term's are.
  given <- do.call(cbind, lapply(lower, cell_columns, layout, members, factors))
  wanted <- cell_columns(term, layout, members, factors)
  keys <- function(j) row_labels(column_places(layout, members, j)[, numbers, drop = FALSE])
  is_same <- outer(unlist(lapply(lower, keys)), keys(term), "==")
  solver <- qr.default(given[, is_same[, 1L], drop = FALSE])
  if (max(abs(qr.resid(solver, wanted))) < least_dependence) {
    parts <- qr.coef(solver, wanted)
    rank <- stats::ave(seq_len(nrow(is_same)), unlist(lapply(lower, keys)), FUN = seq_along)
    parts[is.na(parts) | abs(parts) < dependence_rounding] <- 0
    to <- unlist(lapply(lower, function(j) which(layout$assign == j)))
    list(to = to, matrix = is_same * parts[rank, , drop = FALSE] * rep(weights, each = length(to)))
  }
}

row_labels <- function(places) {
  as.vector(places %*% (max_model_columns + 1)^(seq_len(ncol(places)) - 1L))
}

# For each column of a term, which column of each of its variables it has.
column_places <- function(layout, members, term) {
  if (term == 0L) {
    return(matrix(0L, 1L, 0L, dimnames = list(NULL, NULL)))
  }
  widths <- layout$widths[[term]]
  with_column_names(arrayInd(seq_len(prod(widths)), widths), members[[term]])
}

# What the `factors` put into each column of a term, with a row for each combination of their
# levels.
cell_columns <- function(term, layout, members, factors) {
  places <- column_places(layout, members, term)
  counts <- vapply(factors, function(name) length(levels_in(layout, name)), 0L)
  cells <- arrayInd(seq_len(prod(counts)), counts)
  values <- matrix(1, prod(counts), nrow(places))
  for (i in which(factors %in% colnames(places))) {
    own <- places[, factors[i]]
    coding <- if (max(own) == counts[i]) {
      diag(counts[i])
    } else {
      levels <- factor(levels = levels_in(layout, factors[i]), exclude = NULL)
      as.matrix(stats::contrasts(structure(levels, contrasts = layout$contrasts[[factors[i]]])))
    }
    values <- values * coding[cells[, i], own, drop = FALSE]
  }
  values
}

# The moves of a fitted model.
model_moves <- function(model) {
  frame <- model[["frame"]]
  splines <- if (is.null(frame)) lapply(model$layout$bases, term_of) else spline_variables(frame)
  margins <- if (is.null(frame)) {
    model[["margins"]]
  } else {
    frame_margins(frame, unname(model$prior.weights), names(splines))
  }
  moves <- centring_moves(model$layout, term_members(model$terms), splines, margin_means(margins))
  Filter(function(move) length(move$entries$i) > 0L, moves)
}

# From b to c, for each row of `x`.
on_centred_parts <- function(x, moves) {
  for (move in moves) x <- with_moved(x, x, move$entries, -1)
  x
}

# `x`, with this `sign` times what the `entries` move from each row of `from`.
with_moved <- function(x, from, entries, sign = 1) {
  if (nrow(x) > 0L) {
    to <- unique(entries$i)
    moved <- rowsum(t(from[, entries$j, drop = FALSE]) * entries$x, entries$i, reorder = FALSE)
    x[, to] <- x[, to] + sign * t(moved)
  }
  x
}

centred_spread <- function(spread, moves) {
  spread$root <- on_centred_parts(spread$root, moves)
  if (isTRUE(nrow(spread$own$root) > 1L)) {
    spread$own$root <- on_centred_parts(spread$own$root, moves)
  }
  spread
}

# The model with the coefficients c. Those that are aliased are 0, less what moves to them.
centred_estimate <- function(model, moves) {
  coef <- model$coefficients
  model$coefficients[] <- on_centred_parts(t(replace(coef, is.na(coef), 0)), moves)
  model$spread <- centred_spread(model$spread, moves)
  model
}

# The same model on the columns of its centred parts. Only products differ by more than a constant.
centred_model <- function(model) {
  moves <- product_moves_of(model)
  if (length(moves) == 0L) {
    return(model)
  }
  model <- with_coefficients(model, function(x) on_centred_parts(x, moves))
  model$spread <- centred_spread(model$spread, moves)
  model$spread$null_space <- t(on_centred_parts(t(model$spread$null_space), moves))
  entries <- joined_entries(lapply(moves, `[[`, "entries"))
  on_columns <- function(x) {
    c(with_moved(t(x), t(x), list(i = entries$j, j = entries$i, x = entries$x)))
  }
  given <- map_entries(model$layout$map)
  sources <- split(seq_along(given$j), factor(given$j, seq_along(model$assign)))[entries$i]
  raw <- some_entries(given, unlist(sources, use.names = FALSE))
  added <- some_entries(entries, rep(seq_along(sources), lengths(sources)))
  added[c("i", "x")] <- list(raw$i, raw$x * added$x)
  model$layout <- with_map_entries(model$layout, joined_entries(list(given, added)))
  model$layout$shift <- on_columns(model$layout$shift)
  if (!is.null(model[["means"]])) model$means <- on_columns(model$means)
  model
}

# A product's centred part has some of the lower terms' columns in it.
#' @export
exclusion.spline_gam <- function(model, terms) { # nolint: object_name.
  moves <- product_moves_of(model)
  leave_out <- exclusion.default(centred_model(model), terms)
  structure(means = attr(leave_out, "means"), constant = attr(leave_out, "constant"), function(x) {
    parts <- x <- leave_out(on_centred_parts(x, moves))
    for (move in moves) x <- with_moved(x, parts, move$entries)
    x
  })
}

product_moves_of <- function(model) {
  is_product <- lengths(term_members(model$terms)) > 1L
  if (any(is_product)) Filter(function(move) is_product[move$term], model_moves(model))
}
