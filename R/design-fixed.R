# Checks that a formula gives the same columns on any chunk or part of the rows.

# What a variable takes from the rows at hand, in words, or NULL.
unfixed_part <- function(value, typed, stored, env) {
  if (is.character(value)) {
    return("its levels from the data.\nMake it a factor with all its levels")
  }
  typed <- without_as_is(typed)
  stored <- without_as_is(stored)
  called <- called_function(typed, env)
  if (typeof(called) != "closure") {
    return(NULL)
  }
  given <- names(match.call(called, typed))
  lacks <- setdiff(names(stored), given)
  finds_levels <- any(vapply(c(factor, as.factor, ordered), identical, NA, called))
  if (identical(stored[[1L]], knot_guard) || "Boundary.knots" %in% lacks ||
        ("df" %in% given && "knots" %in% lacks && length(stored$knots) > 0L)) {
    "its knots from the data.\nGive it `knots` and `Boundary.knots`"
  } else if (any(c("coefs", "center") %in% lacks)) {
    "its centre or scale from the data.\nGive them, or use raw powers"
  } else if (finds_levels && length(typed) == 2L) {
    "its levels from the data.\nGive it `levels`"
  }
}

# Does a variable, such as x - mean(x), have another value on its extreme rows alone?
uses_other_rows <- function(value, call, frame, data) {
  if (!is.call(call) || nrow(frame) == 0L) {
    return(FALSE)
  }
  dropped <- attr(frame, "na.action")
  given <- seq_len(nrow(frame) + length(dropped))
  env <- environment(attr(frame, "terms"))
  variables <- call_variables(call, length(given), data, env)
  if (length(dropped) > 0L) given <- given[-dropped]
  ranks <- try_quietly(xtfrm(if (is.matrix(value)) value[, 1L] else value))
  plain <- function(x) if (is.factor(x)) as.character(x) else as.double(x)
  differs <- function(row) {
    alone <- plain(evaluate_on_row(call, variables, given[row], env))
    !isTRUE(all.equal(alone, plain(take_rows(value, row))))
  }
  any(vapply(c(which.min(ranks), which.max(ranks)), function(row) {
    isTRUE(try_quietly(differs(row)))
  }, NA))
}

check_fixed_columns <- function(frame, data) {
  terms <- attr(frame, "terms")
  typed <- as.list(attr(terms, "variables"))[-1L]
  stored <- as.list(attr(terms, "predvars"))[-1L]
  for (i in seq_along(typed)) {
    part <- if (i > 1L) unfixed_part(frame[[i]], typed[[i]], stored[[i]], environment(terms))
    call <- stored[[i]]
    if (names(frame)[i] %in% names(attr(frame, "bases"))) call <- call[[points_position(call)]]
    if (is.null(part) && uses_other_rows(frame[[i]], call, frame, data)) {
      part <- "its value on one row from the others.\nCompute it before you split the rows"
    }
    if (!is.null(part)) {
      abort(
        "argument", "Every chunk must have the same columns, but `", names(frame)[i], "` takes ",
        part, "."
      )
    }
  }
}
