# Settings that have a value for each axis.

# A setting whose names are those of some axes, in order and with `default` for the others.
by_axis <- function(x, name, labels, default) {
  given <- names(x)
  if (is.null(given) || is.null(labels)) {
    return(x)
  }
  if (!all(given %in% labels) || anyDuplicated(given) > 0L) abort_axis_names(name, labels, given)
  x <- unname(x[match(labels, given)])
  x[!labels %in% given] <- default
  x
}

abort_axis_names <- function(name, labels, given) {
  quoted <- function(x) paste0("`", x[seq_len(min(length(x), 8L))], "`", collapse = ", ")
  abort(
    "argument", "The names in `", name, "` must match the axes, ", quoted(labels),
    ", but they are ", quoted(given), ".\nWithout names, the axes are taken in order."
  )
}
