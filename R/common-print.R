# The lines that the print methods share.

# Up to six values, with the middle left out of a longer vector.
format_some <- function(x, axis = NULL) {
  n <- length(x)
  if (n == 0L) {
    return("none")
  }
  shown <- if (n > 6L) x[c(1:3, n - 1:0)] else x
  text <- if (is.null(axis)) {
    vapply(shown, format, character(1L), digits = display_digits(x))
  } else {
    format(on_axis(shown, axis), trim = TRUE)
  }
  if (n > 6L) text <- append(text, "...", after = 3L)
  paste(text, collapse = ", ")
}

# Four digits of the spread, however far the values are from zero.
display_digits <- function(x) {
  offset <- max(abs(x)) / diff(range(x))
  if (is.finite(offset)) min(15, 4 + max(0, floor(log10(offset)))) else 7
}

print_knots <- function(interior, domain, axis, label = "") {
  cat(
    "  ", label, "domain: [", format_some(domain, axis), "]\n",
    "  ", label, "interior knots",
    if (length(interior) > 0L) paste0(" (", length(interior), ")"), ": ",
    format_some(interior, axis), "\n",
    sep = ""
  )
}
