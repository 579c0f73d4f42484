# The frame of a model of rows in parts. It has only the rows of their skeleton, but the knots and
# levels of them all. Its attribute "parts" has:
#   response   what a source has in place of one: the `session`, the `count` of rows with weight,
#              and the `totals` of part_totals()
#   samples    points like those of each spline whose knots the model places, by the frame's names
#   centres    the weighted means of the random terms' numbers, likewise
#   random     the random terms' parts

# `kind` is "linear", "glm" or, for a fit that places knots and finds its own start, "additive".
parts_frame <- function(call, formula, session, na_action, caller, family, kind, start = NULL,
                        bars = list()) {
  formula <- as_model_formula(formula, caller)
  if (missing(na_action)) na_action <- getOption("na.action", "na.fail")
  share(session, read = session$read, keep = session$keep)
  terms <- in_formula(stats::terms(formula, data = named_columns(session, formula)))
  check_term_words(terms, NULL)
  env <- environment(terms)
  random <- in_formula(random_parts(bars, NULL, env, function(call) bs(0:1)))
  plan <- new_plan(call, terms, random, na_action, kind == "additive")
  survey <- in_formula(surveyed_parts(session, plan))
  sketches <- lapply(survey$piles, merged_pile)
  skeleton <- survey$skeleton
  plan$witness <- in_formula(new_witness(skeleton, plan))
  ends <- lapply(plan$splines, function(spline) eval(plan$codes[[spline$place]], skeleton, env))
  frame_with <- function(placed) {
    for (k in which(vapply(plan$splines, `[[`, NA, "is_variable"))) {
      attr(terms, "predvars")[[plan$splines[[k]]$place + 1L]] <- placed[[k]]$call
    }
    call_frame(call, terms, skeleton, stats::na.omit, caller, random_extras(random))
  }
  attr(terms, "predvars") <- attr(terms, "variables")
  probes <- suppressWarnings(Map(placed_spline, plan$splines, lapply(ends, even_over), list(env)))
  plan[c("template", "family", "start")] <- list(skeleton[0L, , drop = FALSE], family, start)
  plan$kind <- if (kind == "additive" && is_least_squares(family)) "linear" else kind
  share(session, plan = framed_plan(plan, suppressWarnings(frame_with(probes))))
  counted <- counted_parts(
    session, Map(new_quantile_search, plan$splines, probes, sketches), random
  )
  placed <- heard_once(
    session, Map(exact_spline, plan$splines, ends, counted$searches, probes, list(env))
  )
  frame <- heard_once(session, frame_with(placed))
  share(session, plan = framed_plan(plan, frame))
  totals <- c(counted$totals, list(dropped = survey$dropped, rows = survey$rows))
  count <- check_has_rows(sum(totals$count))
  is_automatic <- vapply(plan$splines, `[[`, NA, "is_automatic")
  places <- vapply(plan$splines, `[[`, 0L, "place")
  names(placed) <- vapply(plan$splines, function(spline) deparse1(spline$call), "")
  used <- as.call(c(
    attr(attr(frame, "terms"), "predvars"), attr(terms, "variables"), random_extras(random),
    call$offset
  ))
  environment(attr(frame, "terms")) <- without_rows(used, env, names(skeleton), 1L)
  structure(frame, na.action = NULL, parts = list(
    response = list(
      session = session, count = if (count <= max_rows) as.integer(count) else count,
      totals = totals
    ),
    samples = stats::setNames(lapply(sketches, sketch_points), names(frame)[places])[is_automatic],
    centres = lapply(totals$centres, `/`, totals$weight),
    random = random_parts(bars, NULL, env, function(call) placed[[deparse1(call)]]$basis)
  ))
}

# No rows of the columns of the first part that has any, if the formula needs them for its `.`.
named_columns <- function(session, formula) {
  for (index in seq_along(session$parts)["." %in% all.names(formula)]) {
    names <- over_parts(session, "part_names", list(), c, indices = index)
    session$readings <- 0L
    if (!is.null(names)) {
      return(as_plain_frame(sapply(names, function(name) logical(), simplify = FALSE), 0L))
    }
  }
}

# See parts-reading.R.
new_plan <- function(call, terms, random, na_action, places_knots) {
  env <- environment(terms)
  codes <- as.list(attr(terms, "variables"))[-1L]
  is_spline <- vapply(codes, function(code) !is.null(called_family(called_function(code, env))), NA)
  is_spline[1L] <- FALSE
  calls <- c(
    codes[is_spline], lapply(Filter(function(part) !is.null(part$spline), random), `[[`, "call")
  )
  codes[is_spline] <- lapply(codes[is_spline], function(code) code[[points_position(code)]])
  extras <- c(
    as.list(call)[names(call) %in% c("weights", "offset", glm_starts)], random_extras(random)
  )
  extras <- extras[lengths(extras) > 0L]
  place_of <- function(code) length(codes) + match(extra_name(code), names(extras))
  splines <- Map(calls, seq_along(calls), f = function(call, k) {
    given <- as.list(match.call(called_function(call, env), call))
    has_knots <- !is.null(given[["knots"]])
    is_variable <- k <= sum(is_spline)
    list(
      call = call, is_variable = is_variable, has_knots = has_knots,
      place = if (is_variable) which(is_spline)[k] else place_of(given$x),
      is_automatic = places_knots && !has_knots && is.null(given[["df"]])
    )
  })
  all <- c(codes, unname(extras), call$subset, calls)
  list(
    codes = c(codes, unname(extras)), subset = call$subset, env = portable_env(all, env),
    fails = refuses_missing(na_action), weights = length(codes) + which(names(extras) == "weights"),
    keys = unique(lapply(random, function(part) vapply(part$keys, place_of, 0L))), splines = splines
  )
}

refuses_missing <- function(na_action) {
  action <- if (!is.null(na_action)) in_formula(match.fun(na_action))
  is_action <- vapply(c(stats::na.fail, stats::na.omit, stats::na.exclude), identical, NA, action)
  if (!any(is_action)) abort("argument", "Rows in parts take na.omit, na.exclude or na.fail.")
  is_action[1L]
}

# An environment with the functions and constants that some `codes` name, which a worker can take.
portable_env <- function(codes, env, longest = 1000L) {
  kept <- new.env(parent = globalenv())
  for (name in unique(unlist(lapply(codes, all.names)))) {
    value <- try_quietly(get0(name, env))
    if (!is.function(value) && !name %in% unlist(lapply(codes, all.vars))) {
      value <- get0(name, env, "function")
    }
    is_small <- !is.data.frame(value) && !is.environment(value) && length(value) <= longest
    if (!is.null(value) && is_small && !identical(value, get0(name, baseenv()))) {
      kept[[name]] <- value
    }
  }
  kept
}

# The plan for a model that has this frame. A spline that is no outline has its columns there.
framed_plan <- function(plan, frame) {
  for (spline in plan$splines) {
    if (spline$is_variable && is_basis(frame[[spline$place]])) {
      plan$codes[[spline$place]] <- attr(attr(frame, "terms"), "predvars")[[spline$place + 1L]]
    }
  }
  is_grouping <- seq_along(frame) %in% unlist(plan$keys)
  columns <- Filter(function(x) is.factor(x) || is.character(x), unclass(frame)[!is_grouping])
  plan$levels <- lapply(columns, function(x) levels(as.factor(x)))
  # These have no knots in them, so new knots leave the parts' frames as they are.
  terms <- structure(list(), offset = attr(attr(frame, "terms"), "offset"))
  plan$skeleton <- structure(vector("list", length(frame)), names = names(frame), terms = terms)
  plan
}

# Points spread over the range of `x`, of its class.
even_over <- function(x) {
  ends <- suppressWarnings(range(as_numbers(x, "x"), na.rm = TRUE))
  if (!all(is.finite(ends))) {
    return(x)
  }
  on_axis(c(ends, seq(ends[1L], ends[2L], length.out = 5000L)), axis_of(x))
}

# list(call, basis): a spline's stored call and its basis, if its variable had these `points`.
placed_spline <- function(spline, points, env, call = spline$call) {
  code <- call[[points_position(call)]]
  name <- deparse1(code)
  call[[points_position(call)]] <- as.name(name)
  if (any(all.vars(code) %in% all.vars(call[-points_position(call)]))) {
    abort(
      "argument", "The knots of `", deparse1(spline$call),
      "` depend on the rows.\nGive `df`, or numbers."
    )
  }
  terms <- stats::terms(stats::as.formula(call("~", call), env))
  found <- in_formula(evaluate_variables(terms, stats::setNames(list(points), name)))
  stored <- found$calls[[2L]]
  stored[[points_position(stored)]] <- code
  list(
    call = stored, basis = if (is.null(found$bases[[1L]])) found$values[[1L]] else found$bases[[1L]]
  )
}

# See parts-quantiles.R. NULL if the spline needs no quantiles.
new_quantile_search <- function(spline, probe, sketch) {
  term <- term_of(probe$basis)
  if (spline$is_automatic || spline$has_knots || length(term$interior) == 0L) {
    return(NULL)
  }
  search <- list(
    place = spline$place, count = length(term$interior), boundary = sort(term$boundary),
    periodic = term$periodic
  )
  is_inside <- all(range(sketch$values) == clamped_to(range(sketch$values), search$boundary))
  if (is_inside && !term$periodic) narrowed(search, sketch) else search
}

# list(totals, searches), after as many readings as close those.
counted_parts <- function(session, searches, random) {
  centred <- Filter(function(part) isTRUE(part$is_centred), random)
  totals <- NULL
  repeat {
    open <- which(vapply(searches, function(search) !is.null(search) && is_open(search), NA))
    if (length(open) == 0L && !is.null(totals)) break
    asked <- list(searches[open], if (is.null(totals)) list(centred))
    counted <- over_parts(session, "count_part", asked, cells = 1e5, function(a, b) {
      list(totals = add_sums(a$totals, b$totals), piles = join_piles(a$piles, b$piles))
    })
    searches[open] <- Map(narrowed, searches[open], lapply(counted$piles, merged_pile))
    if (is.null(totals)) totals <- c(list(), counted$totals)
  }
  list(totals = totals, searches = searches)
}

count_part <- function(store, item, searches, centred) {
  data <- part_data(store, item)
  if (is.null(data)) {
    return(NULL)
  }
  plan <- store$plan
  if (!is.null(centred)) check_beside_witness(as_template(data, plan$template), plan)
  piles <- lapply(searches, function(search) {
    call <- Find(function(spline) spline$place == search$place, plan$splines)$call
    code <- call[[points_position(call)]]
    x <- eval(
      code, as_template(data[intersect(all.vars(code), names(data))], plan$template), plan$env
    )
    list(search_sketch(search, as_points(x, deparse1(code))))
  })
  response <- if (!is.null(centred)) part_response(store, item, data)
  list(totals = if (!is.null(response)) part_totals(response, centred[[1L]]), piles = piles)
}

# The `count` of rows with weight; the sums of their weights and of the logarithms of those; how
# many responses are `mixed` of 0 and 1; and weighted sums of the response, any offset and the
# `centred`.
part_totals <- function(response, centred) {
  prior <- if (is.null(response$prior)) rep.int(1, length(response$y)) else response$prior
  centres <- lapply(centred, function(part) sum(prior * part_points(part, response$frame)))
  list(
    count = as.double(response$count), weight = sum(prior),
    log_weights = sum(log(prior[prior > 0])),
    mixed = as.double(sum(response$y * (1 - response$y) != 0)), y = sum(prior * response$y),
    offset = if (!is.null(response$offset)) sum(prior * response$offset),
    centres = stats::setNames(centres, vapply(centred, `[[`, "", "label"))
  )
}

# The spline with the knots of all the rows. `ends` are its points in the skeleton.
exact_spline <- function(spline, ends, search, probe, env) {
  if (is.null(search)) {
    return(if (spline$is_automatic) probe else placed_spline(spline, ends, env))
  }
  call <- spline$call
  points <- search_points(search)
  if (search$periodic) {
    call <- match.call(called_function(call, env), call)
    call[c("period", "periodic", "Boundary.knots")] <- list(
      NULL, TRUE, on_axis(search$boundary, axis_of(ends))
    )
  } else {
    all <- range(as_numbers(ends, "x"), na.rm = TRUE)
    points <- c(points, all[all != search$ends])
  }
  # Knots among the distinct values would need all of those.
  refuse_spread <- function(condition) {
    if (grepl("distinct values", conditionMessage(condition), fixed = TRUE)) {
      abort(
        "argument", "Ties pile up the knots of `", deparse1(spline$call), "`.\nGive it `knots`."
      )
    }
  }
  withCallingHandlers(
    placed_spline(spline, on_axis(points, axis_of(ends)), env, call), warning = refuse_spread
  )
}

# Sums over two sets of rows, as those over both. NULL is no rows.
add_sums <- function(a, b) {
  if (is.null(a) || is.null(b)) {
    return(if (is.null(a)) b else a)
  }
  if (!is.list(a)) {
    return(if (is.logical(a)) a | b else a + b)
  }
  total <- Map(add_sums, a, b)
  if (!is.null(a[["bound"]])) total$bound <- sqrt(a$bound^2 + b$bound^2)
  if (!is.null(a[["margins"]])) total$margins <- add_margins(a$margins, b$margins)
  total
}
