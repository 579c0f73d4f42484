# A spline term with the variables that it interacts with held at a setting.
#
# Each of the model's columns is then a multiple of one of the term's, or of 1. Variables are known
# by their places in model_variables(). The settings of one spline, or of the two of a surface,
# have:
#   chosen, names   the model's terms that they add up, and the names of those terms' columns
#   sums            NULL, or more columns: each a combination of all the model's coefficients
#   places          for each spline, which of its columns each of all these has, or 0 for none
#   scales          for each setting, their multiples
#   offsets, labels for each setting, a known constant and a name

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

# The settings of the `chosen` terms, with no `sums`. A variable that `at` leaves out is averaged.
settings_of_terms <- function(model, variables, founds, chosen, at, versus) {
  labels <- vapply(founds, `[[`, "", "label")
  used <- which(rowSums(variables$pattern[, chosen, drop = FALSE]) > 0L)
  others <- used[!variables$labels[used] %in% labels]
  filled <- function(found, values, count) {
    width <- if (is.null(found$mixing)) term_width(found$term) else ncol(found$mixing)
    suffixes <- column_suffixes(variables$source$frame[[found$label]])
    with_column_names(matrix(values, count, width), suffixes)
  }
  columns_for <- function(values, count, own = NULL) {
    given <- c(values, lapply(founds, filled, 1, count))
    names(given) <- c(variables$labels[others], labels)
    term_columns(model, variables, chosen, replace(given, names(own), own))
  }
  values_at <- function(setting, name, rows) {
    lapply(others, function(i) {
      if (is_set_by(variables, i, names(setting))) {
        take_rows(setting_value(model, variables, i, setting, name), rep(1L, length(rows)))
      } else {
        frame_value(model, variables, i, rows)
      }
    })
  }
  # NaN marks each product that it is in, even one with 0.
  places <- lapply(founds, function(found) {
    marks <- filled(found, 0, ncol(filled(found, 0, 1L)))
    diag(marks) <- NaN
    values <- values_at(each_setting(at)[[1L]], "at", rep(1L, nrow(marks)))
    own <- stats::setNames(list(marks), found$label)
    colSums(is.na(columns_for(values, nrow(marks), own)) * seq_len(nrow(marks)))
  })
  scales <- differences(at, versus, function(setting, name) {
    is_set <- vapply(others, is_set_by, NA, variables = variables, names = names(setting))
    weights <- if (all(is_set)) 1 else row_weights(model, variables$source)
    Reduce(`+`, lapply(row_blocks(which(weights > 0)), function(rows) {
      colSums(weights[rows] * columns_for(values_at(setting, name, rows), length(rows)))
    })) / sum(weights)
  })
  list(
    chosen = chosen, names = names(places[[1L]]), places = places, scales = scales,
    offsets = numeric(length(scales)), labels = setting_labels(at, versus)
  )
}

row_blocks <- function(rows) split(rows, (seq_along(rows) - 1L) %/% 16384L)

# Some rows of variable i's column, as the model was fitted to it.
frame_value <- function(model, variables, i, rows) {
  label <- variables$labels[i]
  value <- take_rows(variables$source$frame[[label]], rows)
  basis <- variables$source$bases[[label]]
  if (is.null(basis)) {
    as_model_value(model, variables, i, value, "data")
  } else {
    basis_columns(basis, value)
  }
}

# What follows a variable's label in the names of its coefficients, if that is not 1, 2 and so on.
column_suffixes <- function(columns) if (inherits(columns, "rms")) colnames(columns)

as_settings <- function(settings, name, model, variables, index, also = NULL) {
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
  typed <- c(variables$typed[others], model_offsets(model, variables))
  known <- c(unlist(lapply(typed, all.vars)), variables$labels[others], also)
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

# The one row of variable i's column at this setting, which came in the argument `name`. A whole
# model's frame has a spline's points in place of its columns, and so has this `for_frame`.
setting_value <- function(model, variables, i, setting, name, for_frame = FALSE) {
  label <- variables$labels[i]
  basis <- variables$source$bases[[label]]
  call <- variables$calls[[i]]
  if (has_straight_ends(basis) || for_frame && !is.null(basis)) {
    call <- call[[points_position(call)]]
  }
  value <- setting[[label]]
  if (is.null(value)) value <- value_at_setting(call, setting, variables$source, name, label)
  if (!is.null(basis) && is.null(dim(value)) && !for_frame) value <- basis_columns(basis, value)
  if (NROW(value) != 1L) {
    abort("argument", "`", name, "` must give one value of each variable in `", label, "`.")
  }
  as_model_value(model, variables, i, value, name)
}

# `code` must need nothing more of the data than the setting gives: no other variable, and no other
# row, as x - mean(x) does.
value_at_setting <- function(code, setting, source, name, label = deparse1(code)) {
  refuse <- function(...) abort("argument", "`", name, "` cannot set `", label, "`, which ", ...)
  is_column <- function(variable) {
    variable %in% names(if (is.list(source$data)) source$data) ||
      NROW(in_model_data(as.name(variable), source)) >= max(NROW(source$frame), 20L)
  }
  absent <- Filter(is_column, setdiff(free_variables(code), names(setting)))
  if (length(absent) > 0L) refuse("needs `", absent[1L], "` too.\nGive a value for that.")
  value <- in_formula(eval(code, setting, source$env))
  plain <- function(x) if (is.factor(x)) as.character(x) else as.double(x)
  for (by in c(-1, 1)) {
    among <- lapply(setting, function(x) {
      if (is.numeric(x) && length(x) == 1L) x + by * 0:2 * (abs(x) + 1) / 8 else rep_len(x, 3L)
    })
    again <- try_quietly(plain(take_rows(eval(code, among, source$env), 1L)))
    if (length(again) == length(value) && !isTRUE(all.equal(again, plain(value)))) {
      refuse("depends on other rows.\nGive the value of `", label, "` itself, under that name.")
    }
  }
  value
}

# Numbers, or a factor with the model's levels.
as_model_value <- function(model, variables, i, value, name) {
  label <- variables$labels[i]
  levels <- variable_levels(model, variables, i)
  if (is.null(levels)) {
    return(as_finite_values(value, paste0(name, "$", label)))
  }
  codes <- match(as.character(value), levels)
  if (anyNA(codes)) {
    abort(
      "argument", "`", name, "` gives a level that the model has not seen, \"",
      as.character(value)[is.na(codes)][1L], "\", for ", describe_variables(model, variables, i),
      "."
    )
  }
  is_ordered <- isTRUE(attr(variables$terms, "dataClasses")[label] == "ordered")
  structure(codes, levels = levels, class = c(if (is_ordered) "ordered", "factor"))
}

# The settings that the arguments `asked` of as_bspline() give, for the splines at `indices`.
term_settings <- function(model, variables, founds, indices, asked) {
  at <- as_settings(asked$at, "at", model, variables, indices)
  versus <- as_settings(asked$versus, "versus", model, variables, indices)
  if (any(vapply(versus, NROW, 0) != 1L)) abort("argument", "`versus` must give one value of each.")
  model <- with_asked_levels(model, c(at, versus))
  pattern <- variables$pattern
  others <- setdiff(which(rowSums(pattern) > 0L), indices)
  changed <- Filter(function(i) is_set_by(variables, i, names(versus)), others)
  terms_with <- function(which) which(colSums(pattern[which, , drop = FALSE]) > 0L)
  chosen <- terms_with(c(indices, changed))
  needed <- setdiff(which(rowSums(pattern[, chosen, drop = FALSE]) > 0L), indices)
  is_averaged <- asked$intercept && check_has_level(model, variables)
  for (index in indices) {
    check_settings_cover(model, variables, index, c(needed, indices[indices != index]), c(
      names(at), variables$labels[c(indices, if (is_averaged) needed)]
    ))
    if (asked$has_ref || asked$intercept) {
      varying <- varying_with(variables, index, others)
      warn_of_partial_effect(variables$labels[index], variables$labels[varying])
    }
  }
  # With a `ref`, terms without the spline cancel, and so do the baselines of a Cox model's strata.
  if (asked$has_ref || asked$intercept) chosen <- terms_with(indices)
  if (!asked$has_ref) check_fixest_main_effects(model, variables, changed)
  settings <- settings_of_terms(model, variables, founds, chosen, at, versus)
  if (asked$intercept && !asked$has_ref) {
    with_level(settings, model, variables, at, versus)
  } else {
    settings
  }
}

# A blocked factor's columns are those of single levels, so a curve needs only the levels that it
# asks for, and either end for the reference.
with_asked_levels <- function(model, asked) {
  name <- if (is_penalised(model)) model$layout$blocked$name
  if (is.null(name)) {
    return(model)
  }
  is_own <- names(asked) %in% c(name, all.vars(label_code(name)))
  values <- unlist(lapply(asked[is_own], as.character))
  levels <- model$xlevels[[name]]
  if (length(values) > 0L && all(values %in% levels)) {
    model$xlevels[[name]] <- levels[levels %in% c(values, levels[c(1L, length(levels))])]
  }
  model
}

# For each setting of `at`, its `value_at()` less that of any `versus`.
differences <- function(at, versus, value_at) {
  lapply(each_setting(at), function(setting) {
    other <- if (length(versus) > 0L) value_at(replace(setting, names(versus), versus), "versus")
    value_at(setting, "at") - if (is.null(other)) 0 else other
  })
}

setting_labels <- function(at, versus) {
  describe <- function(setting) {
    toString(paste(names(setting), "=", vapply(setting, function(x) toString(format(x)), "")))
  }
  against <- if (length(versus) > 0L) paste(" versus", describe(versus))
  if (length(at) > 0L) paste0(vapply(each_setting(at), describe, ""), against)
}

# The settings with these `sums`: one for each, or one for all.
with_setting_sums <- function(settings, sums) {
  settings$sums <- sums
  settings$places <- lapply(settings$places, c, integer(ncol(sums)))
  settings$scales <- Map(settings$scales, seq_along(settings$scales), f = function(scale, k) {
    c(scale, seq_len(ncol(sums)) == min(k, ncol(sums)))
  })
  settings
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
