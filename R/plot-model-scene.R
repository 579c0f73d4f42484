# The scene of each spline term of a whole model, or of each product of two.

# The arguments are those of plot.spline_lm(). They go on as the list `how`.
model_scenes <- function(model, terms = NULL, deriv = 0, level = 0.95, n = 401, rug = TRUE,
                         residuals = FALSE, type = "terms", transform = NULL,
                         interval = "confidence",
                         unconditional = FALSE, select = NULL, too.far = NULL) {
  how <- as.list(environment())
  check_model(model)
  how$deriv <- as_order(how$deriv, "deriv")
  how$type <- as_choice(how$type, c("terms", "link", "response"), "type")
  check_level(how$level)
  if (how$deriv > 0L && (how$type == "response" && is_glm(model) || !is.null(how$transform))) {
    abort(
      "argument",
      "A derivative is drawn on the scale of the link, so it takes no `transform` or `type`."
    )
  }
  if (as_flag(how$unconditional, "unconditional")) lambda_root(check_is_penalised(model))
  if (as_flag(how$residuals, "residuals")) check_model_has_rows(model, "Leave out `residuals`.")
  variables <- model_variables(model)
  scenes <- lapply(chosen_panels(variables, how), function(indices) {
    scene <- if (length(indices) == 2L) {
      product_scene(model, variables, indices, how)
    } else {
      term_scene(model, variables, indices, how)
    }
    if (!is.null(scene) && is_penalised(model)) {
      own <- term_labels(model)[colSums(variables$pattern[indices, , drop = FALSE]) > 0L]
      edf <- model$edf[names(model$edf) %in% own]
      if (length(edf) > 0L) scene$note <- sprintf("%.1f edf", sum(edf))
    }
    scene
  })
  scenes <- Filter(Negate(is.null), scenes)
  if (length(scenes) == 0L) abort("argument", "No spline term of the model can be drawn.")
  scenes
}

check_is_penalised <- function(model) {
  if (!is_penalised(model)) abort("argument", "Only a spline_gam() has a `lambda` to allow for.")
  model
}

# The spline variables of each panel: one for curves, and two for a map.
chosen_panels <- function(variables, how) {
  is_spline <- variables$is_spline & rowSums(variables$pattern) > 0L
  if (!any(is_spline)) abort("argument", "The model has no spline term.")
  wanted <- how$terms
  if (is.null(wanted)) {
    has_maps <- how$deriv == 0L && !how$residuals
    panels <- unique(lapply(which(unname(is_spline)), function(index) {
      partners <- partners_of(variables, index)
      is_pair <- has_maps && length(partners) == 1L && is_spline[partners] &&
        length(partners_of(variables, partners)) == 1L &&
          length(varying_with(variables, index, partners)) == 0L
      if (is_pair) sort(c(index, partners)) else index
    }))
  } else if (!is.character(wanted) || length(wanted) == 0L || anyNA(wanted)) {
    abort_argument("terms", "a character vector or NULL", wanted)
  } else {
    panels <- unique(lapply(wanted, function(name) {
      code <- label_code(name)
      is_product <- is.call(code) && is_call_to(code, c(":", "*"))
      names <- if (is_product) vapply(as.list(code)[-1L], deparse1, "") else name
      unname(vapply(names, choose_term, 0L, variables$labels, variables$typed, is_spline, "terms"))
    }))
  }
  if (is.null(how$select)) {
    panels
  } else {
    panels[chosen_positions(how$select, seq_along(panels), "select", "panels")]
  }
}

# What takes the linear predictor to the picture's scale, or NULL.
drawn_transform <- function(model, how) {
  if (how$type != "response" || !is_glm(model)) {
    return(how$transform)
  }
  if (!is.null(how$transform)) {
    abort("argument", "Give `transform` or type = \"response\", and not both.")
  }
  model$family$linkinv
}

# The settings of a panel, for the `values` of its partners. Centred terms add up all that are made
# of the panel's variables alone.
panel_settings <- function(model, variables, founds, indices, values, how) {
  at <- if (length(values) > 0L) list2DF(lapply(values, unname))
  if (how$type != "terms") {
    return(term_settings(
      model, variables, founds, indices, list(at = at, intercept = TRUE, has_ref = FALSE)
    ))
  }
  own <- c(indices, match(names(values), variables$labels))
  chosen <- which(colSums(variables$pattern[-own, , drop = FALSE]) == 0L)
  settings <- settings_of_terms(model, variables, founds, chosen, at, NULL)
  with_setting_sums(settings, cbind(-column_means(model) * model$assign %in% chosen))
}

panel_label <- function(model, how) {
  response <- response_label(model)
  if (how$type != "terms") {
    deriv_label(curve_label(list(response = response), drawn_transform(model, how)), how$deriv)
  } else if (identical(how$transform, exp)) {
    c(ratio_name(model), "Ratio")[1L]
  } else {
    if (!is.null(how$transform)) response$link <- NULL
    deriv_label(paste0(if (how$deriv == 0L) "Effect on ", scale_label(response)), how$deriv)
  }
}

term_scene <- function(model, variables, index, how) {
  found <- read_model_term(variables, index)
  partners <- partner_settings(model, variables, index, partners_of(variables, index))
  if (is.character(partners)) {
    message(
      "`", found$label, "` is not drawn, because it interacts with ", partners,
      ".\nDraw predict() at values of your choice."
    )
    return(NULL)
  }
  settings <- panel_settings(model, variables, list(found), index, partners$values, how)
  estimates <- term_estimates(model, settings, found$label)
  description <- term_description(model, found, variables$source, NULL)
  description$is_unconditional <- how$unconditional
  curves <- Map(settings$scales, settings$offsets, f = function(scale, offset) {
    one <- replace(settings, c("scales", "offsets"), list(list(scale), offset))
    estimated_curve(found, one, estimates, description)
  })
  scene <- settings_scene(curves, partners, how)
  points <- as.double(fitted_points(found, variables$source))
  if (found$term$periodic) points <- wrap_points(points, found$term$boundary)
  shown <- points[even_sample(length(points), most_rug_points)]
  if (as_flag(how$rug, "rug")) scene$rug <- on_axis(shown, found$axis)
  if (how$residuals && how$deriv == 0L) {
    link <- if (how$type == "response" && is_glm(model)) model$family$linkinv
    scene <- with_residuals(scene, model, curves, partners, points, link)
  }
  if (length(curves) == 1L && how$deriv == 0L) {
    scene$groups <- group_lines(model, found, curves[[1L]])
  }
  if (how$type == "terms" && identical(how$transform, exp)) scene$baseline <- 0
  scene$xlab <- c(description$variable, found$label)[1L]
  scene$ylab <- panel_label(model, how)
  data <- if (how$type == "response" && is_glm(model)) scene[names(scene) == "data"]
  replace(transformed_scene(scene, drawn_transform(model, how)), names(data), data)
}

most_drawn_groups <- 30L

# A sample of the groups' own curves about the common one `s`, each over its own data; or NULL.
group_lines <- function(model, found, s) {
  is_own <- function(part) identical(part$code, found$variable)
  group <- Find(
    function(group) any(vapply(group$parts, is_own, NA)), model[["groups"]], right = TRUE
  )
  if (is.null(group) || !has_rows(model)) {
    return(NULL)
  }
  codes <- group_codes(model$frame, group$parts[[1L]]$keys)$codes
  levels <- even_sample(length(group$levels), most_drawn_groups)
  is_drawn <- codes %in% levels
  points <- part_points(Find(is_own, group$parts), model$frame)[is_drawn]
  x <- vapply(split(points, codes[is_drawn]), function(own) {
    ends <- clamped_to(range(own), curve_domain(s))
    if (s$periodic) ends <- curve_domain(s)
    clamped_to(ends[1L] + diff(ends) * 0:50 / 50, ends)
  }, numeric(51L))
  columns <- do.call(cbind, lapply(group$parts, function(part) {
    if (is.null(part$code) || is_own(part)) {
      part_columns(part, c(x))
    } else {
      matrix(0, length(x), length(part$shares))
    }
  }))
  departures <- rowSums(columns * t(group$effects[, levels[col(x)], drop = FALSE]))
  values <- plain_values(s, c(x), 0L, "right", "error") + departures
  data.frame(x = on_axis(c(x), found$axis), value = values, run = c(col(x)))
}

product_scene <- function(model, variables, indices, how) {
  if (how$deriv > 0L) {
    abort(
      "argument", "A map takes no `deriv`.\nDraw deriv(as_bspline(model, c(\"x\", \"z\")), ...)."
    )
  }
  founds <- lapply(indices, read_model_term, variables = variables)
  settings <- panel_settings(model, variables, founds, indices, NULL, how)
  # A map shows no errors.
  estimates <- list(
    coef = with_sums(
      cbind(model$coefficients), which(model$assign %in% settings$chosen), settings$sums
    )
  )
  estimates[c("df", "scale", "lack", "is_contrast")] <- list(Inf, 1, "it is only drawn", FALSE)
  descriptions <- lapply(
    founds, term_description, model = model, source = variables$source, points = NULL
  )
  sf <- with_data_sites(
    estimated_surface(founds, settings, estimates, descriptions), model, founds, variables$source
  )
  scene <- map_scene(sf, min(how$n, 201L), c(0, 0), how$too.far, drawn_transform(model, how))
  scene$zlab <- if (how$type == "terms" && is.null(how$transform)) {
    "Effect"
  } else {
    panel_label(model, how)
  }
  if (!as_flag(how$rug, "rug")) scene$marks <- NULL
  scene
}

# The curves in one scene, each between its own ends.
settings_scene <- function(curves, settings, how) {
  level <- if (length(curves) <= max_named_curves) how$level
  parts <- Map(s = curves, i = seq_along(curves), function(s, i) {
    domain <- curve_domain(s)
    ends <- settings$ends[i, ]
    if (!isTRUE(s$natural) || any(is.infinite(ends))) ends <- clamped_to(ends, domain)
    if (s$periodic || ends[1L] >= ends[2L]) ends <- domain
    part <- lines_scene(s, how$deriv, how$n, ends = ends)
    part$band <- estimate_band(part$lines, s, s$estimate, how$deriv, level, how$interval)
    part
  })
  scene <- joined_scene(parts, settings$labels)
  scene$knots <- scene$knots[scene$knots >= min(scene$lines$x) & scene$knots <= max(scene$lines$x)]
  scene$heading <- settings$title
  scene
}

# Partial residuals: each row's working residual, added to its own curve. With the `inverse` of a
# link, both are on the scale of the response.
with_residuals <- function(scene, model, curves, settings, points, inverse) {
  if (length(points) != length(settings$of_row)) {
    message("A term that interacts with a number has no partial residuals.")
    return(scene)
  }
  rows <- setdiff(which(!is.na(settings$of_row)), which(model$weights == 0))
  rows <- rows[shown_rows(points[rows], model$residuals[rows], most_drawn_points)]
  curve <- settings$of_row[rows]
  values <- numeric(length(rows))
  for (k in unique(curve)) {
    outside <- if (isTRUE(curves[[k]]$natural)) "linear" else "extrapolate"
    own <- curve == k
    values[own] <- plain_values(curves[[k]], points[rows][own], 0L, "right", outside)
  }
  misfit <- unname(model$residuals[rows])
  values <- if (is.null(inverse)) {
    values + misfit
  } else {
    inverse(values) + misfit * model$family$mu.eta(unname(model$linear.predictors[rows]))
  }
  scene <- with_data(scene, points[rows], values, curves[[1L]]$axis, "1")
  scene$point_size <- if (length(rows) <= 2000L) 0.8 else 0.45
  scene$data$curve <- factor(curve, seq_along(curves), levels(scene$lines$curve))
  scene
}
