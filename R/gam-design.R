# The design that an additive model is fitted on: its penalty's columns, with its groups', and one
# factor eliminated. A term's coefficients are b = T g.

is_blocked <- function(block) is.matrix(block$columns)

# For a term of a `blocked` factor, its columns with one level in each column of a matrix.
level_columns <- function(layout, members, term) {
  columns <- which(layout$assign == term)
  is_first <- members[[term]][1L] == layout$blocked$name
  size <- length(layout$xlevels[[layout$blocked$name]])
  if (length(members[[term]]) == 1L && length(columns) < size) {
    is_last <- identical(layout$contrasts[[layout$blocked$name]], "contr.SAS")
    columns <- if (is_last) c(columns, NA) else c(NA, columns)
  }
  matrix(columns, ncol = size, byrow = is_first)
}

# The same for all the slots of the factor that is eliminated, or NULL if there is none.
eliminated_columns <- function(problem, layout) {
  terms <- intersect(layout$blocked$terms, layout$assign)
  if (length(terms) > 0L) {
    do.call(
      rbind, lapply(terms, level_columns, layout = layout, members = term_members(problem$terms))
    )
  } else if (!is.null(layout$absorbed)) {
    t(layout$absorbed$columns)
  } else if (length(problem$groups) > 0L) {
    last <- length(problem$groups)
    columns <- group_columns(problem$groups, layout$map$width)[[last]]
    matrix(columns, ncol = length(problem$groups[[last]]$levels))
  }
}

# The design that is fitted: on the penalty's columns in its order, with the groups'.
penalised_design <- function(design, penalty, problem) {
  are_blocked <- vapply(penalty$blocks, is_blocked, NA)
  columns <- group_columns(problem$groups, design$map$width)
  design <- mixed_layout(design, penalty$blocks[!are_blocked])
  is_fixed <- any(design$blocked$terms %in% design$assign, !is.null(design$absorbed))
  if (any(design$blocked$terms %in% design$assign)) {
    design <- with_level_curves(design, penalty$blocks[are_blocked], penalty$eliminated, problem)
  }
  product <- length(design$products)
  has_constant <- !is.null(design$absorbed) || isTRUE(design$blocked$terms[1L] %in% design$assign)
  for (k in seq_along(columns)) {
    group <- problem$groups[[k]]
    design <- with_block(
      design, if (!is.null(group$values)) list(size = ncol(group$values), parts = group$parts),
      list(size = length(group$levels), keys = group$parts[[1L]]$keys, levels = group$levels),
      list(group$values, group$codes), columns[[k]]
    )
  }
  if (!is.null(penalty$eliminated)) {
    slots <- as.vector(penalty$eliminated)
    rest <- which(tabulate(slots, penalty$width) == 0L)
    check_model_width(length(rest))
    check_level_cells(length(slots), as.double(length(slots)) + length(rest))
    design$absorbed <- list(
      size = ncol(penalty$eliminated), columns = slots, rest = rest, lacks_constant = !has_constant,
      product = if (is_fixed) product else length(design$products)
    )
  }
  design[c("assign", "names")] <- list(penalty$assign, NULL)
  design_columns(design, penalty$order)
}

# The design in which one block, with these `slots`, stands for all the terms of a blocked factor.
with_level_curves <- function(design, blocks, slots, problem) {
  place <- Position(function(v) identical(v[["name"]], design$blocked$name), design$variables)
  factor <- design$variables[[place]]
  codes <- design[["data"]][[place]]
  entries <- map_entries(design$map)
  design <- with_map_entries(design, some_entries(entries, !entries$j %in% slots))
  design <- without_products(design, which(vapply(design$products, is.element, NA, el = place)))
  members <- term_members(problem$terms)
  numbers <- list(
    size = nrow(slots), constant = design$blocked$terms[1L] %in% design$assign,
    curves = lapply(blocks, function(block) {
      name <- setdiff(members[[block$term]], design$blocked$name)
      list(name = name, basis = design$bases[[name]], transform = block$transform)
    })
  )
  values <- if (!is.null(codes)) block_data(numbers, problem$frame) else list(NULL)
  with_block(design, numbers, factor[names(factor) != "kind"], c(values, list(codes)), c(slots))
}

# The layout whose columns are X T.
mixed_layout <- function(layout, blocks) {
  given <- map_entries(layout$map)
  entries <- some_entries(given, !given$j %in% unlist(lapply(blocks, `[[`, "columns")))
  for (block in blocks) {
    own <- some_entries(given, given$j %in% block$rows)
    raw <- unique(own$i)
    coding <- matrix(0, length(raw), length(block$rows))
    coding[cbind(match(own$i, raw), match(own$j, block$rows))] <- own$x
    mixed <- matrix_entries(coding %*% block$transform, raw, block$columns)
    entries <- Map(c, entries, some_entries(mixed, mixed$x != 0))
  }
  layout$shift <- mixed_values(layout$shift, blocks)
  with_map_entries(layout, entries)
}

# The row x T, for a row x of X.
mixed_values <- function(x, blocks) {
  mixed <- x
  for (block in blocks) {
    mixed[c(block$columns)] <- crossprod(
      block$transform, matrix(x[c(block$rows)], nrow(block$transform))
    )
  }
  mixed
}

# T g, for each row g of a matrix.
unmixed_rows <- function(g, blocks) {
  b <- g
  b[, unlist(lapply(blocks, `[[`, "columns"))] <- 0
  for (block in blocks) {
    b[, block$rows] <- b[, block$rows] +
      if (is_blocked(block)) {
        transforms <- matrix(block$transform, nrow(block$columns), length(block$columns))
        times_blocks(g[, block$columns, drop = FALSE], transforms, TRUE)
      } else {
        tcrossprod(g[, block$columns, drop = FALSE], block$transform)
      }
  }
  b
}
