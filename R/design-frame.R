# The model frame of spline_lm() and spline_glm(). It is that of lm(), except that the
# column of a spline term holds its points and not its basis. The attribute "bases" has
# those bases, without rows, under the names of their columns. One with the attribute
# "has_straight_ends" goes on as a line beyond its boundary.

# The term functions, made to return their basis without its rows, and their points.
outline_of <- function(family) {
  if (is.null(outlines[[family]])) {
    outline <- get(family, mode = "function")
    environment(outline) <- list2env(list(ffi_term = ffi_term_outline), parent = topenv())
    outlines[[family]] <- outline
  }
  outlines[[family]]
}

outlines <- new.env(parent = emptyenv())

called_function <- function(variable, env) {
  head <- if (is.call(variable)) variable[[1L]]
  if (is.name(head)) {
    get0(as.character(head), env, "function")
  } else if (!is.null(head)) {
    function_from(head, env)
  }
}

# The family of the function that a variable calls, if that is ours or its twin in splines.
called_family <- function(called) {
  twins <- list(bs, ns, mspline, ispline, cspline, splines::bs, splines::ns)
  for (i in seq_along(twins)) {
    if (identical(called, twins[[i]])) {
      return(c(basis_families, "bs", "ns")[i])
    }
  }
  NULL
}

# list(basis, points, axis, is_ours) for a spline term whose rows are sparse; else NULL.
outline_term <- function(variable, data, env) {
  called <- called_function(variable, env)
  family <- if (is.function(called)) called_family(called)
  if (is.null(family)) {
    return(NULL)
  }
  typed <- variable
  variable[[1L]] <- outline_of(family)
  is_ours <- identical(environment(called), topenv())
  outline <- if (is_ours) {
    with_variables_named(
      eval(variable, data, env), c(x = deparse1(typed[[points_position(typed)]]))
    )
  } else {
    # On tied data some versions of splines place other knots, so there it must decide.
    tryCatch(
      eval(variable, data, env),
      bsplinec_warning = function(condition) NULL, bsplinec_error = function(condition) NULL
    )
  }
  is_lone_knot <- "k" %in% names(typed) && length(attr(outline$basis, "knots")) == 1L
  if (is_lone_knot && family %in% c("bs", "ns")) warn_if_k(typed, env)
  if (isS4(outline$basis)) abort("argument", "A formula cannot hold a term with `sparse = TRUE`.")
  if (!is.null(outline) && has_sparse_rows(term_of(outline$basis))) c(outline, is_ours = is_ours)
}

# Integrals are B-splines of a higher degree, unless they grow otherwise outside.
has_sparse_rows <- function(term) {
  if (net_order(term) >= 0L) {
    return(TRUE)
  }
  inside <- all(term$interior > term$boundary[1L] & term$interior < term$boundary[2L])
  inside && !term$periodic && term$family != "ns" && term$degree < max_degree - 1L &&
    term$width <= max_model_columns
}

check_one_point_a_row <- function(outline, call, response) {
  count <- length(outline$points) / max(NROW(response), 1L)
  if (count > 1 && count == trunc(count)) {
    abort(
      "argument", "`", deparse1(call), "` has ", count, " points for each row of the response.\n",
      "A spline term takes one variable. For a surface, write bs(x) * bs(z)."
    )
  }
}

# The values of the variables, their bases, and the calls that give them on new data.
# makepredictcall() looks for `formula` and `data` here, as it does in model.frame().
evaluate_variables <- function(formula, data) {
  is_fitted <- !is.null(attr(formula, "predvars"))
  calls <- attr(formula, if (is_fitted) "predvars" else "variables")
  env <- environment(formula)
  values <- bases <- vector("list", length(calls) - 1L)
  for (i in seq_along(values)) {
    call <- calls[[i + 1L]]
    outline <- if (i != attr(formula, "response")) outline_term(call, data, env)
    if (!is.null(outline) && attr(formula, "response") == 1L) {
      check_one_point_a_row(outline, call, values[[1L]])
    }
    bases[i] <- list(outline$basis)
    values[i] <- list(
      if (is.null(outline)) eval(call, data, env) else on_axis(outline$points, outline$axis)
    )
    if (is_fitted) next
    # The method of splines writes the call of its own term.
    value <- if (is.null(outline)) values[[i]] else outline$basis
    if (isFALSE(outline$is_ours)) value <- as_splines_basis(value)
    calls[[i + 1L]] <- makepredictcall(value, call)
  }
  list(values = values, bases = bases, calls = calls)
}

# `extras` holds the expressions for `subset`, `weights` and the like. No row is dropped.
outline_frame <- function(terms, data, extras = list()) {
  variables <- evaluate_variables(terms, data)
  evaluated <- terms
  attr(evaluated, "predvars") <- as.call(c(quote(list), lapply(variables$values, enquote)))
  frame <- eval(as.call(c(
    quote(stats::model.frame.default), quote(evaluated), quote(data), extras,
    na.action = quote(stats::na.pass)
  )))
  bases <- stats::setNames(variables$bases, names(frame)[seq_along(variables$bases)])
  bases <- bases[!vapply(bases, is.null, NA)]
  classes <- attr(attr(frame, "terms"), "dataClasses")
  classes[names(bases)] <- paste0("nmatrix.", vapply(bases, ncol, 0L))
  attr(terms, "predvars") <- variables$calls
  attr(terms, "dataClasses") <- classes # nolint: object_name.
  attr(frame, "terms") <- terms
  attr(frame, "bases") <- bases
  frame
}

as_formula_data <- function(data) {
  if (inherits(data, "spline_parts")) as.data.frame(data)
  if (is.null(data) || is.list(data) || is.environment(data)) {
    return(data)
  }
  if (!is.object(data)) abort_argument("data", "a data frame, a list or an environment", data)
  in_formula(as.data.frame(data))
}

glm_starts <- c("etastart", "mustart")

# The frame of a fitter's `call`, without unused levels. Its arguments may be missing.
call_frame <- function(call, formula, data, na_action, caller, extras = NULL) {
  if (missing(na_action)) na_action <- getOption("na.action", "na.fail")
  data <- if (!missing(data)) data
  drop_unused_levels(fitting_frame(call, formula, data, na_action, caller, extras))
}

# The frame for a call of a fitting function. `data` and `na_action` may be NULL.
fitting_frame <- function(call, formula, data, na_action, caller, extras = NULL) {
  data <- as_formula_data(data)
  extras <- c(as.list(call)[names(call) %in% c("subset", "weights", "offset", glm_starts)], extras)
  formula <- as_model_formula(formula, caller)
  in_formula({
    terms <- stats::terms(formula, data = data)
    check_term_words(terms, data)
    frame <- outline_frame(terms, if (is.null(data)) environment(terms) else data, extras)
    drop_incomplete(frame, na_action)
  })
}

as_model_formula <- function(formula, caller) {
  force(formula)
  if (is.character(formula) || is.call(formula)) {
    formula <- in_formula(stats::as.formula(formula, caller))
  }
  if (inherits(formula, "formula") && length(formula) == 3L) {
    return(formula)
  }
  if (is.list(formula) && length(formula) > 0L && inherits(formula[[1L]], "spline_chunk")) {
    abort(
      "argument", "`formula` is a list of chunks.\nJoin them first, with Reduce(merge, chunks)."
    )
  }
  abort("argument", "`formula` must have a response, as in y ~ bs(x, df = 5).")
}

frame_rows <- function(frame, rows) {
  columns <- lapply(frame, take_rows, rows)
  kept <- attributes(frame)
  kept$row.names <- kept$row.names[rows]
  attributes(columns) <- kept
  columns
}

drop_incomplete <- function(frame, action) {
  if (is.null(action)) {
    return(frame)
  }
  action <- match.fun(action)
  kind <- c("omit", "exclude")[
    c(identical(action, stats::na.omit), identical(action, stats::na.exclude))
  ]
  if (length(kind) == 0L) {
    return(structure(action(frame), terms = attr(frame, "terms"), bases = attr(frame, "bases")))
  }
  # R's own two copy every column, even with nothing to drop.
  gappy <- vapply(unclass(frame), has_missing, NA)
  if (!any(gappy)) {
    return(frame)
  }
  complete <- !Reduce(`|`, lapply(unclass(frame)[gappy], is_missing_row))
  dropped <- which(!complete, useNames = FALSE)
  names(dropped) <- attr(frame, "row.names")[dropped]
  structure(frame_rows(frame, which(complete)), na.action = structure(dropped, class = kind))
}

warn_contrasts_dropped <- function(name) {
  warn("contrasts dropped from factor ", name, " due to missing levels")
}

drop_unused_levels <- function(frame) {
  for (i in which(vapply(unclass(frame), is.factor, NA))) {
    x <- .subset2(frame, i)
    if (any(tabulate(x, nlevels(x)) == 0L)) {
      frame[[i]] <- x[, drop = TRUE]
      if (!is.null(attr(x, "contrasts"))) warn_contrasts_dropped(names(frame)[i])
    }
  }
  frame
}

# The frame that lm() would have, with each spline term's basis in place of its points.
expand_bases <- function(frame) {
  bases <- attr(frame, "bases")
  for (name in names(bases)) {
    frame[[name]] <- basis_columns(bases[[name]], frame[[name]])
  }
  attr(frame, "bases") <- NULL
  frame
}

has_straight_ends <- function(basis) isTRUE(attr(basis, "has_straight_ends"))

basis_columns <- function(basis, x) {
  columns <- predict.bsplinec_basis(basis, x, warn.outside = FALSE)
  if (!has_straight_ends(basis)) {
    return(columns)
  }
  straight_values(term_of(basis), as_numbers(x, "x"), columns)
}

# A term's `columns` at `x`, made to go on as lines beyond its boundary.
straight_values <- function(term, x, columns = term_values(term, x)) {
  beyond <- if (!term$periodic) which(x != clamped_to(x, term$boundary))
  if (length(beyond) > 0L) {
    ends <- clamped_to(x[beyond], term$boundary)
    columns[beyond, ] <- term_values(term, ends) +
      (x[beyond] - ends) * term_values(differentiate_term(term, 1L), ends)
  }
  columns
}

# A column of the frame as finite numbers, or NULL if there is no such column.
finite_column <- function(x, name) {
  if (!is.null(x)) check_finite(as_points(x, name), name)
}

frame_weights <- function(frame) {
  weights <- finite_column(.subset2(frame, "(weights)"), "weights")
  if (!is.null(weights)) check_weights(weights, extent_of(weights))
  weights
}

frame_offset <- function(frame) {
  parts <- c(attr(attr(frame, "terms"), "offset"), which(names(frame) == "(offset)"))
  Reduce(`+`, lapply(unclass(frame)[parts], finite_column, "offset"))
}

less_offset <- function(values, offset) if (is.null(offset)) values else values - offset

# Named after the frame's rows. Row numbers become text only if they are read.
with_row_names <- function(values, frame) {
  names(values) <- as.character(attr(frame, "row.names"))
  values
}

# The environment in which to evaluate `code`, without its `columns` or anything else that has so
# many `rows`. A formula written inside a function would carry that function's data with it.
without_rows <- function(code, home, columns, rows) {
  top <- topenv(home)
  kept <- new.env(parent = top)
  for (name in setdiff(all.names(code), columns)) {
    value <- try_quietly(get0(name, home))
    is_local <- !is.null(value) && !identical(value, get0(name, top))
    if (is_local && (rows == 1L || NROW(value) != rows)) kept[[name]] <- value
  }
  if (length(kept) > 0L) kept else top
}
