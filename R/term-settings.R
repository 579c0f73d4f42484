# A spline term with the variables that it interacts with held at a setting.
#
# It is then a spline whose coefficients are linear in the model's, so it is a term with a
# `mixing`. Variables are known by their places in model_variables().

# The levels of a variable, or NULL if it is made of numbers.
variable_levels <- function(model, variables, i) {
  label <- variables$labels[i]
  class <- attr(variables$terms, "dataClasses")[label]
  if (isTRUE(class == "numeric" | startsWith(c(class, "")[1L], "nmatrix"))) {
    return(NULL)
  }
  known <- if (is.list(model)) model[["xlevels"]][[label]]
  if (!is.null(known)) {
    return(known)
  }
  column <- variables$source$frame[[label]]
  if (is.null(column)) column <- in_model_data(variables$calls[[i]], variables$source)
  if (isTRUE(class == "logical") || is.logical(column)) {
    c("FALSE", "TRUE")
  } else if (is_categorical(column)) {
    levels(factor(column, exclude = if (!anyNA(levels(column))) NA))
  }
}

model_contrasts <- function(model) {
  contrasts <- if (is.list(model)) model[["contrasts"]]
  if (is.null(contrasts) && !inherits(model, "fixest")) {
    lead <- "The model's contrasts could not be found: "
    contrasts <- attr(in_formula(model.matrix(model), lead), "contrasts")
  }
  contrasts
}

# The other variables of the model's terms that have variable `index`.
partners_of <- function(variables, index) {
  pattern <- variables$pattern
  setdiff(which(rowSums(pattern[, pattern[index, ], drop = FALSE]) > 0L), index)
}

# The columns of the model matrix for the `chosen` terms. `given` has a column for each of their
# variables, by its label; those of levels are factors.
term_columns <- function(model, variables, chosen, given) {
  terms <- variables$terms
  pattern <- attr(terms, "factors")
  if (attr(terms, "intercept") == 0L) {
    has_levels <- function(i) i > 1L && !is.null(variable_levels(model, variables, i))
    is_factor <- vapply(seq_len(nrow(pattern)), has_levels, NA)
    pattern <- suppressWarnings(factor_pattern(terms, is_factor))
  }
  used <- which(rowSums(pattern[, chosen, drop = FALSE]) > 0L)
  labels <- variables$labels[used]
  some <- structure(
    quote(~1),
    variables = as.call(c(quote(list), lapply(labels, as.name))),
    factors = pattern[used, chosen, drop = FALSE], term.labels = colnames(pattern)[chosen],
    order = attr(terms, "order")[chosen], intercept = 1L, response = 0L,
    class = c("terms", "formula")
  )
  rows <- seq_len(NROW(given[[1L]]))
  frame <- structure(given[labels], class = "data.frame", row.names = rows, terms = some)
  factors <- labels[vapply(frame, is.factor, NA)]
  contrasts <- if (length(factors) > 0L) model_contrasts(model)
  contrasts <- contrasts[intersect(names(contrasts), factors)]
  columns <- stats::model.matrix.default(some, frame, if (length(contrasts) > 0L) contrasts)
  columns[, -1L, drop = FALSE]
}

# The `mixing` of those terms, where the `needed` other variables are at this setting, which came in
# the argument `name`.
setting_mixing <- function(model, variables, found, chosen, needed, setting, name = "at") {
  given <- lapply(needed, function(i) setting_value(model, variables, i, setting, name))
  names(given) <- variables$labels[needed]
  width <- term_width(found$term)
  last <- width + 1L
  # The term's columns for each of its basis functions alone, and last for none.
  probes <- if (is.null(found$mixing)) rbind(diag(width), 0) else found$mixing
  probes[-last, ] <- probes[-last, ] + rep(probes[last, ], each = width)
  given <- lapply(given, take_rows, rep(1L, last))
  given[[found$label]] <- with_column_names(
    unname(probes), column_suffixes(variables$source$frame[[found$label]])
  )
  rows <- term_columns(model, variables, chosen, given)
  rows - rbind(rows[rep(last, width), , drop = FALSE], 0)
}

# What follows a variable's label in the names of its coefficients, if that is not 1, 2 and so on.
column_suffixes <- function(columns) if (inherits(columns, "rms")) colnames(columns)

as_settings <- function(settings, name, variables, index) {
  if (is.null(settings)) {
    return(list())
  }
  if (is.atomic(settings) && !is.object(settings)) settings <- as.list(settings)
  is_named <- are_all_named(names(settings)) && anyDuplicated(names(settings)) == 0L
  is_vector <- function(x) is.atomic(x) && length(x) > 0L
  if (!is.list(settings) || !is_named || !all(vapply(settings, is_vector, NA))) {
    abort_argument(name, "a named list of values, such as list(sex = \"F\")", settings)
  }
  others <- setdiff(which(rowSums(variables$pattern) > 0L), index)
  known <- unique(c(unlist(lapply(variables$typed[others], all.vars)), variables$labels[others]))
  unknown <- setdiff(names(settings), known)
  if (length(unknown) > 0L) {
    abort(
      "argument", "`", name, "` names `", unknown[1L], "`, which is not one of the model's other ",
      "variables."
    )
  }
  settings
}

# A list with one value of each variable for each curve: a row of a data frame, or else each
# combination of the values.
each_setting <- function(settings) {
  rows <- if (is.data.frame(settings)) {
    lapply(settings, function(x) seq_len(NROW(x)))
  } else {
    check_setting_count(prod(vapply(settings, NROW, 0)))
    expand.grid(lapply(settings, function(x) seq_len(NROW(x))))
  }
  lapply(seq_len(max(lengths(rows), 1L)), function(k) {
    Map(function(x, i) take_rows(x, i[k]), settings, rows)
  })
}

most_settings <- 100L

check_setting_count <- function(count) {
  if (count > most_settings) abort("limit", "`at` can give at most ", most_settings, " curves.")
}

is_set_by <- function(variables, i, names) {
  variables$labels[i] %in% names || any(all.vars(variables$typed[[i]]) %in% names)
}

describe_variables <- function(model, variables, which) {
  toString(vapply(which, function(i) {
    levels <- variable_levels(model, variables, i)
    shown <- if (length(levels) > 8L) c(levels[1:8], "...") else levels
    paste0("`", variables$labels[i], "` (", if (is.null(levels)) "a number", toString(shown), ")")
  }, ""))
}

# The one row of variable i's column at this setting, which came in the argument `name`.
setting_value <- function(model, variables, i, setting, name) {
  label <- variables$labels[i]
  is_direct <- label %in% names(setting)
  basis <- variables$source$bases[[label]]
  call <- variables$calls[[i]]
  if (has_straight_ends(basis)) call <- call[[points_position(call)]]
  value <- if (is_direct) {
    setting[[label]]
  } else {
    in_formula(eval(call, setting, variables$source$env))
  }
  # A whole model's frame has a spline's points in place of its columns.
  if (!is.null(basis) && is.null(dim(value))) value <- basis_columns(basis, value)
  if (NROW(value) != 1L) {
    abort("argument", "`", name, "` must give one value of each variable in `", label, "`.")
  }
  levels <- variable_levels(model, variables, i)
  if (is.null(levels)) {
    return(as_finite_values(value, paste0(name, "$", label)))
  }
  if (!as.character(value) %in% levels) {
    abort(
      "argument", "`", name, "` gives a level that the model has not seen, \"", as.character(value),
      "\", for ", describe_variables(model, variables, i), "."
    )
  }
  is_ordered <- isTRUE(attr(variables$terms, "dataClasses")[label] == "ordered")
  factor(as.character(value), levels, exclude = NULL, ordered = is_ordered)
}

# The `chosen` terms, with `labels` and `mixings`: a mixing for each curve that `at` and `versus`
# ask for, whose columns are named after the model's coefficients.
setting_mixings <- function(model, variables, found, index, at, versus, has_ref) {
  at <- as_settings(at, "at", variables, index)
  versus <- as_settings(versus, "versus", variables, index)
  if (any(vapply(versus, NROW, 0) != 1L)) abort("argument", "`versus` must give one value of each.")
  pattern <- variables$pattern
  others <- setdiff(seq_len(nrow(pattern)), index)
  changed <- Filter(function(i) is_set_by(variables, i, names(versus)), others)
  chosen <- which(colSums(pattern[c(index, changed), , drop = FALSE]) > 0L)
  needed <- setdiff(which(rowSums(pattern[, chosen, drop = FALSE]) > 0L), index)
  check_settings_cover(model, variables, index, needed, names(at))
  if (has_ref) {
    # Terms without the spline cancel, and so do the baselines of a Cox model's strata.
    chosen <- which(pattern[index, ])
    others <- varying_with(variables, index, intersect(others, which(rowSums(pattern) > 0L)))
    warn_of_partial_effect(found$label, variables$labels[others])
  } else {
    check_fixest_main_effects(model, variables, changed)
  }
  mixing_at <- function(setting, name) {
    setting_mixing(model, variables, found, chosen, needed, setting, name)
  }
  settings <- each_setting(at)
  describe <- function(setting) {
    toString(paste(names(setting), "=", vapply(setting, function(x) toString(format(x)), "")))
  }
  against <- if (length(versus) > 0L) paste(" versus", describe(versus))
  list(
    chosen = chosen,
    mixings = lapply(settings, function(setting) {
      other <- if (length(versus) > 0L) mixing_at(replace(setting, names(versus), versus), "versus")
      mixing_at(setting, "at") - if (is.null(other)) 0 else other
    }),
    labels = if (length(at) > 0L) paste0(vapply(settings, describe, ""), against)
  )
}

# Those of `among` that change with the points of variable `index`.
varying_with <- function(variables, index, among) {
  typed <- variables$typed[[index]]
  own <- column_names_in(if (is.call(typed)) typed[[points_position(typed)]] else typed)
  Filter(function(i) any(column_names_in(variables$typed[[i]]) %in% own), among)
}

# As all.vars(), but `data$x` is one name.
column_names_in <- function(code) {
  if (!is.call(code)) {
    all.vars(code)
  } else if (deparse1(code[[1L]]) %in% c("$", "[[", "[")) {
    deparse1(code)
  } else {
    unlist(lapply(as.list(code)[-1L], column_names_in))
  }
}

# `others` are the labels of the terms that vary with the one of this `label`.
warn_of_partial_effect <- function(label, others) {
  if (length(others) > 0L) {
    warn(
      "The curve leaves out `", others[1L], "`, which varies with `", label,
      "`.\nFor their whole effect, use predict() on the model."
    )
  }
}

check_settings_cover <- function(model, variables, index, needed, names) {
  label <- variables$labels[index]
  entangled <- varying_with(variables, index, needed)
  if (length(entangled) > 0L) {
    abort(
      "argument", "`", label, "` is in an interaction with `", variables$labels[entangled[1L]],
      "`, which varies with it, so it is no spline.\nUse predict() on the model."
    )
  }
  absent <- Filter(function(i) !is_set_by(variables, i, names), needed)
  if (length(absent) > 0L) {
    abort(
      "argument", "The curve of `", label, "` depends on other variables, through an interaction ",
      "or `versus`.\nGive `at` a value for ", describe_variables(model, variables, absent), "."
    )
  }
}
