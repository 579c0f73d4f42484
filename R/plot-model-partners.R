# The values at which a model's plot holds the variables that a term interacts with.

# The values at which to hold a variable, with their names, or why there are none.
partner_values <- function(model, variables, index, partner) {
  label <- variables$labels[partner]
  levels <- variable_levels(model, variables, partner)
  column <- model[["frame"]][[label]]
  if (!is.null(levels)) {
    return(stats::setNames(factor(levels, levels, exclude = NULL), paste(levels)))
  }
  cause <- if (length(varying_with(variables, index, partner)) > 0L) {
    "which varies with it"
  } else if (is.null(column)) {
    "whose values the model did not keep"
  } else if (NCOL(column) > 1L) {
    "which has several columns"
  }
  if (!is.null(cause)) {
    return(paste0("`", label, "`, ", cause))
  }
  numbers <- as_numbers(column, label)
  values <- unique(stats::quantile(numbers, 1:3 / 4, names = FALSE, type = 1L))
  if (length(values) == 1L) values <- sort(unique(c(values, range(numbers))))
  digits <- display_digits(values) - 1L
  text <- if (is.null(axis_of(column))) {
    vapply(values, format, "", digits = digits)
  } else {
    format(on_axis(values, axis_of(column)))
  }
  stats::setNames(values, text)
}

# The settings of a term's partners, or in words why there are none:
#   values    a frame with a row a setting and a column a partner
#   labels    of the settings, and a `title` for them
#   ends      a row a setting: the range of the term's points, where they are known
#   of_row    the setting of each row of data, if all the partners are factors
partner_settings <- function(model, variables, index, partners) {
  choices <- lapply(partners, partner_values, model = model, variables = variables, index = index)
  cause <- Find(is.character, choices)
  if (is.null(cause) && prod(lengths(choices)) > most_settings) {
    cause <- paste("other variables in", show_count(prod(lengths(choices))), "ways")
  }
  if (!is.null(cause)) {
    return(cause)
  }
  names(choices) <- variables$labels[partners]
  grid <- expand.grid(c(list(1L), lapply(choices, seq_along)))[-1L]
  cells <- setting_cells(model, choices, grid)
  ends <- setting_ends(model, variables$labels[index], cells)
  kept <- which(ends[, 1L] < ends[, 2L])
  if (length(kept) == 0L) {
    return("factors that leave it one point in each cell")
  }
  values <- Map(function(choice, i) choice[i[kept]], choices, grid)
  titles <- vapply(partners, function(i) {
    typed <- variables$typed[[i]]
    is_outline <- variables$labels[i] %in% names(model$layout$bases)
    deparse1(if (is_outline) typed[[points_position(typed)]] else typed, backtick = FALSE)
  }, "")
  labels <- do.call(paste, c(unname(lapply(values, names)), sep = ", "))
  list(
    values = values, ends = ends[kept, , drop = FALSE],
    of_row = if (all(vapply(choices, is.factor, NA))) match(cells$of_row, cells$of_setting[kept]),
    labels = if (length(partners) > 0L) make.unique(labels) else "1",
    title = if (length(partners) > 0L) paste(titles, collapse = ", ")
  )
}

# A number for the combination of levels of each row, and of each setting.
setting_cells <- function(model, choices, grid) {
  frame <- model[["frame"]]
  if (is.null(frame)) {
    return(list(of_setting = integer(nrow(grid))))
  }
  row_cells <- rep(0L, nrow(frame))
  cells <- rep(0L, nrow(grid))
  for (i in which(vapply(choices, is.factor, NA))) {
    variable <- list(name = names(choices)[i], levels = levels(choices[[i]]))
    codes <- as.integer(level_codes(frame[[variable$name]], variable))
    row_cells <- row_cells * length(variable$levels) + codes
    cells <- cells * length(variable$levels) + grid[[i]]
  }
  list(of_row = row_cells, of_setting = cells)
}

# Beyond the points of its own levels, a curve would be a guess. Levels with no rows get NA.
setting_ends <- function(model, label, cells) {
  ranges <- if (is.null(cells$of_row)) {
    list(`0` = c(-Inf, Inf))
  } else if (label %in% names(model$layout$bases)) {
    lapply(split(as_numbers(model$frame[[label]], label), cells$of_row), range)
  } else {
    lapply(split(cells$of_row, cells$of_row), function(rows) c(-Inf, Inf))
  }
  do.call(rbind, ranges)[match(cells$of_setting, names(ranges)), , drop = FALSE]
}
