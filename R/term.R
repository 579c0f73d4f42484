# as_bspline() on a fitted model: which term is meant, and how its curve is described.

#' @rdname as_bspline
#' @export
as_bspline.default <- function(x, term = NULL, ref = NULL, at = NULL, # nolint: object_name.
                               versus = NULL, vcov = NULL, ..., intercept = FALSE) {
  source <- model_source(x)
  reject_dots(...)
  asked <- list(ref = ref, has_ref = !is.null(ref), at = at, versus = versus, vcov = vcov)
  asked$intercept <- as_flag(intercept, "intercept")
  variables <- model_variables(x, source)
  if (is.character(term) && length(term) == 2L) {
    if (length(model_smooths(x, term, variables)) > 0L && !any(variables$is_spline)) {
      abort("argument", "The smooths of mgcv are read one at a time, and not as a surface.")
    }
    return(term_surface(x, variables, vapply(term, choose_spline, 0L, variables), asked))
  }
  smooths <- model_smooths(x, term, variables)
  if (length(smooths) > 0L) {
    found <- read_smooth(x, smooths, term)
    settings <- smooth_settings(x, variables, found, asked)
  } else {
    index <- choose_spline(term, variables)
    found <- read_model_term(variables, index)
    grouped <- if (is_penalised(x) && has_groups(x)) with_asked_groups(x, asked)
    if (!is.null(grouped[["groups"]])) {
      return(group_curve(grouped, variables, index, found, asked))
    }
    settings <- term_settings(x, variables, list(found), index, asked)
  }
  description <- asked_description(x, found, source, settings, asked)
  estimated_curve(found, settings, asked_estimates(x, settings, found$label, asked), description)
}

asked_estimates <- function(model, settings, label, asked) {
  is_contrast <- asked$intercept || any(lengths(asked[c("ref", "at", "versus")]) > 0L)
  term_estimates(model, settings, label, asked$vcov, is_contrast)
}

asked_description <- function(model, found, source, settings, asked,
                              points = fitted_points(found, source)) {
  description <- term_description(model, found, source, points)
  description$setting <- settings$labels
  description$is_difference <- !is.null(asked$versus)
  if (!is.null(settings$sums) && is.null(asked$versus)) {
    description$response <- response_label(model)
  }
  description$ref <- as_reference(
    asked$ref, found, description, weighted_points(model, source, points)
  )
  description
}

# The sum of all the terms in two spline variables.
term_surface <- function(model, variables, indices, asked) {
  if (indices[1L] == indices[2L]) abort("argument", "`term` must name two different splines.")
  indices <- unname(indices)
  founds <- lapply(indices, read_model_term, variables = variables)
  settings <- term_settings(model, variables, founds, indices, asked)
  refs <- if (is.null(asked$ref) || is.character(asked$ref) || is_variable_list(asked$ref)) {
    list(asked$ref)
  } else if (length(asked$ref) == 2L) {
    as.list(asked$ref)
  } else {
    abort_argument("ref", "a value of each of the two variables", asked$ref)
  }
  descriptions <- Map(founds, refs, f = function(found, ref) {
    asked_description(model, found, variables$source, settings, replace(asked, "ref", list(ref)))
  })
  estimates <- asked_estimates(model, settings, founds[[1L]]$label, asked)
  with_data_sites(
    estimated_surface(founds, settings, estimates, descriptions), model, founds, variables$source
  )
}

# The surface, with as many of its data's places as a map needs.
with_data_sites <- function(sf, model, founds, source) {
  points <- lapply(founds, function(found) {
    weighted_points(model, source, fitted_points(found, source))
  })
  if (length(points[[1L]]) > 0L && length(points[[1L]]) == length(points[[2L]])) {
    sf$estimate$sites <- lapply(
      points, `[`, shown_rows(points[[1L]], points[[2L]], most_drawn_points)
    )
  }
  sf
}

# The name of the linear predictor: the `name` of the response, and any `link`.
response_label <- function(model) {
  link <- if (inherits(model, c("lrm", "multinom"))) "logit" else try_quietly(family(model)$link)
  name <- try_quietly(deparse1(stats::formula(model)[[2L]], backtick = FALSE))
  list(name = c(name, "response")[1L], link = setdiff(link[1L], "identity"))
}

choose_spline <- function(term, variables) {
  failed <- Filter(
    function(basis) inherits(basis, "error"), stats::setNames(variables$bases, variables$labels)
  )
  is_meant <- length(failed) > 0L && (!any(variables$is_spline) ||
    is_string(term) &&
      length(matching_terms(term, names(failed), lapply(names(failed), label_code))) > 0L)
  if (is_meant) {
    abort(
      "argument", "`", names(failed)[1L], "` could not be evaluated again: ",
      conditionMessage(failed[[1L]])
    )
  }
  index <- choose_term(term, variables$labels, variables$typed, variables$is_spline)
  if (!any(variables$pattern[index, ])) {
    abort("argument", "`", variables$labels[index], "` is not a predictor of the model.")
  }
  index
}

#' @rdname as_bspline
#' @export
as_bspline.spline_gam <- function(x, ..., unconditional = FALSE) { # nolint: object_name.
  s <- as_bspline.default(check_gam(x), ...)
  if (as_flag(unconditional, "unconditional")) {
    lambda_root(x)
    s$estimate$is_unconditional <- TRUE
  }
  s
}

as_reference <- function(ref, found, description, points) {
  if (is.null(ref)) {
    return(NULL)
  }
  if (is.character(ref)) {
    summary <- as_choice(ref, c("median", "mean", "min", "max"), "ref")
    if (length(points) == 0L) {
      abort("argument", "The model's data are gone or have changed, so give `ref` as a number.")
    }
    ref <- switch(summary, median = stats::median, mean = mean, min = min, max = max)(points)
  } else if (is_variable_list(ref)) {
    ref <- term_points(description, ref, name = "ref")
  } else if (is_transformed(found$variable) && is_number(ref)) {
    name <- all.vars(found$variable)[1L]
    warn(
      "`ref` is taken on the scale of `", description$variable, "`.\nFor ", name, " = ",
      format(ref),
      ", give ref = list(", name, " = ", format(ref), ")."
    )
  }
  point <- as_finite_points(ref, "ref", found$axis)
  if (length(point) != 1L) abort_argument("ref", "one point", ref)
  term <- found$term
  if (term$periodic || found$has_straight_ends || (term$family == "ns" && net_order(term) == 0L)) {
    return(point)
  }
  as_inside(point, term$boundary, "ref", "Only a natural or periodic term goes beyond.", found$axis)
}

# A rug shows no more points than this.
most_rug_points <- 1000L

# What the estimate of a term's curve knows besides its covariance:
#   label, variable    the term as the formula has it, and the name of its points or NULL
#   predictor, home    the expression for those points, and where to evaluate it
#   points             some of them, with the least and the greatest
#   ratio              the name of the exponential of a contrast
# as_bspline() adds the `setting`, the `ref`, whether it `is_difference` of two settings, and for a
# curve with its level the `response`.
term_description <- function(model, found, source, points = fitted_points(found, source)) {
  home <- source$env
  if (!is.null(found$variable)) {
    rows <- max(length(points), 2L)
    is_column <- function(name) NROW(in_model_data(as.name(name), source)) >= rows
    home <- without_rows(found$variable, home, Filter(is_column, all.vars(found$variable)), 1L)
  }
  list(
    label = found$label, predictor = found$variable, home = if (!is.null(found$variable)) home,
    variable = if (!is.null(found$variable)) deparse1(found$variable, backtick = FALSE),
    points = if (length(points) > 0L) {
      unique(c(extent_of(points)[1:2], points[even_sample(length(points), most_rug_points)]))
    },
    ratio = ratio_name(model)
  )
}

# Many kinds of model have no family().
ratio_name <- function(model) {
  if (inherits(model, c("clogit", "lrm", "multinom"))) {
    "Odds ratio"
  } else if (inherits(model, "coxph")) {
    "Hazard ratio"
  } else {
    ratios <- c(logit = "Odds ratio", log = "Ratio")
    unname(ratios[names(ratios) %in% try_quietly(family(model)$link)])
  }
}

choose_term <- function(term, labels, variables, is_spline, name = "term") {
  if (!any(is_spline)) abort("argument", "The model has no spline term.")
  if (!is.null(term) && (!is_string(term) || is.na(term))) {
    abort_argument("term", "one string", term)
  }
  found <- which(is_spline)
  if (!is.null(term)) found <- found[matching_terms(term, labels[found], variables[found])]
  if (length(found) != 1L) {
    abort(
      "argument", "`", name, "` must name one of the model's spline terms, but it is ",
      show_value(term), ".\nThey are ",
      paste0("\"", labels[is_spline], "\"", collapse = ", "), "."
    )
  }
  found
}
