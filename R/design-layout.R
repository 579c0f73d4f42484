# How the columns of a model come from its frame; src/core/model/design.h explains the method.
#
# A layout has no rows, so a fitted model keeps it:
#   variables   each with a `kind`, a `size`, and the frame's columns that it reads
#   products    the variables of each term
#   map         from the raw columns to the model's, by rows
#   shift       what is subtracted from each of the model's columns, to centre it
#   bases, axes the spline terms without rows, and the units of dates and times
#   names, assign, contrasts, xlevels   as lm() has them
#   widths      for each term, how many columns each of its variables has
#   absorbed, blocked   a wide factor, as design-wide.R describes it, or NULL

max_model_columns <- 5000L

check_model_width <- function(width) {
  if (width > max_model_columns) {
    abort(
      "limit", "A model can have at most ", max_model_columns, " columns, counting every ",
      "level and B-spline, but this one has ", show_count(width), ".\nUse fewer knots, ",
      "levels or interactions. One factor may have millions of levels, if it has treatment ",
      "contrasts (an ordered one has not), is in no interaction, and is not in chunks. ",
      "spline_gam() takes as many in (1 | g), (bs(x) | g) or g + bs(x):g."
    )
  }
}

check_level_cells <- function(levels, width) {
  if (any(levels > most_wide_levels, levels * (width - levels) > most_level_cells)) {
    abort(
      "limit", "A factor can have at most 10 million columns, and their number times that of the ",
      "model's other columns can be at most 2^28, but this one has ", show_count(levels), "."
    )
  }
}

# The Kronecker product of codings. The model's columns run through them in their order,
# and the raw ones in the order of `raw_strides`.
product_coding <- function(codings, raw_strides) {
  product <- codings[[1L]]
  product$raw <- product$raw * raw_strides[1L]
  for (i in seq_along(codings)[-1L]) {
    coding <- codings[[i]]
    each <- length(product$value)
    width <- length(product$names)
    product <- list(
      raw = product$raw + rep(coding$raw * raw_strides[i], each = each),
      column = product$column + rep(coding$column * width, each = each),
      value = product$value * rep(coding$value, each = each),
      names = paste(product$names, rep(coding$names, each = width), sep = ":")
    )
  }
  product
}

# The variable with the most non-zeros leads, since its columns are neighbours.
term_product <- function(members, full, variables) {
  own <- variables[members]
  codings <- lapply(seq_along(own), function(i) variable_coding(own[[i]], full[i]))
  lead <- which.max(vapply(own, `[[`, 0L, "reach"))
  order <- c(lead, seq_along(own)[-lead])
  strides <- cumprod(c(1, vapply(own, `[[`, 0L, "size")[order]))
  list(
    members = members[order], size = strides[length(strides)], reach = own[[lead]]$reach,
    widths = lengths(lapply(codings, `[[`, "names")),
    coding = product_coding(codings, strides[match(seq_along(own), order)])
  )
}

# The intercept and the terms that are plain numbers, as one variable.
pooled_numbers <- function(variables, intercept) {
  size <- intercept + sum(vapply(variables, `[[`, 0L, "size"))
  list(
    kind = "numbers", name = vapply(variables, `[[`, "", "name"), size = size, reach = size,
    constant = intercept, shift = if (intercept) c(0, unlist(lapply(variables, `[[`, "centre")))
  )
}

map_of_products <- function(products, width) {
  offsets <- cumsum(c(0, vapply(products, `[[`, 0, "size")))
  raw <- unlist(lapply(seq_along(products), function(i) products[[i]]$coding$raw + offsets[i]))
  sorted <- order(as.integer(raw))
  field <- function(name) unlist(lapply(products, function(p) p$coding[[name]]))[sorted]
  list(
    pointers = c(0L, cumsum(tabulate(raw + 1, offsets[length(offsets)]))),
    columns = as.integer(field("column")), values = as.double(field("value")), width = width
  )
}

# Without an intercept, the first factor of any term keeps all its levels.
factor_pattern <- function(terms, is_factor) {
  pattern <- attr(terms, "factors")
  if (length(pattern) == 0L) {
    return(matrix(0L, length(is_factor), 0L))
  }
  if (any(pattern[1L, ] > 0L)) {
    warn("The response is on the right-hand side too, where terms of it alone are dropped.")
    pattern[1L, colSums(pattern > 0L) == 1L] <- 0L
  }
  first <- which(pattern > 0L & is_factor)[1L]
  if (attr(terms, "intercept") == 0L && !is.na(first)) pattern[first] <- 2L
  pattern
}

# `present` may list, for some factors, the only levels that occur. Chunks need every
# column in their triangle, so only a frame with rows has its wide factor absorbed. An
# additive model gives the names of its `smooth` variables, and the columns of a `rival` factor.
model_layout <- function(frame, contrasts, present = NULL, smooth = NULL, rival = 0) {
  terms <- attr(frame, "terms")
  bases <- attr(frame, "bases")
  columns <- unclass(frame)[seq_len(length(attr(terms, "variables")) - 1L)]
  is_factor <- vapply(columns, is_categorical, NA)
  pattern <- factor_pattern(terms, is_factor)
  used <- which(.rowSums(pattern, nrow(pattern), ncol(pattern)) > 0L)
  pattern <- pattern[used, , drop = FALSE]
  names <- names(columns)[used]
  check_contrast_names(contrasts, names(columns))
  variables <- lapply(seq_along(used), function(i) {
    describe_variable(
      columns[[used[i]]], names[i], rownames(pattern)[i], bases[[names[i]]], present[[names[i]]]
    )
  })
  dimnames(pattern) <- NULL
  members <- lapply(seq_len(ncol(pattern)), function(j) which(pattern[, j] > 0L))
  sizes <- vapply(variables, `[[`, 0L, "size")
  contrasts <- lapply(names, function(name) if (is.list(contrasts)) contrasts[[name]])
  intercept <- attr(terms, "intercept") == 1L
  widths <- vapply(members, function(own) prod(sizes[own]), 0)
  wide <- NULL
  if (any(sizes >= least_wide_levels)) {
    variables <- Map(with_reference, variables, columns[used], contrasts)
    if (nrow(frame) > 0L) wide <- wide_terms(variables, members, pattern, intercept, smooth)
    if (sum(widths[wide]) < rival) wide <- NULL
  }
  absorbed <- if (length(wide) == 1L) wide
  check_model_width(1 + sum(widths) - sum(widths[wide]))
  check_level_cells(sum(widths[wide]), sum(widths))
  variables <- Map(code_variable, variables, columns[used], contrasts)
  names(variables) <- names
  factors <- variables[is_factor[used]]
  c(arrange_terms(unname(variables), members, pattern, intercept, absorbed), list(
    blocked = if (length(wide) > 1L) list(name = names[members[[wide[1L]]]], terms = wide),
    axes = lapply(columns[used][vapply(columns[used], is.object, NA) & !is_factor[used]], axis_of),
    bases = bases, contrasts = if (length(factors) > 0L) lapply(factors, `[[`, "contrasts"),
    xlevels = lapply(factors[!vapply(columns[names(factors)], is.logical, NA)], `[[`, "present")
  ))
}

arrange_terms <- function(variables, members, pattern, intercept, absorbed) {
  terms <- which(lengths(members) > 0L)
  products <- lapply(terms, function(j) {
    term_product(members[[j]], pattern[members[[j]], j] == 2L, variables)
  })
  names <- lapply(products, function(product) product$coding$names)
  assign <- c(if (intercept) 0L, rep(terms, lengths(names)), integer())
  widths <- replace(members, terms, lapply(products, `[[`, "widths"))
  starts <- match(terms, assign) - 1L
  for (i in seq_along(products)) {
    products[[i]]$coding$column <- products[[i]]$coding$column + starts[i]
  }
  is_plain <- vapply(members[terms], function(own) {
    length(own) == 1L && variables[[own]]$kind == "numbers"
  }, NA)
  is_absorbed <- terms %in% absorbed
  wide <- products[is_absorbed]
  products <- products[!is_plain & !is_absorbed]
  shift <- numeric(length(assign))
  columns <- which(assign %in% c(0L, terms[is_plain]))
  if (length(columns) > 0L) {
    pooled <- pooled_numbers(variables[unlist(members[terms[is_plain]])], intercept)
    if (intercept) shift[columns] <- pooled$shift
    variables <- c(variables, list(pooled))
    products <- c(products, list(list(
      members = length(variables), size = as.double(pooled$size), reach = pooled$size,
      coding = list(raw = seq_along(columns) - 1, column = columns - 1L, value = 1 + 0 * columns)
    )))
  }
  # Short runs come first, which leaves the kernel fewer products to form.
  is_short <- vapply(products, `[[`, 0L, "reach") < 4L
  products <- c(products[is_short], products[!is_short], wide)
  needed <- unique(unlist(lapply(products, `[[`, "members")))
  list(
    variables = lapply(variables[needed], function(v) v[names(v) != "coding"]),
    products = lapply(products, function(product) match(product$members, needed)),
    map = map_of_products(products, length(assign)), shift = shift, assign = assign,
    names = c(if (intercept) "(Intercept)", unlist(names)), widths = widths,
    absorbed = if (length(wide) > 0L) {
      coding <- wide[[1L]]$coding
      size <- as.integer(wide[[1L]]$size)
      columns <- replace(rep(NA_integer_, size), coding$raw + 1L, coding$column + 1L)
      list(size = size, columns = columns, rest = which(assign != absorbed))
    }
  )
}

# The layout in which each level and B-spline keeps a column of its own.
raw_layout <- function(layout) {
  size <- length(layout$map$pointers) - 1L
  layout$map <- list(
    pointers = 0:size, columns = seq_len(size) - 1L, values = rep(1, size), width = size
  )
  layout$shift <- numeric(size)
  layout
}

map_matrix <- function(map) {
  entries <- map_entries(map)
  replace(matrix(0, length(map$pointers) - 1L, map$width), cbind(entries$i, entries$j), entries$x)
}
