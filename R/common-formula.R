# How the fitters and interpolators of curves and surfaces read a formula.

in_formula <- function(code, lead = "The variables of the formula could not be evaluated: ") {
  tryCatch(code, simpleError = function(condition) {
    abort("argument", lead, conditionMessage(condition))
  })
}

# The frame of a call, whose formula must have a response and `count` variables. Unless it
# `drops` incomplete rows, R's own actions are left to the fitter, which is much quicker.
formula_frame <- function(call, formula, caller, count = 1L, drops = FALSE) {
  if (!inherits(formula, "formula")) formula <- in_formula(stats::as.formula(formula, caller))
  wanted <- c("formula", "data", "weights", "subset", "na.action")
  framing <- call[c(1L, match(wanted, names(call), 0L))]
  framing[[1L]] <- quote(stats::model.frame)
  framing$formula <- formula
  option <- getOption("na.action", "na.omit")
  is_usual <- is.character(option) && option[1L] %in% c("na.omit", "na.exclude", "na.fail")
  if (is_usual && !drops && !"na.action" %in% names(call)) framing$na.action <- stats::na.pass
  frame <- in_formula(eval(framing, caller))
  terms <- attr(frame, "terms")
  if (attr(terms, "response") != 1L || length(attr(terms, "variables")) != count + 2L ||
        sum(attr(terms, "order") == 1L) != count || attr(terms, "intercept") != 1L) {
    shape <- c("one variable on each side", "a response and two variables")[count]
    abort(
      "argument", "`formula` must have ", shape, ", as in ", c("y ~ x", "z ~ x + y")[count],
      ", but it is ", deparse1(formula(terms)), ".",
      if (ncol(frame) > count + 1L) {
        "\nFor more variables, use spline_gam(), or surface_fit() for two."
      }
    )
  }
  term <- Position(function(x) inherits(x, "basis"), frame)
  if (!is.na(term)) {
    abort(
      "argument", "`", names(frame)[term], "` is a basis, but this makes its own.\nWrite the bare ",
      "variable and give `df` beside the formula, or use spline_lm() or spline_gam()."
    )
  }
  frame
}

# With every argument named, R would dispatch on whichever came first.
is_named_formula <- function(...) "formula" %in% dots_names(...)

# Runs a call of `generic` that has its data first, as `x`, and its formula as `formula` or `y`.
# Dispatch has evaluated the data, and a second time might give other rows.
with_data_first <- function(generic, call, x, formula, caller) {
  if (!inherits(formula, "formula")) abort_type(x, "x")
  if ("data" %in% names(call)) abort("argument", "Give the data first or as `data`, not both.")
  given <- as.list(call)[-1L]
  at <- c(match(if (is.null(given$formula)) "y" else "formula", names(given)), 1L)
  call <- as.call(c(as.name(generic), stats::setNames(given[at], c("formula", "data")), given[-at]))
  evaluated <- replace(call, 1:3, list(get(paste0(generic, ".formula")), formula, x))
  result <- eval(evaluated, caller)
  if (!is.null(result[["call"]])) result$call <- call
  result
}

is_variable_list <- function(x) (is.list(x) && !inherits(x, "POSIXlt")) || is.environment(x)

# A variable that `newdata` lacks would be found elsewhere, and silently stand in.
evaluate_predictor <- function(predictor, label, home, newdata) {
  if (is.name(predictor) && as.character(predictor) %in% names(newdata)) {
    return(.subset2(newdata, as.character(predictor)))
  }
  named <- intersect(all.vars(predictor), names(newdata))
  if (length(named) == 0L) {
    abort("argument", "`newdata` must have the variable of `", label, "`.")
  }
  points <- in_formula(eval(predictor, newdata, home))
  is_seen <- any(named %in% free_variables(predictor)) || identical(points, newdata[[named[1L]]])
  if (!is_seen || (is.data.frame(newdata) && NROW(points) != nrow(newdata))) {
    abort(
      "argument", "`", label, "` takes its values from outside `newdata`.\n",
      "Fit with bare names and `data`, as in spline_fit(y ~ x, data), and give `newdata` ",
      "each of them."
    )
  }
  points
}

# The names that evaluation looks up: `cars`, but not `speed`, in cars$speed.
free_variables <- function(code) {
  if (!is.call(code)) {
    return(all.vars(code))
  }
  parts <- if (is_call_to(code, c("$", "@"))) list(code[[2L]]) else as.list(code)[-1L]
  unlist(lapply(parts, free_variables))
}

is_call_to <- function(code, names) is.name(code[[1L]]) && as.character(code[[1L]]) %in% names

is_transformed <- function(predictor) {
  if (!is.call(predictor) || is_call_to(predictor, c("$", "@", "[", "[["))) {
    return(FALSE)
  }
  keeps_scale <- is_call_to(predictor, c("(", "I", "as.numeric", "as.double", "as.vector"))
  !keeps_scale || is_transformed(predictor[[2L]])
}

without_as_is <- function(call) {
  if (is.call(call) && identical(call[[1L]], quote(I))) without_as_is(call[[2L]]) else call
}

warn_of_scale <- function(label) {
  warn(
    "The derivative is on the scale of `", label, "`, not of the variables in `newdata`.\n",
    "Apply the chain rule to convert it."
  )
}

without_spaces <- function(text) gsub("[[:space:]]", "", text)

# The terms that have this label or, failing that, this variable among those that were `typed`.
matching_terms <- function(name, labels, typed) {
  found <- which(without_spaces(labels) == without_spaces(name))
  if (length(found) > 0L) {
    found
  } else {
    which(vapply(typed, function(code) name %in% all.vars(code), NA))
  }
}

# The one such term, or NA.
named_term <- function(name, labels, typed) {
  found <- matching_terms(name, labels, typed)
  if (length(found) == 1L) unname(found) else NA_integer_
}

label_code <- function(label) try_quietly(str2lang(label))

# Errors speak of the arguments x, y and z. `variables` has what those are, under those names.
with_variables_named <- function(code, variables) {
  withCallingHandlers(code, bsplinec_error = function(condition) {
    letters <- names(variables)
    is_meant <- variables != letters &
      vapply(sprintf("[`$]%1$s`|\\b%1$s in ", letters), grepl, NA, condition$message)
    if (any(is_meant)) {
      meanings <- paste(letters, "is", variables)[is_meant]
      condition$message <- paste0(condition$message, "\nHere ", toString(meanings), ".")
      stop(condition)
    }
  })
}

# For the frame of y ~ x.
with_frame_named <- function(code, frame) {
  with_variables_named(code, c(x = names(frame)[2L], y = names(frame)[1L]))
}

# The same for a:b as for b:a.
interaction_keys <- function(labels) {
  vapply(strsplit(labels, ":", fixed = TRUE), function(x) paste(sort(x), collapse = ":"), "")
}
