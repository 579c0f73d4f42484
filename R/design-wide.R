# A wide factor, which the passes keep apart from the other columns so that it can be eliminated.
#
# A layout's `absorbed` has the factor's `size`, the model's `columns` for its slots, with NA for a
# reference level, and the `rest` of the columns. Each level has one slot, for its constant, or a
# block of them. The factor is in the last product, unless `product` names another. It
# `lacks_constant` if its levels have none that is free of a penalty.
#
# In an additive model, a layout's `blocked` has the `name` of a wide factor with a curve for each
# level, and those `terms`, its own first. Only the fit's own design absorbs them.

# With fewer levels, the whole triangle costs less than the sums by level.
least_wide_levels <- 64L
most_wide_levels <- 1e7
# The most sums by level, counting every other column.
most_level_cells <- 2^28

# The terms of the widest factor that can be eliminated, if any. Its contrasts must leave out one
# level beside an intercept, or none. Each other term must give all its levels a `smooth` curve.
wide_terms <- function(variables, members, pattern, intercept, smooth) {
  sizes <- vapply(variables, `[[`, 0L, "size")
  is_smooth <- vapply(variables, `[[`, "", "name") %in% smooth
  choices <- lapply(seq_along(members), function(j) {
    own <- members[[j]]
    spans <- length(own) == 1L && sizes[own] >= least_wide_levels &&
      variables[[own]]$kind == "levels" &&
      (pattern[own, j] == 2L || intercept && !is.null(variables[[own]]$reference))
    others <- if (spans) setdiff(which(pattern[own, ] > 0L), j)
    is_curve <- function(k) {
      pattern[own, k] == 2L && length(members[[k]]) == 2L && any(is_smooth[members[[k]]])
    }
    if (spans && all(vapply(others, is_curve, NA))) c(j, others)
  })
  widths <- vapply(members, function(own) prod(sizes[own]), 0)
  unlist(choices[which.max(vapply(choices, function(terms) sum(widths[terms]), 0))])
}

# Where each slot is among the coefficients, with a reference level after the last.
level_slots <- function(design) {
  replace(design$absorbed$columns, is.na(design$absorbed$columns), design$map$width + 1L)
}

# The columns that are factored, which are all but a wide factor's.
inner_columns <- function(layout) {
  if (is.null(layout$absorbed)) {
    which(!layout$assign %in% layout$blocked$terms)
  } else {
    layout$absorbed$rest
  }
}

absorbed_product <- function(design) c(design$absorbed$product, length(design$products))[1L]

without_absorbed <- function(design) {
  design <- without_products(design, absorbed_product(design))
  design[names(design) != "absorbed"]
}

# The design as the passes of a fit take it: with the design of its `rest`, and its `slots`.
absorbing <- function(design) {
  if (!is.null(design$absorbed)) {
    rest <- design_columns(design, design$absorbed$rest)
    own <- rev(design$data[design$products[[absorbed_product(design)]]])
    rest$levels_apart <- list(
      levels = own[[1L]], size = design$absorbed$size, columns = unlist(own[-1L], FALSE)[[1L]]
    )
    design[c("rest", "slots")] <- list(rest, level_slots(design))
  }
  design
}

# The columns that are factored, on the design's rows. Each slot has these `values`, or none.
inner_design <- function(design, values = NULL) {
  inner <- design[["rest"]]
  if (is.null(inner)) {
    return(design)
  }
  inner$levels_apart$values <- values
  inner
}

# The design with one more product: some `numbers`, or a constant if those are NULL, in each level
# of a `factor`. Both are variables, with their `data`. Its slots go to these `columns`, or NA,
# which may be new.
with_block <- function(design, numbers, factor, data, columns) {
  given <- c(!is.null(numbers), TRUE)
  variables <- list(c(list(kind = "numbers"), numbers), c(list(kind = "levels"), factor))[given]
  design$products <- c(design$products, list(length(design$variables) + seq_along(variables)))
  design$variables <- c(design$variables, variables)
  if (!is.null(design[["data"]])) design$data <- c(design$data, list(data[1L], data[[2L]])[given])
  map <- design$map
  is_used <- !is.na(columns)
  design$map <- list(
    pointers = c(map$pointers, length(map$values) + cumsum(is_used)),
    columns = c(map$columns, columns[is_used] - 1L), values = c(map$values, rep(1, sum(is_used))),
    width = max(map$width, columns[is_used])
  )
  design$shift <- c(design$shift, numeric(design$map$width - map$width))
  design
}

# The data of such a variable. It has the `keys` and `levels` of a random factor, its `parts`, or
# the `curves` of a blocked one: each a `name`, `basis` and `transform`, after any `constant`.
block_data <- function(variable, frame) {
  if (!is.null(variable[["keys"]])) {
    given <- group_codes(frame, variable$keys)
    return(match(given$levels, variable$levels)[given$codes])
  }
  if (!is.null(variable[["parts"]])) {
    return(list(group_values(variable$parts, frame)))
  }
  curves <- lapply(variable$curves, function(curve) {
    basis_columns(curve$basis, frame[[curve$name]]) %*% curve$transform
  })
  list(do.call(cbind, c(list(if (variable$constant) rep(1, nrow(frame))), curves)))
}
