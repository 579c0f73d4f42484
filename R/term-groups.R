# The curve of one group of a model with random terms: the common curve, and the group's departure.

# The model with only the groups whose factors `at` gives.
with_asked_groups <- function(model, asked) {
  groups <- Filter(x = model$groups, function(group) {
    all(unlist(lapply(group$parts[[1L]]$keys, all.vars)) %in% names(asked$at))
  })
  model$groups <- if (length(groups) > 0L) groups
  model
}

group_curve <- function(model, variables, index, found, asked) {
  if (!is.null(asked$vcov)) abort("argument", "A group's own curve takes no `vcov`.")
  own <- setdiff(
    unlist(lapply(random_extras(model_parts(model)), all.vars)), all.vars(found$variable)
  )
  at <- as_settings(asked$at, "at", model, variables, index, own)
  versus <- as_settings(asked$versus, "versus", model, variables, index, own)
  each <- each_setting(at)
  shared <- c(variables$labels, unlist(lapply(c(variables$typed, model$call$offset), all.vars)))
  common <- asked
  common[c("at", "versus")] <- list(
    if (any(names(at) %in% shared)) {
      do.call(rbind, lapply(each, function(setting) list2DF(setting[names(setting) %in% shared])))
    },
    if (any(names(versus) %in% shared)) versus[names(versus) %in% shared]
  )
  settings <- term_settings(model, variables, list(found), index, common)
  estimates <- asked_estimates(model, settings, found$label, asked)
  # Two groups at the same setting differ only by their departures.
  kept <- length(versus) == 0L || !is.null(common$versus)
  others <- if (length(versus) > 0L) lapply(each, replace, names(versus), versus)
  levels <- lapply(model$groups, function(group) {
    unique(vapply(c(each, others), asked_level, 0L, group, variables$source))
  })
  multiples <- differences(at, versus, function(setting, name) {
    slot_multiples(model, found, levels, setting, name, variables$source)
  })
  union <- with_group_columns(found, model, levels)
  settings[c("places", "scales", "offsets", "labels")] <- list(
    list(c(settings$places[[1L]], union$places)),
    Map(function(scale, more) c(kept * scale, more), settings$scales, multiples),
    kept * rep_len(settings$offsets, length(each)), setting_labels(at, versus)
  )
  description <- asked_description(model, found, variables$source, settings, asked)
  estimated_curve(union, settings, with_group_estimates(estimates, model, levels), description)
}

asked_level <- function(setting, group, source) {
  keys <- group$parts[[1L]]$keys
  values <- lapply(keys, function(code) in_formula(eval(code, setting, source$env)))
  frame <- stats::setNames(values, sprintf("(%s)", vapply(keys, extra_name, "")))
  name <- group_codes(frame, keys)$levels[1L]
  if (!name %in% group$levels) {
    abort("argument", "`", group$name, "` has no level \"", name, "\" in the model.")
  }
  match(name, group$levels)
}

is_along <- function(part, found) {
  is_same <- identical(part$code, found$variable)
  if (!is_same && any(all.vars(part$code) %in% all.vars(found$variable))) {
    abort(
      "argument", "`", part$term, "` varies with `", found$label, "` on another scale, so their ",
      "sum is no spline.\nUse predict() on the model."
    )
  }
  is_same
}

# For each slot of these `levels`, its multiple at a setting. A variable that the setting leaves out
# is averaged over the rows.
slot_multiples <- function(model, found, levels, setting, name, source) {
  unlist(Map(model$groups, levels, f = function(group, levels) {
    values <- unlist(lapply(group$parts, function(part) {
      if (is.null(part$code) || is_along(part, found)) {
        rep(1, length(part$shares))
      } else if (any(all.vars(part$code) %in% names(setting))) {
        x <- value_at_setting(part$stored, setting, source, name)
        part_columns(part, as_finite_points(x, name, part$axis))
      } else {
        advice <- paste0("Give `at` a value for `", deparse1(part$code), "`.")
        weights <- unname(check_model_has_rows(model, advice)$prior.weights)
        weights %*% part_columns(part, part_points(part, model$frame)) / sum(weights)
      }
    }))
    values %o% (levels == asked_level(setting, group, source))
  }))
}

# The term on knots that serve the groups' curves too. Its `mixing` has their columns after its own,
# and `places` says which of all those each slot of the `levels` has.
with_group_columns <- function(found, model, levels) {
  along <- lapply(model$groups, function(group) vapply(group$parts, is_along, NA, found))
  parts <- model_parts(model)[unlist(along)]
  common <- column_curves(found)
  width <- ncol(common$coef) - 1L
  widths <- lapply(model$groups, function(group) part_widths(group$parts))
  is_varying <- unlist(Map(rep, along, widths))
  places <- split(
    (width + cumsum(is_varying)) * is_varying, rep(seq_along(widths), vapply(widths, sum, 0L))
  )
  found$places <- unlist(Map(rep, places, lengths(levels)), use.names = FALSE)
  if (length(parts) == 0L) {
    return(found)
  }
  splines <- Filter(Negate(is.null), lapply(parts, `[[`, "spline"))
  is_periodic <- common$periodic && length(splines) == length(parts)
  term <- union_term(c(list(found$term), splines), is_periodic)
  mixing <- fitted_mixing(term = term, label = found$label, function(points) {
    cbind(
      plain_values(common, points, 0L, "right", "error")[, -1L],
      do.call(cbind, lapply(parts, part_columns, points))
    )
  })
  goes_on <- (found$has_straight_ends || isTRUE(common$natural)) && !common$periodic
  found[c("term", "mixing", "has_straight_ends")] <- list(term, mixing, goes_on)
  found
}

# B-splines on the first term's domain that can make any of these `terms`, with straight ends.
union_term <- function(terms, is_periodic) {
  degrees <- vapply(terms, function(term) term$degree - net_order(term), 0)
  ends <- terms[[1L]]$boundary
  knots <- Map(terms, degrees, f = function(term, degree) {
    own <- c(term$interior, rep(term$boundary, if (term$periodic) 1L else degree - 1L))
    if (term$periodic) {
      turns <- range(floor((ends - term$boundary[1L]) / diff(term$boundary)))
      own <- c(outer(own[-length(own)], diff(term$boundary) * turns[1L]:turns[2L], `+`))
    }
    own <- own[own > ends[1L] & own < ends[2L]]
    c(own, rep(unique(own), max(degrees) - degree))
  })
  sites <- sort(unique(unlist(knots)))
  counts <- do.call(pmax, lapply(knots, function(own) tabulate(match(own, sites), length(sites))))
  term_of(basis_on(c(ends[1L], rep(sites, counts), ends[2L]), max(degrees), periodic = is_periodic))
}

# The estimates of the common curve, followed by those of the `levels`' slots.
with_group_estimates <- function(estimates, model, levels) {
  joint <- joint_estimate(model, levels)
  slots <- which(seq_along(joint$coefficients) > length(model$coefficients))
  shared <- joint$spread$root[, slots, drop = FALSE]
  penalty <- estimates$penalty
  own <- own_rows(joint$spread, slots, NULL)
  common <- t(penalty$root)
  root <- t(rbind(
    cbind(common, with_rows(shared, nrow(common))), cbind(matrix(0, nrow(own), ncol(common)), own)
  ))
  if (!is.null(penalty$lambda_root)) {
    model <- penalty$model
    both <- cbind(
      common[seq_len(nrow(model$spread$root)), , drop = FALSE],
      with_rows(shared, nrow(model$spread$root))
    )
    penalty$lambda_root <- t(lambda_root(model, both))
  }
  estimates$penalty <- replace(penalty, c("root", "has_own_errors"), list(root, FALSE))
  estimates$coef <- rbind(estimates$coef, cbind(joint$coefficients[slots]))
  if (!is.null(estimates$aliased)) estimates$aliased <- with_rows(estimates$aliased, nrow(root))
  if (is.null(estimates$lack)) estimates$roots <- list(estimates$scale * root)
  estimates
}
