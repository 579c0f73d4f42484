# That each variable of a model of rows in parts comes from its own row alone.

# A variable must have the same value on a row alone, and among some others, as in the whole part.
check_row_by_row <- function(data, values, plan, rows) {
  frame <- structure(data, terms = structure(list(), .Environment = plan$env))
  for (code in Filter(is.call, c(plan$codes, plan$subset))) {
    place <- Position(function(other) identical(other, code), plan$codes)
    value <- if (is.na(place)) eval(code, data, plan$env) else values$columns[[place]]
    some <- try_quietly(bare_values(eval(code, data[rows, , drop = FALSE], plan$env)))
    is_fitted <- !is_basis(value) && !identical(makepredictcall(value, code), code) &&
      !is.null(unfixed_part(value, code, makepredictcall(value, code), plan$env))
    differs <- !is.null(some) && !isTRUE(all.equal(some, bare_values(take_rows(value, rows))))
    is_ranked <- is_call_to(code, "reorder")
    if (is_fitted || differs || is_ranked || uses_other_rows(value, code, frame, data)) {
      stop_other_rows(code)
    }
  }
}

bare_values <- function(x) if (is.factor(x)) as.character(x) else as.vector(unclass(x))

stop_other_rows <- function(code) {
  stop(
    "`", deparse1(code), "` takes its value on one row from the others.\n",
    "Give it numbers in place of those, or compute it before you split the rows."
  )
}

most_witness_rows <- 200L

# Some `rows` from all the parts, with the `codes` that are calls and their `values` there.
new_witness <- function(skeleton, plan) {
  ends <- lapply(Filter(Negate(is_categorical), skeleton), function(x) {
    if (is.null(dim(x))) c(which.min(unclass(x)), which.max(unclass(x)))
  })
  rows <- skeleton[sort(
    unique(c(unlist(ends), even_sample(nrow(skeleton), most_witness_rows)))
  ), , drop = FALSE]
  codes <- Filter(is.call, c(plan$codes, plan$subset))
  values <- lapply(codes, function(code) try_quietly(eval(code, rows, plan$env)))
  list(rows = rows, codes = codes, values = values)
}

# What is constant in each part passes for a variable of one row, until rows of others stand beside
# it. The witness also shows a worker whose time zone or global variables are not the user's.
check_beside_witness <- function(data, plan) {
  witness <- plan$witness
  agrees <- function(a, b) {
    identical(a, b) || isTRUE(all.equal(bare_values(a), bare_values(b), tolerance = 1e-13))
  }
  for (k in which(lengths(witness$values) > 0L)) {
    code <- witness$codes[[k]]
    on_rows <- function(rows) suppressWarnings(eval(code, rows, plan$env))
    if (!agrees(on_rows(witness$rows), witness$values[[k]])) {
      stop(
        "`", deparse1(code), "` has another value on the worker than here.\n",
        "Give the workers this time zone, and the global variables that it uses."
      )
    }
    used <- intersect(all.vars(code), names(data))
    both <- on_rows(rbind(data[used], witness$rows[used], make.row.names = FALSE))
    if (!agrees(take_rows(both, seq_len(nrow(data))), on_rows(data))) stop_other_rows(code)
  }
}
