# What an additive model is asked to fit, and its fit on one basis.

# A problem has:
#   frame, terms, splines   the frame with its present knots, and spline_variables() of that
#   slots, lambda           penalty_slots(), and the lambda of each, or NA to choose it
#   family, control, contrasts
#   count, dispersion       the independent rows, and the dispersion if known, by which to choose
#   response                see design-response.R; NULL for a chunk
#   means                   those of margin_means(), if there are products to centre
#   options                 `select`, `pool` and `shape` as given, and the random terms' `parts`
#   groups, shape           frame_groups() of those parts, and as_model_shapes()
#   is_sparse               set if the groups say too little for Laplace's approximation
#   last_lambda             the lambdas of an earlier fit on another basis, if any
gam_problem <- function(frame, family, lambda, control, count, options = NULL, contrasts = NULL,
                        response = NULL, levels = frame_levels(frame)) {
  terms <- attr(frame, "terms")
  splines <- spline_variables(frame)
  slots <- penalty_slots(terms, splines, options, levels)
  problem <- list(
    frame = frame, terms = terms, splines = splines, slots = slots,
    lambda = as_penalty_lambdas(lambda, slots), family = family, control = control,
    contrasts = contrasts, count = count, dispersion = known_dispersion(family$functions),
    response = response, means = NULL, options = options,
    groups = if (!is.null(options$parts)) {
      frame_groups(options$parts, frame, response$prior, sum(!is.na(slots$term)))
    }
  )
  c(problem, list(shape = as_model_shapes(options$shape, problem)))
}

frame_levels <- function(frame) {
  lapply(Filter(is_categorical, unclass(frame)[-1L]), function(x) {
    if (is.logical(x)) c("FALSE", "TRUE") else levels(as.factor(x))
  })
}

# The variables that have a penalty, and whose points the frame holds.
penalised_outlines <- function(problem) {
  intersect(problem$slots$variable[!problem$lambda %in% 0], names(attr(problem$frame, "bases")))
}

frame_problem <- function(frame, family, lambda, control, contrasts, options, start = NULL) {
  response <- if (!is.null(attr(frame, "parts"))) {
    c(attr(frame, "parts")$response, list(start_eta = TRUE))
  } else if (is_least_squares(family)) {
    c(linear_response(frame), list(frame = frame))
  } else {
    with_sure_start(
      c(glm_response(frame, family, stand_in_start(family)), list(frame = frame)), family
    )
  }
  problem <- gam_problem(
    frame, family, lambda, control, check_has_rows(response$count), options, contrasts, response
  )
  problem$response$start_coef <- start
  independent <- if (anyNA(problem$lambda) && !is_in_parts(response)) {
    independent_rows(frame, response, options$parts)
  }
  if (!is.null(independent)) {
    if (!is.null(problem$dispersion)) {
      problem$dispersion <- problem$dispersion * problem$count / independent
    }
    problem$count <- independent
  }
  problem
}

# How many rows are left when copies count as one, or NULL if there are no copies.
independent_rows <- function(frame, response, parts) {
  used <- unique(unlist(term_members(attr(frame, "terms"))))
  used <- c(used, sprintf("(%s)", names(random_extras(parts))))
  as_key <- function(x, name) {
    if (is_categorical(x) || startsWith(name, "(group ")) {
      as.double(if (is.factor(x)) x else match(x, x))
    } else {
      values <- numbers_of_column(x, name)
      if (is.matrix(values)) row_keys(values) else values
    }
  }
  columns <- c(unname(Map(as_key, unclass(frame)[used], used)), list(response$offset, response$y))
  columns <- Filter(Negate(is.null), columns)
  names <- names(columns) <- paste0("x", seq_along(columns))
  if (!is.null(response$prior)) columns$weights <- response$prior
  if (response$count < nrow(frame)) columns <- lapply(columns, `[`, response$prior > 0)
  if (length(used) > 0L) pool_copies(columns, names)$independent
}

# The frame in which each penalised term goes on as a line. A chunk's rows have been through its
# outer pieces, so there those stay if the `ranges` of its rows reach them.
with_straight_ends <- function(frame, problem, ranges = NULL) {
  for (name in penalised_outlines(problem)) {
    term <- problem$splines[[name]]
    is_inside <- all(ranges[[name]] == clamped_to(ranges[[name]], term$boundary))
    if (is_inside && !term$periodic && term$family != "ns" && net_order(term) <= 0L) {
      attr(attr(frame, "bases")[[name]], "has_straight_ends") <- TRUE
    }
  }
  frame
}

# The fit to the problem's frame, on all but the `dropped` term.
fit_frame_problem <- function(problem, dropped = NULL) {
  frame <- problem$frame <- with_straight_ends(problem$frame, problem)
  response <- problem$response
  smooth <- if (!isFALSE(problem$options$pool)) {
    intersect(problem$slots$variable, names(attr(frame, "bases")))
  }
  rival <- max(0, vapply(problem$groups, group_width, 0))
  layout <- model_layout(frame, problem$contrasts, NULL, smooth, rival)
  if (!is.null(dropped)) layout <- design_columns(layout, which(layout$assign != dropped))
  source <- new_source(model_design(layout, frame), response)
  if (any(lengths(term_members(problem$terms))[problem$slots$term] > 1L, na.rm = TRUE)) {
    problem$means <- margin_means(
      over_rows(source, NULL, "row_margins", frame_outline(frame), join = add_margins)
    )
  }
  start <- response$start_eta
  if (!is.null(response$start_coef) && is.null(.subset2(frame, "(etastart)"))) {
    start <- row_predictors(source, list(coef = as_start(response$start_coef, layout)))
  }
  source["start"] <- list(if (!is_least_squares(problem$family)) start)
  fit_penalised(problem, layout, source)
}

# The fit, with its `score`, the `minimum` of its penalised deviance, and all that it was made from.
# Its `free` estimate is on the columns of the `mixed` source.
fit_penalised <- function(problem, layout, source) {
  penalty <- model_penalty(problem, layout)
  plain <- constant_fit(problem, layout, source)
  if (!is.null(plain)) penalty$plain <- c(plain, numeric(length(penalty$random)))[penalty$order]
  mixed <- with_design(source, penalised_design(source$design, penalty, problem))
  fit <- suppressWarnings(fit_glm(mixed, problem$family, problem$control, NULL, penalty))
  problem$family <- fit$family
  fit$minimum <- fit$deviance + roughness_of(penalty, fit$search$lambda, fit$estimate$coefficients)
  corner <- replace(fit$search$corner, "floor", fit$search$rounding + .Machine$double.xmin)
  fit$score <- corner_score(corner, fit$minimum, fit$search$solution$complexity)
  if (isTRUE(fit$family$is_theta_free)) {
    fit$score <- fit$score + over_rows(mixed, fit$family, "saturated_misfit") / corner$dispersion
  }
  fit$last <- list(eta = row_predictors(mixed, fit$last))
  fit <- c(fit, list(
    free = fit$estimate, problem = problem, layout = layout, source = source, mixed = mixed,
    penalty = penalty
  ))
  replace(fit, "estimate", list(penalised_estimate(fit)))
}

saturated_misfit <- function(source, family) {
  family$functions$aic(source$y, 1, source$y, source$prior)
}

# Coefficients that give about the response's mean, or NULL. Least squares needs none.
constant_fit <- function(problem, layout, source) {
  if (is_least_squares(problem$family)) {
    return(NULL)
  }
  means <- response_means(source)
  level <- try_quietly(problem$family$functions$linkfun(means$y) - means$offset)
  columns <- constant_columns(layout, term_members(problem$terms))
  if (is_number(level) && length(columns) > 0L) replace(numeric(layout$map$width), columns, level)
}
