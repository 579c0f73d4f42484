# A chunk of a linear model: the triangle of its rows' [X y], and what its columns are.

#' @rdname spline_chunk
#' @order 3
#' @section Chunks of a model:
#' `spline_chunk(formula, data)` does the same for a whole linear model: merge the
#' chunks and give the result to [spline_lm()]. The rows are reduced and merged by
#' orthogonal transformations, so the fit is as exact as one to all of them.
#'
#' Every chunk must have the same columns. So give each spline term its `knots`
#' and `Boundary.knots`, and each factor all its levels. No variable may depend
#' on other rows, as `x - mean(x)` does; each is tried on two single rows. Unused
#' levels and incomplete rows are dropped, as in `lm()`. For a glm, or for knots and levels
#' that come from the data, use [spline_parts()].
#' @param formula A formula, as for [spline_lm()]. The data may come before it.
#' @param data Data frame or list in which to find its variables and `weights`.
#' @examples
#'
#' model <- breaks ~ wool + tension
#' chunks <- lapply(split(warpbreaks, 1:3), function(part) spline_chunk(model, part))
#' coef(spline_lm(Reduce(merge, chunks)))
#' @export
spline_chunk.formula <- function(formula, data, weights, ...) { # nolint: object_name.
  reject_dots(...)
  model_chunk(match.call(), formula, if (!missing(data)) data, parent.frame())
}

#' @rdname spline_chunk
#' @order 3
#' @export
spline_chunk.data.frame <- function(x, formula, weights, ...) { # nolint: object_name.
  if (missing(formula) || !inherits(formula, "formula")) abort_type(x, "x")
  reject_dots(...)
  model_chunk(match.call(), formula, x, parent.frame())
}

model_chunk <- function(call, formula, data, caller) {
  frame <- fitting_frame(call, formula, data, stats::na.omit, caller)
  check_fixed_columns(frame, data)
  response <- linear_response(frame)
  used <- response$prior[response$prior > 0]
  empty <- frame_rows(frame, integer())
  terms <- attr(frame, "terms")
  environment(terms) <- without_rows(
    attr(terms, "predvars"), environment(terms), if (!is.environment(data)) names(data),
    nrow(frame) + length(attr(frame, "na.action"))
  )
  attributes(empty)[c("terms", "na.action")] <- list(terms, NULL)
  layout <- model_layout(empty, NULL)
  numbers <- Filter(function(variable) variable$kind == "numbers", layout$variables)
  for (name in unlist(lapply(numbers, `[[`, "name"))) column_ranges(frame[[name]], name)
  # Only all the chunks together tell which levels occur, and so what the contrasts are.
  source <- new_source(model_design(raw_layout(layout), frame), response)
  new_object(list(
    triangle = reduce_rows(source, least_squares, NULL),
    layout = layout, frame = empty, terms = terms, margins = frame_margins(frame, response$prior),
    counts = lapply(unclass(frame)[names(layout$xlevels)], function(x) tabulate(x, nlevels(x)) + 0),
    n = as.double(response$count),
    n_dropped = as.double(length(attr(frame, "na.action"))),
    sum_log_weights = if (is.null(used)) 0 else sum(log(used))
  ), c("spline_model_chunk", "spline_chunk"))
}

check_model_chunk <- function(chunk, name) {
  if (!inherits(chunk, "spline_model_chunk")) {
    abort_argument(name, "a chunk from spline_chunk(formula, data)", chunk, "type")
  }
  fields <- check_object(chunk)
  layout <- fields$layout
  intact <- is.list(layout) && is.list(layout$map) && is.list(fields$counts) && all(
    inherits(fields$terms, "terms"), is.data.frame(fields$frame), is_finite_double(fields$triangle),
    identical(attr(fields$frame, "terms"), fields$terms),
    identical(dim(fields$triangle), rep(length(layout$map$pointers), 2L)),
    identical(lengths(fields$counts), lengths(layout$xlevels)),
    vapply(fields$counts, is_finite_double, NA), vapply(fields[fit_totals], is_number, NA),
    has_sound_margins(fields[["margins"]])
  ) && fields$n >= 0
  if (intact) chunk else abort_damaged()
}

# The first variable that two chunks code differently, or NULL.
model_chunk_difference <- function(a, b) {
  calls <- lapply(list(a, b), function(chunk) as.list(attr(chunk$terms, "predvars"))[-1L])
  typed <- attr(a$terms, "variables")
  if (!identical(typed, attr(b$terms, "variables")) ||
        !identical(attributes(a$terms)[c("factors", "intercept")],
                   attributes(b$terms)[c("factors", "intercept")])) {
    return("their formulas differ")
  }
  names <- names(attr(a$terms, "dataClasses"))[seq_along(calls[[1L]])]
  coding <- function(chunk, i) {
    layout <- chunk$layout
    basis <- layout$bases[[names[i]]]
    list(
      if (is.null(basis)) attr(chunk$terms, "predvars")[[i + 1L]] else term_of(basis),
      layout$xlevels[[names[i]]], layout$contrasts[[names[i]]],
      attr(chunk$terms, "dataClasses")[[i]]
    )
  }
  for (i in seq_along(names)) {
    if (!identical(coding(a, i), coding(b, i))) {
      return(paste0("they give `", names[i], "` different knots, levels or contrasts"))
    }
  }
  if (!identical(a$layout$names, b$layout$names)) "their columns have different names"
}

#' @export
merge.spline_model_chunk <- function(x, y, ...) {
  reject_dots(...)
  difference <- model_chunk_difference(check_model_chunk(x, "x"), check_model_chunk(y, "y"))
  if (!is.null(difference)) {
    abort("argument", "Chunks must have the same columns, but ", difference, ".")
  }
  # With no tolerance, no column moves.
  x$triangle <- qr.R(qr.default(rbind(x$triangle, y$triangle), tol = 0))
  if (!is_finite_double(x$triangle)) abort_overflow()
  x$counts <- Map(`+`, x$counts, y$counts)
  x["margins"] <- list(add_margins(x[["margins"]], y[["margins"]]))
  for (total in fit_totals) x[[total]] <- x[[total]] + y[[total]]
  x
}

#' @export
print.spline_model_chunk <- function(x, ...) {
  heed_dots(...)
  check_model_chunk(x, "x")
  cat(
    "<spline_chunk> ", deparse1(formula(x$terms)), "\n  ", length(x$layout$assign), " columns, ",
    describe_rows(x), "\n",
    sep = ""
  )
  invisible(x)
}

#' @export
spline_fit.spline_model_chunk <- function(x, ...) { # nolint: object_name.
  abort("argument", "This chunk was made from a formula.\nGive it to spline_lm().")
}

present_levels <- function(chunk) {
  Map(function(levels, counts) levels[counts > 0], chunk$layout$xlevels, chunk$counts)
}

# The layout that lm() would have on all the rows: without the levels that none has.
merged_layout <- function(chunk) {
  frame <- chunk$frame
  present <- present_levels(chunk)
  contrasts <- chunk$layout$contrasts
  for (name in names(present)[lengths(present) < lengths(chunk$counts)]) {
    if (!is.null(attr(frame[[name]], "contrasts"))) {
      warn_contrasts_dropped(name)
      attr(frame[[name]], "contrasts") <- contrasts[[name]] <- NULL
    }
  }
  model_layout(frame, contrasts, present)
}

# `arguments` are those that the call may have besides the chunk.
check_chunk_call <- function(chunk, call, arguments) {
  check_model_chunk(chunk, "formula")
  unused <- setdiff(names(call)[-1L], c("formula", arguments))
  if (length(unused) > 0L) {
    abort("argument", "A chunk has fixed its rows and columns, so `", unused[1L], "` is not used.")
  }
  check_has_rows(chunk$n)
}

# The chunk's triangle has the cross-products of its rows, and so stands for them in least squares.
chunk_source <- function(chunk, layout) {
  last <- ncol(chunk$triangle)
  raw <- list(kind = "numbers", size = last - 1L)
  layout[c("variables", "products", "data", "n")] <- list(
    list(raw)[last > 1L], list(1L)[last > 1L],
    list(list(chunk$triangle[, -last, drop = FALSE]))[last > 1L], last
  )
  new_source(layout, list(y = chunk$triangle[, last], count = chunk$n))
}

chunk_totals <- function(chunk) {
  c(
    list(nobs = if (chunk$n <= max_rows) as.integer(chunk$n) else chunk$n),
    chunk[c("n_dropped", "sum_log_weights")]
  )
}

# The weighted `means` of the model's columns, if it has a constant; the `null.deviance`; and the
# `margins`.
chunk_means <- function(chunk, layout) {
  last <- ncol(chunk$triangle)
  columns <- chunk$triangle[, -last, drop = FALSE] %*% map_matrix(layout$map)
  y <- chunk$triangle[, last]
  ones <- rowSums(columns[, constant_columns(layout, term_members(chunk$terms)), drop = FALSE])
  means <- if (any(ones != 0)) as.vector(ones %*% columns) / sum(ones^2)
  if (0L %in% layout$assign) y <- y - ones * sum(ones * y) / sum(ones^2)
  if (anyNA(y)) abort_damaged()
  margins <- if (is.null(chunk[["margins"]])) {
    main_effect_margins(layout, chunk$terms, means)
  } else {
    chunk$margins
  }
  list(means = means, null.deviance = sum(y^2), margins = margins)
}

# Chunks of formats 2 and 3 have no margins, but a spline that stands alone shows its own.
main_effect_margins <- function(layout, terms, means) {
  members <- term_members(terms)
  alone <- which(members %in% names(layout$bases))
  sums <- stats::setNames(lapply(alone, function(j) means[layout$assign == j]), members[alone])
  if (!is.null(means)) list(weight = 1, sums = sums, ranges = lapply(sums, function(sum) 0:1))
}
