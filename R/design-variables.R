# The variables of a model: their raw columns, and how those become the model's own.
#
# A coding is that matrix, as the `raw`, `column` and `value` of each non-zero, counted
# from 0, with the `names` of the model's columns.

is_categorical <- function(x) is.factor(x) || is.character(x) || is.logical(x)

level_codes_in <- function(x, levels) {
  if (is.factor(x)) match(levels(x), levels)[x] else match(as.character(x), levels)
}

# Enough to count the raw columns. `label` starts the names of the model's.
describe_variable <- function(x, name, label, basis, present) {
  variable <- if (!is.null(basis)) {
    term <- term_of(basis)
    order <- min(net_order(term), 0L)
    list(
      kind = "splines", size = length(term$knots) - term$degree - 1L - order,
      reach = term$degree + 1L - order, term = term, has_straight_ends = has_straight_ends(basis)
    )
  } else if (is_categorical(x)) {
    if (NCOL(x) > 1L) abort_type(x, name)
    levels <- if (is.logical(x)) c("FALSE", "TRUE") else levels(as.factor(x))
    if (is.null(present)) present <- levels
    if (length(present) < 2L) {
      abort("argument", "`", name, "` must have two levels or more, not ", length(present), ".")
    }
    list(kind = "levels", size = length(levels), reach = 1L, levels = levels, present = present)
  } else {
    if (NCOL(x) == 0L) abort_argument(name, "one column or more", x)
    list(kind = "numbers", size = NCOL(x), reach = NCOL(x))
  }
  c(variable, name = name, label = label)
}

code_variable <- function(variable, x, contrast) {
  if (!is.null(contrast) && variable$kind != "levels") {
    abort("argument", "`contrasts` are for factors, but `", variable$name, "` is not one.")
  }
  switch(variable$kind,
    splines = code_splines(variable),
    levels = code_levels(variable, x, contrast),
    numbers = code_numbers(variable, x)
  )
}

# A factor whose margin is not in the model keeps all its levels.
variable_coding <- function(variable, is_full) {
  if (is_full && variable$kind == "levels") {
    on_all_levels(unit_coding(paste0(variable$label, variable$present)), variable)
  } else {
    variable$coding
  }
}

column_names <- function(label, count, suffixes = NULL) {
  if (count == 1L) label else paste0(label, if (is.null(suffixes)) seq_len(count) else suffixes)
}

sparse_coding <- function(matrix, names) {
  entries <- which(matrix != 0) - 1L
  size <- dim(matrix)[1L]
  list(
    raw = entries %% size, column = entries %/% size, value = matrix[entries + 1L], names = names
  )
}

unit_coding <- function(names) {
  entries <- seq_along(names) - 1L
  list(raw = entries, column = entries, value = rep(1, length(names)), names = names)
}

# An integral becomes plain B-splines first.
code_splines <- function(variable) {
  term <- variable$term
  unit <- diag(term$width)
  names <- column_names(variable$label, term$width)
  if (net_order(term) >= 0L) {
    variable$coding <- sparse_coding(coefficients_on_splines(term, unit), names)
    return(variable)
  }
  columns <- term_curve(term, unit)
  variable$term[c("family", "degree", "intercept", "derivs", "integral")] <-
    list("bs", columns$degree, TRUE, 0L, FALSE)
  variable$term$interior <- select_knots(columns$knots, columns$degree, "interior")
  variable$size <- nrow(columns$coef)
  variable$coding <- sparse_coding(columns$coef, names)
  variable
}

# The raw columns of levels that are not `present` go to no column of the model.
on_all_levels <- function(coding, variable) {
  if (length(variable$present) < length(variable$levels)) {
    coding$raw <- match(variable$present, variable$levels)[coding$raw + 1L] - 1L
  }
  coding
}

# A wide factor with treatment contrasts gets its `reference` level, and the name of its
# `contrasts`. Their matrix would be square in the levels.
with_reference <- function(variable, x, contrast) {
  if (variable$kind != "levels" || variable$size < least_wide_levels) {
    return(variable)
  }
  if (is.null(contrast)) contrast <- attr(x, "contrasts")
  if (is.null(contrast)) contrast <- as.character(getOption("contrasts"))[1L + is.ordered(x)]
  if (identical(contrast, "contr.treatment") || identical(contrast, "contr.SAS")) {
    variable$reference <- if (contrast == "contr.SAS") length(variable$present) else 1L
    variable$contrasts <- contrast
  }
  variable
}

code_levels <- function(variable, x, contrast) {
  if (!is.null(variable$reference)) {
    coding <- unit_coding(paste0(variable$label, variable$present[-variable$reference]))
    coding$raw <- seq_along(variable$present)[-variable$reference] - 1L
    return(c(variable, list(coding = on_all_levels(coding, variable))))
  }
  empty <- integer()
  attributes(empty) <- list(
    levels = variable$present, class = "factor", contrasts = attr(x, "contrasts")
  )
  matrix <- in_formula({
    if (!is.null(contrast)) {
      stats::contrasts(empty, if (is.matrix(contrast)) ncol(contrast)) <- contrast
    } else if (is.null(attr(empty, "contrasts"))) {
      attr(empty, "contrasts") <- as.character(getOption("contrasts"))[1L + is.ordered(x)]
    }
    stats::contrasts(empty)
  })
  if (!is.matrix(matrix)) matrix <- as.matrix(matrix)
  if (nrow(matrix) != length(variable$present) || ncol(matrix) == 0L || !all(is.finite(matrix))) {
    abort("argument", "The contrasts of `", variable$name, "` must be finite, with a row a level.")
  }
  suffixes <- dimnames(matrix)[[2L]]
  names <- paste0(variable$label, if (is.null(suffixes)) seq_len(ncol(matrix)) else suffixes)
  coding <- on_all_levels(sparse_coding(matrix, names), variable)
  c(variable, list(coding = coding, contrasts = attr(empty, "contrasts")))
}

check_contrast_names <- function(contrasts, variables) {
  if (is.null(contrasts)) {
    return(invisible())
  }
  if (!is.list(contrasts) || (length(contrasts) > 0L && is.null(names(contrasts)))) {
    abort_argument("contrasts", "a list that names factors, or NULL", contrasts)
  }
  for (name in setdiff(names(contrasts), variables)) {
    warn("variable '", name, "' is absent, its contrast will be ignored")
  }
}

# Values far from 0 for their range, such as years, get a `centre` in the middle of it.
code_numbers <- function(variable, x) {
  ends <- column_ranges(x, variable$name)
  middle <- ends[1L, ] / 2 + ends[2L, ] / 2
  variable$centre <- replace(middle, is.na(middle) | abs(middle) <= ends[2L, ] - ends[1L, ], 0)
  suffixes <- if (is.matrix(x)) colnames(x)
  variable$coding <- unit_coding(column_names(variable$label, variable$size, suffixes))
  variable
}

column_ranges <- function(x, name) {
  values <- numbers_of_column(x, name)
  vapply(seq_len(NCOL(values)), function(j) {
    ends <- check_not_infinite(if (is.matrix(values)) values[, j] else values, name)[1:2]
    check_squares_fit(max(abs(ends)), name)
    ends
  }, numeric(2L))
}

check_squares_fit <- function(largest, name) {
  if (is.finite(largest) && largest > 0 && abs(log10(largest)) > 70) {
    abort(
      "limit", "The largest size of `", name, "` must be between 1e-70 and 1e70, but it is ",
      show_number(largest), ".\nRescale it."
    )
  }
}
