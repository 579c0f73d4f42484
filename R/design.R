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
  } else if (is.factor(x)) {
    match(levels(x), variable$levels)[x]
  } else {
    match(as.character(x), variable$levels)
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
  frame <- unclass(frame)
  numbers <- function(name) check_finite(numbers_of_column(frame[[name]], name), name)
  layout$data <- lapply(layout$variables, function(variable) {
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
  absorbed <- design$absorbed
  if (!is.null(absorbed)) {
    absorbed$columns <- places[absorbed$columns]
    absorbed$rest <- sort(places[absorbed$rest])
    if (all(is.na(absorbed$columns))) {
      map$pointers <- map$pointers[seq_len(length(map$pointers) - absorbed$size)]
      for (part in c("variables", "products", "data")) {
        design[[part]] <- design[[part]][-length(design[[part]])]
      }
      absorbed <- NULL
    }
    design[c("absorbed", "rest", "slots")] <- list(absorbed, NULL, NULL)
  }
  renumbered <- places[map$columns[seq_len(map$pointers[length(map$pointers)])] + 1L] - 1L
  kept <- !is.na(renumbered)
  design$map <- list(
    pointers = c(0L, cumsum(kept))[map$pointers + 1L], columns = renumbered[kept],
    values = map$values[which(kept)], width = length(columns)
  )
  for (name in c("shift", "names", "assign")) design[[name]] <- design[[name]][columns]
  design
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
