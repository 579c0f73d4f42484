# A design is a layout (see design-layout.R) on some rows: it has `data` for each variable,
# and `n`. src/support/design.c reads it.

# Doubles, as a vector or a matrix.
numbers_of_column <- function(x, name) {
  values <- as_numbers(x, name)
  if (NCOL(x) > 1L) dim(values) <- c(NROW(x), prod(dim(x)[-1L]))
  values
}

level_codes <- function(x, variable) {
  codes <- if (is.factor(x) && identical(levels(x), variable$levels)) {
    x
  } else if (is.logical(x) && identical(variable$levels, c("FALSE", "TRUE"))) {
    x + 1L
  } else {
    level_codes_in(x, variable$levels)
  }
  if (anyNA(unclass(codes))) {
    value <- as.character(x[is.na(codes)][1L])
    if (is.na(value)) abort_nonfinite(x, variable$name, is.na(codes))
    abort(
      "argument", "`", variable$name, "` has the new level \"", value, "\", which the model ",
      "was not fitted to."
    )
  }
  codes
}

# The layout on the rows of a frame, which must be complete.
model_design <- function(layout, frame) {
  layout$n <- .row_names_info(frame, 2L)
  rows <- frame
  frame <- unclass(frame)
  numbers <- function(name) check_finite(numbers_of_column(frame[[name]], name), name)
  layout$data <- lapply(layout$variables, function(variable) {
    if (is.null(variable[["name"]])) {
      return(block_data(variable, rows))
    }
    switch(variable$kind,
      levels = level_codes(frame[[variable$name]], variable),
      splines = numbers(variable$name),
      c(if (isTRUE(variable$constant)) list(NULL), lapply(variable$name, numbers))
    )
  })
  layout
}

# The design with only some of its columns, which must include any intercept. A wide factor that
# loses all its columns goes altogether.
design_columns <- function(design, columns) {
  map <- design$map
  places <- replace(rep(NA_integer_, map$width), columns, seq_along(columns))
  renumbered <- places[map$columns + 1L] - 1L
  kept <- !is.na(renumbered)
  design$map <- list(
    pointers = c(0L, cumsum(kept))[map$pointers + 1L], columns = renumbered[kept],
    values = map$values[kept], width = length(columns)
  )
  for (name in c("shift", "names", "assign")) design[[name]] <- design[[name]][columns]
  if (is.null(design$absorbed)) {
    return(design)
  }
  design$absorbed$columns <- places[design$absorbed$columns]
  design$absorbed$rest <- sort(places[design$absorbed$rest])
  design[c("rest", "slots")] <- NULL
  if (all(is.na(design$absorbed$columns))) without_absorbed(design) else design
}

# The design without these products, which no column may use, or the variables that only they have.
without_products <- function(design, dropped) {
  sizes <- product_sizes(design)
  counts <- diff(design$map$pointers)[!rep(seq_along(sizes) %in% dropped, sizes)]
  design$map$pointers <- c(0L, cumsum(counts))
  products <- design$products[!seq_along(sizes) %in% dropped]
  needed <- sort(unique(unlist(products)))
  design$products <- lapply(products, match, needed)
  for (part in intersect(c("variables", "data"), names(design))) {
    design[[part]] <- design[[part]][needed]
  }
  design
}

product_sizes <- function(design) {
  sizes <- vapply(design$variables, function(variable) as.double(variable$size), 0)
  vapply(design$products, function(members) prod(sizes[members]), 0)
}

# A map's non-zeros, from raw column `i` to the model's `j`.
map_entries <- function(map) {
  raw <- rep.int(seq_len(length(map$pointers) - 1L), diff(map$pointers))
  list(i = raw, j = map$columns + 1L, x = map$values)
}

with_map_entries <- function(layout, entries, size = length(layout$map$pointers) - 1L) {
  if (is.unsorted(entries$i)) entries <- some_entries(entries, order(entries$i))
  layout$map[c("pointers", "columns", "values")] <-
    list(c(0L, cumsum(tabulate(entries$i, size))), entries$j - 1L, entries$x)
  layout
}

least_squares_rows <- function(y = NULL, weights = NULL) {
  list(distribution = "gaussian", link = "identity", y = y, prior = weights)
}

# See ffi_model_pass(). One more coefficient than there are columns is a reference level's.
model_pass <- function(design, rows, coef, offset, want, start = NULL) {
  if (!is.null(design$rest)) {
    values <- if (!is.null(coef)) c(coef, 0)[design$slots]
    coef <- coef[design$absorbed$rest]
    design <- inner_design(design, values)
  }
  .Call(ffi_model_pass, design, rows, on_centred_columns(coef, design$shift), offset, start, want)
}

# The core's columns are centred, so its intercept differs.
on_centred_columns <- function(coef, shift) {
  if (length(coef) > 0L) coef[1L] <- coef[1L] + sum(shift * coef)
  coef
}

# offset + X coef. Aliased coefficients count as 0.
design_product <- function(design, coef, offset = NULL) {
  model_pass(design, least_squares_rows(), replace(coef, is.na(coef), 0), offset, "misfit")$eta
}

# X'Wy
column_sums <- function(design, y, weights = NULL) {
  sums <- model_pass(design, least_squares_rows(y, weights), NULL, NULL, "rhs")$rhs
  sums + design$shift * sum(if (is.null(weights)) y else y * weights)
}
