# The scene of each spline term of a spline_lm.

model_scenes <- function(model, wanted, deriv, level, n, rug = TRUE, residuals = FALSE) {
  check_model(model)
  deriv <- as_order(deriv, "deriv")
  check_level(level)
  variables <- model_variables(model)
  pattern <- variables$pattern
  chosen <- chosen_terms(wanted, variables, variables$is_spline & rowSums(pattern) > 0L)
  means <- column_means(model)
  if (as_flag(residuals, "residuals")) check_model_has_rows(model, "Leave out `residuals`.")
  scenes <- lapply(unname(chosen), function(index) {
    found <- read_model_term(variables, index)
    partners <- partners_of(variables, index)
    settings <- partner_settings(model, variables, index, partners)
    if (is.character(settings)) {
      message(
        "`", found$label, "` is not drawn, because it interacts with ", settings,
        ".\nDraw predict() at values of your choice."
      )
      return(NULL)
    }
    is_own <- colSums(pattern[-c(index, partners), , drop = FALSE]) == 0L
    curves <- setting_curves(model, variables, found, settings, which(is_own), means)
    scene <- settings_scene(curves, settings, deriv, level, n)
    points <- as.double(fitted_points(found, variables$source))
    if (found$term$periodic) points <- wrap_points(points, found$term$boundary)
    shown <- points[even_sample(length(points), most_rug_points)]
    if (as_flag(rug, "rug")) scene$rug <- on_axis(shown, found$axis)
    if (residuals && deriv == 0L) scene <- with_residuals(scene, model, curves, settings, points)
    scene$xlab <- c(curves[[1L]]$estimate$variable, found$label)[1L]
    scene$ylab <- deriv_label(effect_label(model, deriv), deriv)
    scene
  })
  scenes <- Filter(Negate(is.null), scenes)
  if (length(scenes) == 0L) abort("argument", "No spline term of the model can be drawn.")
  scenes
}

chosen_terms <- function(wanted, variables, is_spline) {
  if (!any(is_spline)) abort("argument", "The model has no spline term.")
  if (is.null(wanted)) {
    return(which(is_spline))
  }
  if (!is.character(wanted) || length(wanted) == 0L || anyNA(wanted)) {
    abort_argument("terms", "a character vector or NULL", wanted)
  }
  unique(vapply(wanted, choose_term, 0L, variables$labels, variables$typed, is_spline, "terms"))
}

effect_label <- function(model, deriv) {
  response <- deparse1(model$terms[[2L]], backtick = FALSE)
  link <- model[["family"]]$link
  scale <- if (!is.null(link) && link != "identity") paste0(" (", link, " scale)")
  paste0(if (deriv == 0L) "Effect on ", response, scale)
}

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
    "whose values the chunks did not keep"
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

# The sum of the model's `chosen` terms, centred, as a curve for each setting.
setting_curves <- function(model, variables, found, settings, chosen, means) {
  needed <- match(names(settings$values), variables$labels)
  mixings <- lapply(each_setting(list2DF(lapply(settings$values, unname))), function(setting) {
    mixing <- setting_mixing(model, variables, found, chosen, needed, setting)
    mixing[nrow(mixing), ] <- mixing[nrow(mixing), ] - means[model$assign %in% chosen]
    mixing
  })
  estimates <- term_estimates(model, chosen, mixings, found$label)
  description <- term_description(model, found, variables$source, NULL)
  lapply(mixings, function(mixing) estimated_curve(found, list(mixing), estimates, description))
}

# The curves in one scene, each between its own ends.
settings_scene <- function(curves, settings, deriv, level, n) {
  if (length(curves) > max_named_curves) level <- NULL
  parts <- Map(s = curves, i = seq_along(curves), function(s, i) {
    domain <- curve_domain(s)
    ends <- settings$ends[i, ]
    if (!isTRUE(s$natural) || any(is.infinite(ends))) ends <- clamped_to(ends, domain)
    if (s$periodic || ends[1L] >= ends[2L]) ends <- domain
    part <- lines_scene(s, deriv, n, ends = ends)
    part$band <- estimate_band(part$lines, s, s$estimate, deriv, level)
    part
  })
  scene <- joined_scene(parts, settings$labels)
  scene$knots <- scene$knots[scene$knots >= min(scene$lines$x) & scene$knots <= max(scene$lines$x)]
  scene$heading <- settings$title
  scene
}

# Partial residuals: each row's working residual, added to its own curve.
with_residuals <- function(scene, model, curves, settings, points) {
  if (length(points) != length(settings$of_row)) {
    message("A term that interacts with a number has no partial residuals.")
    return(scene)
  }
  rows <- setdiff(which(!is.na(settings$of_row)), which(model$weights == 0))
  rows <- rows[shown_rows(points[rows], model$residuals[rows], most_drawn_points)]
  curve <- settings$of_row[rows]
  values <- unname(model$residuals[rows])
  for (k in unique(curve)) {
    outside <- if (isTRUE(curves[[k]]$natural)) "linear" else "extrapolate"
    own <- curve == k
    values[own] <- values[own] + plain_values(curves[[k]], points[rows][own], 0L, "right", outside)
  }
  scene <- with_data(scene, points[rows], values, curves[[1L]]$axis, "1")
  scene$point_size <- if (length(rows) <= 2000L) 0.8 else 0.45
  scene$data$curve <- factor(curve, seq_along(curves), levels(scene$lines$curve))
  scene
}
