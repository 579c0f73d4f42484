# Settings that have a value for each axis.

# A setting whose names are those of some axes, in order and with `default` for the others. The
# axes may also go by the `variables` of a formula. Unless `strict`, other names are mere labels.
by_axis <- function(x, name, labels, default, variables = labels, strict = TRUE) {
  given <- names(x)
  if (is.null(given) || is.null(labels) || !(is.numeric(x) || is.list(x) && is.null(default))) {
    return(x)
  }
  if (any(given %in% variables[variables != labels & variables %in% labels])) {
    abort(
      "argument", "The names of `", name, "` are ambiguous, as the formula has ",
      toString(variables), " for the axes x, y.\nGive it without names, in the formula's order."
    )
  }
  axes <- rep(seq_along(labels), 2L)[match(given, c(variables, labels))]
  if (anyNA(axes) || anyDuplicated(axes) > 0L) {
    return(if (strict) abort_axis_names(name, variables, given) else x)
  }
  x <- unname(x[match(seq_along(labels), axes)])
  if (!is.list(x)) x[-axes] <- default
  x
}

abort_axis_names <- function(name, labels, given) {
  quoted <- function(x) paste0("`", x[seq_len(min(length(x), 8L))], "`", collapse = ", ")
  abort(
    "argument", "The names in `", name, "` must match the axes, ", quoted(labels),
    ", but they are ", quoted(given), ".\nWithout names, the axes are taken in order."
  )
}
