#' Safe prediction from a model with a spline term
#'
#' Modelling functions call this method when they build a model frame. It
#' writes the fitted knots into the term, so that `predict()` on new data uses
#' them. You do not call it yourself.
#'
#' It knows `bs(x)`, `bsplinec::bs(x)`, an alias of `bs`, a function of your own
#' that is called `bs` and takes its arguments, and any of those inside `I()`.
#' The stored call is the one that the splines package would store, so a saved
#' model predicts under either package. A term that uses an extension is stored
#' with the prefix `bsplinec::`.
#'
#' Any other function that returns a basis cannot be given the knots. It is
#' tried on two single rows of the data. If its knots stay where they were, as
#' those of `predict(basis, x)` do, the term is stored as written. Otherwise
#' prediction warns when new data lead to other knots than the fitted ones.
#'
#' @param var A basis.
#' @param call A call: the term in the formula that made it.
#' @return A call that evaluates the same basis on new data.
#' @section Errors:
#' `argument` for a basis whose attributes were changed.
#' @examples
#' fit <- lm(weight ~ bs(df = 5, x = height), data = women)
#' attr(terms(fit), "predvars")
#' @export
makepredictcall.bsplinec_basis <- function(var, call) {
  if (!is.call(call) || is.null(attr(var, "knots"))) {
    return(call)
  }
  fix_knots(var, call, parent.frame())
}

# model.frame() passes on neither the formula nor the data, but it is the caller.
formula_environment <- function(caller) {
  home <- attr(caller[["formula"]], ".Environment")
  if (is.null(home)) caller else home
}

fix_knots <- function(basis, call, caller) {
  head <- call[[1L]]
  name <- if (is.name(head)) as.character(head) else ""
  if (name == "I" && is.call(call[[2L]])) {
    call[[2L]] <- fix_knots(basis, call[[2L]], caller)
    return(call)
  }
  env <- formula_environment(caller)
  called <- if (nzchar(name)) get0(name, env, "function") else function_from(head, env)
  # Every fit comes this way, so the usual basis is known without term_of().
  given <- attributes(basis)
  if (length(given) == 7L && is.integer(given$degree) && all(given$degree > 0L)) {
    natural <- any(given$class == "ns")
    if (identical(called, if (natural) ns else bs)) {
      return(stored_call(call, given[fitted_arguments[if (natural) -1L else TRUE]]))
    }
  }
  fix_unusual_knots(basis, call, called, env, caller)
}

fitted_arguments <- c("degree", "knots", "Boundary.knots", "intercept")

fix_unusual_knots <- function(basis, call, called, env, caller) {
  term <- term_of(basis)
  family <- as.name(term$family)
  ours <- get(term$family, mode = "function")
  fitted <- attributes(basis)[setdiff(fitted_arguments, if (term$family == "ns") "degree")]
  same_name <- identical(call[[1L]], family)
  if (identical(called, ours) || (same_name && is.null(called))) {
    # An extension must not reach splines, should that be attached later.
    if (!is_drop_in(term)) call[[1L]] <- call("::", quote(bsplinec), family)
    return(stored_call(call, c(fitted, extensions_of(term))))
  }
  takes <- if (same_name && is_drop_in(term)) names(formals(called))
  if ("..." %in% takes || all(names(fitted) %in% takes)) {
    matched <- as.list(match.call(called, call, envir = env))
    its_own <- setdiff(takes[-1L], names(formals(ours)))
    return(stored_call(call, c(fitted, matched[names(matched) %in% its_own]), takes[1L]))
  }
  knots <- term_knots(term)
  if (isTRUE(try_quietly(has_fixed_knots(call, knots, NROW(basis), caller[["data"]], env)))) {
    return(call)
  }
  as.call(list(knot_guard, call, knots))
}

function_from <- function(head, env) {
  if (is.call(head) && identical(head[[1L]], quote(`::`))) {
    eval(head, env)
  } else {
    tryCatch(eval(head, env), error = function(condition) NULL)
  }
}

# The position in a call of the argument that gives the points.
points_position <- function(call, name = "x") {
  names <- names(call)
  if (is.null(names) || (!nzchar(names[2L]) && !any(names == name))) {
    return(2L)
  }
  found <- match(c(name, ""), names[-1L]) + 1L
  c(found[!is.na(found)], 2L)[1L]
}

# The function and the points as they were typed, then `arguments`.
stored_call <- function(call, arguments, points_name = "x") {
  as.call(c(as.vector(call, "list")[c(1L, points_position(call, points_name))], arguments))
}

# The values of the names in a call, and which of them have a value for each row.
call_variables <- function(call, n_rows, data, env) {
  if (!is.list(data) && !is.environment(data)) data <- NULL
  values <- sapply(all.vars(call), simplify = FALSE, function(name) {
    tryCatch(eval(as.name(name), data, env), error = function(condition) NULL)
  })
  values <- Filter(Negate(is.null), values)
  is_column <- vapply(values, function(value) NROW(value) == n_rows && !is_basis(value), NA)
  list(values = values, is_column = is_column)
}

evaluate_on_row <- function(call, variables, row, env) {
  values <- variables$values
  values[variables$is_column] <- lapply(values[variables$is_column], take_rows, row)
  eval(call, values, env)
}

# Knots that come from the data cannot be the same on its lowest row alone and
# on its highest.
has_fixed_knots <- function(call, knots, n_rows, data, env) {
  variables <- call_variables(call, n_rows, data, env)
  columns <- variables$values[variables$is_column]
  ranked <- Find(function(value) is.null(dim(value)) && !is.character(value), columns)
  rows <- if (is.null(ranked)) {
    c(1L, n_rows)
  } else {
    c(which.min(xtfrm(ranked)), which.max(xtfrm(ranked)))
  }
  stays <- function(row) {
    basis <- evaluate_on_row(call, variables, row, env)
    NROW(basis) == 1L && identical(term_knots(term_of(basis)), knots)
  }
  rows[1L] != rows[2L] && stays(rows[1L]) && stays(rows[2L])
}

knot_guard <- call(":::", quote(bsplinec), quote(warn_if_knots_moved))

# Saved models call this by name, so its name and arguments must never change.
warn_if_knots_moved <- function(basis, fitted_knots) {
  if (inherits(basis, "basis") &&
        !identical(term_knots(term_of(basis)), fitted_knots)) {
    warning(warningCondition(paste0(
      "The knots of `", deparse(substitute(basis), nlines = 1L), "` on the ",
      "new data differ from the fitted ones, so the predictions are wrong.\n",
      "Write the spline term in the formula itself, or give it fixed `knots` ",
      "and `Boundary.knots`."
    ), class = "bsplinec_warning"))
  }
  basis
}
