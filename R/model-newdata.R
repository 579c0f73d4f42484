# The rows at which a whole model predicts.

# A spline term's points in `data`, with the warnings that its basis would give there.
new_term_points <- function(basis, typed, data, env) {
  family <- term_of(basis)$family
  call <- fix_unusual_knots(basis, typed, get(family, mode = "function"), env, NULL)
  call[[1L]] <- outline_of(family)
  if (has_straight_ends(basis)) call$warn.outside <- FALSE
  # Conditions name the user's call, and not this one.
  entry <- user_call()
  reworded <- function(condition) replace(condition, "call", list(entry))
  outline <- withCallingHandlers(
    eval(call, data, env),
    bsplinec_error = function(condition) stop(reworded(condition)),
    bsplinec_warning = function(condition) {
      warning(reworded(condition))
      invokeRestart("muffleWarning")
    }
  )
  if (has_straight_ends(basis)) {
    label <- deparse1(typed[[points_position(typed)]], backtick = FALSE)
    advice <- "It goes on there as a straight line."
    warn_if_beyond(outline$points, term_of(basis)$boundary, label, outline$axis, advice)
  }
  on_axis(outline$points, outline$axis)
}

# Like the model's own frame, but with no response. model.frame() compares the lengths of
# variables with that of its data only if those are called `newdata`.
new_frame <- function(model, newdata, na_action) {
  if (!is.list(newdata) && !is.environment(newdata) && !is.object(newdata)) {
    abort_argument("newdata", "a data frame, a list or an environment", newdata)
  }
  if (!is.null(na_action) && !is.function(na_action) && !is.character(na_action)) {
    abort_argument("na.action", "a function or its name", na_action)
  }
  newdata <- as_formula_data(newdata)
  terms <- stats::delete.response(terms_by_name(model))
  classes <- attr(model$terms, "dataClasses")
  bases <- model$layout$bases
  in_formula({
    unneeded <- if (is.data.frame(newdata)) model[["unneeded"]]
    for (name in unneeded) {
      attr(terms, "predvars")[[match(name, names(classes))]] <-
        take_rows(stand_in_frame(model)[[name]], rep(1L, nrow(newdata)))
    }
    for (name in setdiff(names(bases), unneeded)) {
      i <- match(name, names(classes))
      typed <- attr(model$terms, "variables")[[i + 1L]]
      attr(terms, "predvars")[[i]] <-
        new_term_points(bases[[name]], typed, newdata, environment(terms))
    }
    extras <- random_extras(kept_parts(model), "stored")
    check_has_identifiers(model, newdata)
    frame <- eval(as.call(c(
      quote(stats::model.frame.default), quote(terms), quote(newdata),
      na.action = quote(stats::na.pass), xlev = quote(model$xlevels), offset = model$call$offset,
      extras
    )))
    for (name in setdiff(intersect(names(model$layout$axes), names(frame)), unneeded)) {
      check_same_axis(axis_of(frame[[name]]), model$layout$axes[[name]], name, "the model's")
    }
    unchecked <- c(names(bases), unneeded, sprintf("(%s)", names(extras)))
    stats::.checkMFClasses(classes[!names(classes) %in% unchecked], frame)
    kept <- drop_incomplete(frame, na_action)
  })
  if (!is.data.frame(kept) || !identical(names(kept), names(frame))) {
    abort("argument", "`na.action` must return some rows of the data frame that it is given.")
  }
  kept
}

# One that `newdata` lacks would be found elsewhere, and silently stand in.
check_has_identifiers <- function(model, newdata) {
  for (part in kept_parts(model)) {
    for (code in c(part$keys, part$code)) {
      if (!any(all.vars(code) %in% names(newdata))) {
        abort(
          "argument", "`newdata` lacks `", deparse1(code), "`, which `", part$term, "` needs.\n",
          "For an average group, give exclude = \"", part$group, "\"."
        )
      }
    }
  }
}

# A value that each missing one can stand in for, until its result is blanked.
stand_in <- function(x, basis) {
  if (!is.null(basis)) {
    term_of(basis)$boundary[1L]
  } else if (is.factor(x)) {
    levels(x)[1L]
  } else {
    FALSE
  }
}

# A frame of one row, with such a value of each variable.
stand_in_frame <- function(model) {
  classes <- attr(model$terms, "dataClasses")[variable_names(model)]
  columns <- Map(names(classes), classes, f = function(name, class) {
    basis <- model$layout$bases[[name]]
    levels <- model$xlevels[[name]]
    if (!is.null(basis) || !is.null(levels) || class == "logical") {
      stand_in(if (!is.null(levels)) factor(levels[1L], levels, exclude = NULL), basis)
    } else if (startsWith(class, "nmatrix")) {
      matrix(0, 1L, as.integer(sub("nmatrix.", "", class, fixed = TRUE)))
    } else {
      0
    }
  })
  structure(columns, class = "data.frame", row.names = 1L)
}

# list(frame, design, gaps), where `gaps` has the incomplete rows of each term.
new_rows <- function(model, newdata, na_action) {
  frame <- new_frame(model, newdata, na_action)
  factors <- attr(attr(frame, "terms"), "factors")
  gaps <- rep(list(integer()), length(term_labels(model)))
  for (i in which(vapply(frame, has_missing, NA))) {
    uses <- if (is.matrix(factors) && i <= nrow(factors)) which(factors[i, ] > 0L)
    if (length(uses) == 0L) next
    x <- frame[[i]]
    gaps[uses] <- lapply(gaps[uses], c, which(is_missing_row(x)))
    if (is.object(x) && !is_categorical(x)) x <- numbers_of_column(x, names(frame)[i])
    frame[[i]] <- replace(x, is.na(x), stand_in(x, model$layout$bases[[names(frame)[i]]]))
  }
  gaps[!seq_along(gaps) %in% model$assign[kept_columns(model)]] <- list(integer())
  list(frame = frame, design = model_design(model$layout, frame), gaps = gaps)
}

# The rows that reach further from the span of the fitted ones than `tol` times their length.
inestimable_rows <- function(model, rows, tol) {
  design <- rows$design
  width <- length(model$pivot)
  count_in <- function(columns) design_product(design, replace(numeric(width), columns, 1))
  others <- inner_columns(design)
  squares <- squared_lengths(design_columns(design, others), diag(length(others))) +
    count_in(setdiff(seq_len(width), others))
  directions <- model_null_space(model)
  if (ncol(directions) > 0L) directions <- qr.Q(qr.default(directions, tol = 0))
  unseen <- squared_lengths(design, t(directions)) + count_in(model$spread$empty)
  is_doubtful <- unseen > tol^2 * squares
  is_doubtful[unlist(rows$gaps)] <- FALSE
  which(with_row_names(is_doubtful, rows$frame))
}

# Warns as predict.lm() does of an aliased model, and gives a function that marks predictions.
doubt_marker <- function(model, rows, policy, tol) {
  policies <- c("warnif", "simple", "non-estim", "NA", "NAwarn")
  if (!is.null(policy)) policy <- as_choice(policy, policies, "rankdeficient")
  tol <- as_number(tol, "tol", 0)
  if (!anyNA(model$coefficients)) {
    return(identity)
  }
  say <- function(ending) warn("prediction from ", ending)
  if (is.null(policy) && getRversion() < "4.3.0") {
    say("a rank-deficient fit may be misleading")
    return(identity)
  }
  if (identical(policy, "simple")) {
    say("rank-deficient fit; consider predict(., rankdeficient=\"NA\")")
    return(identity)
  }
  doubtful <- inestimable_rows(model, rows, tol)
  policy <- c(policy, "warnif")[1L]
  if (length(doubtful) > 0L) {
    if (policy == "warnif") say("rank-deficient fit; attr(*, \"non-estim\") has doubtful cases")
    if (policy == "NAwarn") say("rank-deficient fit: NAs produced for non-estimable cases")
  } else if (policy != "non-estim") {
    return(identity)
  }
  if (startsWith(policy, "NA")) {
    function(fit) replace(fit, doubtful, NA)
  } else {
    function(fit) structure(fit, `non-estim` = doubtful)
  }
}

# The model matrix of some new rows, which need no response.
new_model_matrix <- function(model, newdata, na_action = stats::na.pass) {
  model$call$offset <- model$groups <- NULL
  frame <- new_frame(model, newdata, na_action)
  check_square_fits(max(lengths(model$xlevels), 0L))
  frame <- expand_bases(structure(frame, bases = model$layout$bases))
  in_formula(
    within_memory(stats::model.matrix.default(attr(frame, "terms"), frame, model$contrasts))
  )
}
