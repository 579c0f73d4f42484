# The variables of spline terms, each by itself over the rows. An additive model is centred by
# these.
#
# Margins have the total `weight` and, by the name of each variable that is not a factor, the
# weighted `sums` of its columns and the `ranges` of its values. They add over parts of the rows.

# The names of each term's variables, as the frame has them.
term_members <- function(terms) {
  names <- names(attr(terms, "dataClasses"))
  pattern <- attr(terms, "factors")
  lapply(seq_along(attr(terms, "term.labels")), function(j) names[which(pattern[, j] > 0L)])
}

# The terms of a frame's spline variables, by name.
spline_variables <- function(frame) {
  formed <- Filter(is_basis, unclass(frame)[-1L])
  c(lapply(attr(frame, "bases"), term_of), lapply(formed, intact_term))
}

frame_margins <- function(frame, weights, splines = names(spline_variables(frame))) {
  members <- term_members(attr(frame, "terms"))
  names <- unique(unlist(Filter(function(own) any(own %in% splines), members)))
  names <- names[!vapply(unclass(frame)[names], is_categorical, NA)]
  if (length(names) == 0L) {
    return(NULL)
  }
  variables <- lapply(names, function(name) {
    x <- .subset2(frame, name)
    code_variable(describe_variable(x, name, name, attr(frame, "bases")[[name]], NULL), x, NULL)
  })
  layout <- arrange_terms(variables, as.list(seq_along(names)), diag(length(names)), FALSE, NULL)
  sums <- column_sums(
    model_design(layout, frame), if (is.null(weights)) rep.int(1, nrow(frame)) else weights
  )
  list(
    weight = if (is.null(weights)) nrow(frame) else sum(weights),
    sums = stats::setNames(split(sums, layout$assign), names),
    ranges = lapply(unclass(frame)[names], function(x) {
      finite_or_na(extent_of(as_numbers(x, "x"))[1:2])
    })
  )
}

add_margins <- function(a, b) {
  if (!is.null(a) && !is.null(b)) {
    widest <- function(a, b) if (anyNA(a)) b else range(a, b, na.rm = TRUE)
    list(
      weight = a$weight + b$weight, sums = Map(`+`, a$sums, b$sums),
      ranges = Map(widest, a$ranges, b$ranges)
    )
  }
}

has_sound_margins <- function(margins) {
  is.null(margins) ||
    is.list(margins) && is_number(margins[["weight"]]) && is.list(margins[["sums"]]) &&
    all(
      vapply(margins$sums, is_finite_double, NA), names(margins$sums) == names(margins$ranges),
      lengths(margins$ranges) == 2L, length(margins$sums) == length(margins$ranges)
    )
}

# The means of each variable's columns. One that does not vary would be centred to nothing.
margin_means <- function(margins) {
  varies <- vapply(margins$ranges, function(ends) isTRUE(ends[1L] < ends[2L]), NA)
  lapply(margins$sums[varies], `/`, margins$weight)
}

# The columns that add up to 1: the intercept, or else the levels of a factor that has them all.
constant_columns <- function(layout, members) {
  if (0L %in% layout$assign) {
    return(1L)
  }
  is_whole <- function(j) {
    own <- members[[j]]
    j %in% layout$assign && all(own %in% names(layout$contrasts)) &&
      identical(
        layout$widths[[j]],
        vapply(own, function(name) length(levels_in(layout, name)), 0L, USE.NAMES = FALSE)
      )
  }
  which(layout$assign %in% Position(is_whole, seq_along(members)))
}

levels_in <- function(layout, name) {
  if (is.null(layout$xlevels[[name]])) c("FALSE", "TRUE") else layout$xlevels[[name]]
}
