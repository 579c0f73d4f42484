# Matrices with a block for each level of a factor.
#
# Square `blocks` stand side by side in one matrix. An `own` root is the same for any coefficients:
# each has a column of `root` and its `level`, or 0, and those of different levels are independent.

# list(root, log_det): for each block G, the lower triangle K with K'K = (G + diag(ridge))^-1.
block_roots <- function(blocks, ridge = NULL) {
  .Call(ffi_block_roots, blocks, if (is.null(ridge)) numeric(nrow(blocks)) else ridge)
}

# x K, or x K'. A vector is one row.
times_blocks <- function(x, blocks, transpose = FALSE) {
  product <- .Call(ffi_times_blocks, x, blocks, transpose)
  if (!is.matrix(x)) dim(product) <- NULL
  product
}

block_diagonals <- function(blocks) {
  blocks[(seq_len(ncol(blocks)) - 1) * nrow(blocks) + seq_len(nrow(blocks))]
}

# Models before format 4 have the squares of a root of one row.
own_root <- function(spread) {
  if (is.null(spread[["diagonal"]])) {
    spread$own
  } else {
    list(root = t(sqrt(spread$diagonal)), level = seq_along(spread$diagonal))
  }
}

no_own_root <- function(width) list(root = matrix(0, 0L, width), level = integer(width))

own_columns <- function(own, columns) {
  list(root = own$root[, columns, drop = FALSE], level = own$level[columns])
}

# The whole root times `x`, which has a row for each coefficient. Only levels that have columns
# among these give rows.
own_images <- function(own, x) {
  used <- which(own$level > 0L)
  x <- as.matrix(x)[used, , drop = FALSE]
  if (nrow(own$root) <= 1L) {
    return(x * c(own$root[, used]))
  }
  unname(do.call(rbind, lapply(seq_len(nrow(own$root)), function(k) {
    rowsum(own$root[k, used] * x, own$level[used], reorder = FALSE)
  })))
}

# The covariance times a vector.
own_product <- function(own, x) {
  used <- which(own$level > 0L)
  if (length(used) == 0L) {
    return(0 * x)
  }
  images <- matrix(own_images(own, x), nrow(own$root), byrow = TRUE)
  if (nrow(images) > 1L) images <- images[, match(own$level[used], unique(own$level[used]))]
  replace(0 * x, used, colSums(own$root[, used, drop = FALSE] * images))
}

# For a list with a `root` and an `own` one: the same covariance, with the rows of these `levels`
# moved from the second to the first.
with_dense_levels <- function(spread, levels) {
  own <- own_root(spread)
  columns <- which(own$level %in% levels)
  side <- nrow(own$root)
  rows <- within_memory(matrix(0, side * length(levels), length(own$level)))
  first <- side * (match(own$level[columns], levels) - 1L)
  rows[cbind(rep(first, each = side) + seq_len(side), rep(columns, each = side))] <-
    own$root[, columns]
  own$root[, columns] <- 0
  own$level[columns] <- 0L
  spread[c("root", "own", "diagonal")] <- list(rbind(spread$root, rows), own, NULL)
  spread
}

# x x', in steps between which Ctrl-C is answered.
long_products <- function(x) {
  step <- max(most_unblocked^3 %/% max(nrow(x), 1L)^2, 1)
  if (ncol(x) <= step) {
    return(tcrossprod(x))
  }
  total <- 0
  for (from in seq(1, ncol(x), by = step)) {
    .Call(ffi_check_interrupt)
    total <- total + tcrossprod(x[, from:min(from + step - 1, ncol(x)), drop = FALSE])
  }
  total
}
