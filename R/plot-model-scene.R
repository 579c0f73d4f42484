# The scene of each spline term of a spline_lm.
#
# With the variables that it interacts with held at a setting, a term is a spline whose
# coefficients are linear in the model's. So it is a term with a `mixing`, as in as_bspline().

max_settings <- 100L

model_scenes <- function(model, wanted, deriv, level, n) {
  check_model(model)
  deriv <- as_order(deriv, "deriv")
  check_level(level)
  variables <- model_variables(model, model$terms)
  pattern <- attr(model$terms, "factors") > 0L
  is_used <- if (is.matrix(pattern)) rowSums(pattern) > 0L else FALSE
  chosen <- chosen_terms(wanted, variables, variables$is_spline & is_used)
  means <- column_means(model)
  covariance <- try_quietly(unname(vcov(model)))
  covariance[is.na(covariance) & !is.nan(covariance)] <- 0
  if (!is_finite_double(covariance)) covariance <- NULL
  scenes <- lapply(unname(chosen), function(index) {
    found <- read_model_term(variables, index)
    partners <- setdiff(which(rowSums(pattern[, pattern[index, ], drop = FALSE]) > 0L), index)
    settings <- partner_settings(model, variables, index, partners)
    if (is.character(settings)) {
      message(
        "`", found$label, "` is not drawn, because it interacts with ", settings,
        ".\nDraw predict() at values of your choice."
      )
      return(NULL)
    }
    is_own <- colSums(pattern[-c(index, partners), , drop = FALSE]) == 0L
    columns <- which(model$assign %in% which(is_own))
    curves <- setting_curves(model, found, settings, columns, means, covariance)
    scene <- settings_scene(curves, settings, deriv, level, n)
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

known_coefficients <- function(model) replace(model$coefficients, is.na(model$coefficients), 0)

effect_label <- function(model, deriv) {
  response <- deparse1(model$terms[[2L]], backtick = FALSE)
  link <- model[["family"]]$link
  scale <- if (!is.null(link) && link != "identity") paste0(" (", link, " scale)")
  paste0(if (deriv == 0L) "Effect on ", response, scale)
}

# The levels of a variable of the model, or NULL if it is made of numbers.
variable_levels <- function(model, label) {
  is_logical <- identical(attr(model$terms, "dataClasses")[[label]], "logical")
  if (is_logical) c("FALSE", "TRUE") else model$xlevels[[label]]
}

# The values at which to hold a variable, with their names, or why there are none.
partner_values <- function(model, variables, index, partner) {
  label <- variables$labels[partner]
  levels <- variable_levels(model, label)
  column <- model[["frame"]][[label]]
  if (!is.null(levels)) {
    return(stats::setNames(factor(levels, levels, exclude = NULL), paste(levels)))
  }
  cause <- if (any(all.vars(variables$typed[[partner]]) %in% all.vars(variables$typed[[index]]))) {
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
partner_settings <- function(model, variables, index, partners) {
  choices <- lapply(partners, partner_values, model = model, variables = variables, index = index)
  cause <- Find(is.character, choices)
  if (is.null(cause) && prod(lengths(choices)) > max_settings) {
    cause <- paste("other variables in", show_count(prod(lengths(choices))), "ways")
  }
  if (!is.null(cause)) {
    return(cause)
  }
  names(choices) <- variables$labels[partners]
  grid <- expand.grid(c(list(1L), lapply(choices, seq_along)))[-1L]
  ends <- setting_ends(model, variables$labels[index], choices, grid)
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
    labels = if (length(partners) > 0L) make.unique(labels) else "1",
    title = if (length(partners) > 0L) paste(titles, collapse = ", ")
  )
}

# Beyond the points of its own levels, a curve would be a guess. Levels with no rows get NA.
setting_ends <- function(model, label, choices, grid) {
  frame <- model[["frame"]]
  if (is.null(frame)) {
    return(cbind(rep(-Inf, nrow(grid)), Inf))
  }
  row_cells <- rep(0L, nrow(frame))
  cells <- rep(0L, nrow(grid))
  for (i in which(vapply(choices, is.factor, NA))) {
    variable <- list(name = names(choices)[i], levels = levels(choices[[i]]))
    codes <- as.integer(level_codes(frame[[variable$name]], variable))
    row_cells <- row_cells * length(variable$levels) + codes
    cells <- cells * length(variable$levels) + grid[[i]]
  }
  ranges <- if (label %in% names(model$layout$bases)) {
    lapply(split(as_numbers(frame[[label]], label), row_cells), range)
  } else {
    lapply(split(row_cells, row_cells), function(rows) c(-Inf, Inf))
  }
  do.call(rbind, ranges)[match(cells, names(ranges)), , drop = FALSE]
}

# Rows of the model matrix, with the variables in `given`, and the rest at any value.
matrix_at <- function(model, given, count) {
  classes <- attr(model$terms, "dataClasses")[seq_len(nrow(attr(model$terms, "factors")))]
  frame <- Map(label = names(classes), class = classes, function(label, class) {
    levels <- variable_levels(model, label)
    if (label %in% names(given)) {
      given[[label]]
    } else if (!is.null(levels)) {
      factor(rep(levels[1L], count), levels, exclude = NULL)
    } else {
      matrix(0, count, if (startsWith(class, "nmatrix.")) as.integer(substring(class, 9L)) else 1L)
    }
  })
  terms <- terms_by_name(model)
  frame <- structure(frame, class = "data.frame", row.names = seq_len(count), terms = terms)
  stats::model.matrix.default(terms, frame, model$contrasts)
}

# The sum of some of the model's centred columns, as a curve for each setting.
setting_curves <- function(model, found, settings, columns, means, covariance) {
  if (anyNA(model$coefficients[columns])) warn_aliased(found$label)
  width <- term_width(found$term)
  # The term's columns for each of its basis functions alone, and last for none.
  probes <- if (is.null(found$mixing)) rbind(diag(width), 0) else found$mixing
  last <- width + 1L
  probes[-last, ] <- probes[-last, ] + rep(probes[last, ], each = width)
  lapply(seq_along(settings$labels), function(i) {
    given <- Map(label = names(settings$values), settings$values, f = function(label, values) {
      basis <- model$layout$bases[[label]]
      points <- rep(unname(values[i]), last)
      if (is.null(basis)) points else term_values(term_of(basis), points)
    })
    given[[found$label]] <- probes
    rows <- matrix_at(model, given, last)[, columns, drop = FALSE]
    found$mixing <- rows - rbind(rows[rep(last, width), , drop = FALSE], means[columns])
    covariances <- if (!is.null(covariance)) list(covariance[columns, columns, drop = FALSE])
    estimated_curve(found, known_coefficients(model)[columns], covariances, interval_df(model))
  })
}

# The curves in one scene, each between its own ends.
settings_scene <- function(curves, settings, deriv, level, n) {
  if (length(curves) > max_named_curves) level <- NULL
  parts <- Map(s = curves, i = seq_along(curves), function(s, i) {
    domain <- curve_domain(s)
    ends <- c(max(settings$ends[i, 1L], domain[1L]), min(settings$ends[i, 2L], domain[2L]))
    if (s$periodic || ends[1L] >= ends[2L]) ends <- domain
    part <- lines_scene(s, deriv, n, settings$labels[i], ends)
    part$band <- estimate_band(part$lines, s, deriv, level)
    part
  })
  joined <- function(name) do.call(rbind, lapply(parts, `[[`, name))
  lines <- joined("lines")
  knots <- parts[[1L]]$knots
  c(line_style(settings$labels), list(
    lines = lines, band = joined("band"), heading = settings$title,
    knots = knots[knots >= min(lines$x) & knots <= max(lines$x)]
  ))
}
