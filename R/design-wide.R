# A wide factor, which the passes keep apart from the other columns so that it can be eliminated.
#
# A layout's `absorbed` has the factor's `size`, the model's `columns` for its levels, with NA for a
# reference level, and the `rest` of the columns. It is the last variable and the last product.

# With fewer levels, the whole triangle costs less than the sums by level.
least_wide_levels <- 64L
most_wide_levels <- 1e7
# The most sums by level, counting every other column.
most_level_cells <- 2^28

# The model's term that is a wide factor and can be absorbed, if any. Its contrasts must leave out
# one level beside an intercept, or none.
absorbed_term <- function(variables, members, pattern, intercept) {
  uses <- tabulate(unlist(members), length(variables))
  sizes <- vapply(seq_along(members), function(j) {
    own <- members[[j]]
    is_alone <- length(own) == 1L && uses[own] == 1L && variables[[own]]$size >= least_wide_levels
    spans <- is_alone && variables[[own]]$kind == "levels" &&
      (pattern[own, j] == 2L || intercept && !is.null(variables[[own]]$reference))
    if (spans) variables[[own]]$size else 0L
  }, 0L)
  if (any(sizes > 0L)) which.max(sizes)
}

# Where each level is among the coefficients, with a reference level after the last.
level_slots <- function(design) {
  replace(design$absorbed$columns, is.na(design$absorbed$columns), design$map$width + 1L)
}

# The columns that are factored, which are all but a wide factor's.
inner_columns <- function(layout) {
  if (is.null(layout$absorbed)) seq_len(layout$map$width) else layout$absorbed$rest
}

# The design as the passes of a fit take it: with the layout of its `rest`, and its levels' `slots`.
absorbing <- function(design) {
  if (!is.null(design$absorbed)) {
    rest <- design_columns(design, design$absorbed$rest)
    design[c("rest", "slots")] <- list(rest[!names(rest) %in% c("data", "n")], level_slots(design))
  }
  design
}

# The columns that are factored, on the design's rows. Each level has these `values`, or none.
inner_design <- function(design, values = NULL) {
  if (is.null(design$rest)) {
    return(design)
  }
  last <- length(design$data)
  c(design$rest, list(
    n = design$n, data = design$data[-last],
    levels_apart = list(levels = design$data[[last]], size = design$absorbed$size, values = values)
  ))
}
