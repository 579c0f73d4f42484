# Random terms, such as (1 | id): how a formula gives them, and their columns on a frame.
#
# Each is made of parts, which have a lambda each. A part has:
#   label, term    its own name, and that of the term as typed
#   name           that of its effect, as nlme::ranef() gives it
#   group, keys    the name of its factor, and the code of each variable that makes that up
#   code           the code of its numbers, or NULL for a constant
#   stored         that code as new data need it, as with the centre of a scale()
#   is_centred     whether a slope is about the mean of those
#   call, spline   for a curve's bends: its call as typed, and its term
#   is_automatic, has_ends   whether we place that term's knots, and whether its boundary was given
# gam-groups.R adds the `centre` of a slope, the `modes` of the bends, and each column's `shares`.

# list(fixed, bars): the formula without its random terms, and those.
split_random <- function(formula, data) {
  env <- environment(formula)
  bars <- list()
  without_bars <- function(code) {
    if (is_bar_term(code, if (is.null(data)) env else data, env)) {
      bars <<- c(bars, list(code[[2L]]))
      return(NULL)
    }
    if (!is.call(code) || length(code) != 3L || !is_call_to(code, c("+", "-"))) {
      return(code)
    }
    left <- without_bars(code[[2L]])
    right <- if (is_call_to(code, "+")) without_bars(code[[3L]]) else code[[3L]]
    if (is.null(right)) left else as.call(list(code[[1L]], if (is.null(left)) 1 else left, right))
  }
  side <- if (length(formula) == 3L && any(c("|", "||") %in% all.names(formula[[3L]]))) {
    without_bars(formula[[3L]])
  }
  if (length(bars) > 0L) {
    formula <- stats::formula(formula)
    formula[[3L]] <- if (is.null(side)) 1 else side
  }
  list(fixed = formula, bars = bars)
}

is_bar_term <- function(code, data, env) {
  is.call(code) && is_call_to(code, "(") && is.call(code[[2L]]) &&
    is_call_to(code[[2L]], c("|", "||")) && !is_logical_or(code[[2L]], data, env)
}

# The parts of some `bars`. One that two terms share counts once. `basis_of(call)` gives a spline's.
random_parts <- function(bars, data, env, basis_of = NULL) {
  if (is.null(basis_of)) {
    basis_of <- function(call) {
      call[[1L]] <- outline_of(called_family(called_function(call, env)))
      eval(call, if (is.null(data)) env else data, env)$basis
    }
  }
  parts <- do.call(c, lapply(bars, function(bar) {
    do.call(c, lapply(nested_keys(bar[[3L]], bar), bar_parts, bar, data, env, basis_of))
  }))
  keys <- lapply(parts, function(part) {
    list(sort(vapply(part$keys, deparse1, "")), part$code, part$is_centred, is.null(part$spline))
  })
  parts[!duplicated(keys)]
}

# The keys of each factor: a / b stands for a and for a:b.
nested_keys <- function(code, bar) {
  if (is.numeric(code) || is.call(code) && is_call_to(code, c("+", "-", "*"))) {
    abort(
      "argument", "`(", deparse1(bar), ")` must have one factor after its bar, or a:b, or a / b.\n",
      "For crossed factors, write a term for each."
    )
  }
  if (!is.call(code) || !is_call_to(code, c("(", ":", "/"))) {
    return(list(list(code)))
  }
  outer <- nested_keys(code[[2L]], bar)
  if (is_call_to(code, "(")) {
    return(outer)
  }
  inner <- lapply(nested_keys(code[[3L]], bar), function(keys) c(outer[[length(outer)]], keys))
  if (is_call_to(code, "/")) c(outer, inner) else inner
}

bar_parts <- function(keys, bar, data, env, basis_of) {
  side <- stats::terms(stats::as.formula(call("~", bar[[2L]]), env))
  codes <- lapply(attr(side, "term.labels"), str2lang)
  has_level <- attr(side, "intercept") == 1L
  group <- paste(vapply(keys, deparse1, ""), collapse = ":")
  term <- paste0("(", deparse1(bar), ")")
  new_part <- function(label, name, code = NULL, ...) {
    value <- if (is.call(code)) try_quietly(eval(code, if (is.null(data)) env else data, env))
    list(
      label = label, term = term, name = name, group = group, keys = keys, code = code,
      stored = if (is.null(value)) code else makepredictcall(value, code), ...
    )
  }
  is_curve <- vapply(codes, function(code) !is.null(called_family(called_function(code, env))), NA)
  is_lone_curve <- identical(is_curve, TRUE)
  check_independent(bar, has_level + length(codes) - (is_lone_curve && has_level), group)
  inside <- function(text) paste0("(", text, " | ", group, ")")
  slopes <- Map(codes, is_curve, f = function(code, is_curve) {
    if (is_curve) {
      curve_parts(code, new_part, inside(deparse1(code)), env, basis_of)
    } else {
      value <- if (is.call(code) && is_call_to(code, ":")) replace(code, 1L, list(quote(`*`)))
      label <- inside(paste("0 +", deparse1(code)))
      list(new_part(label, deparse1(code), c(value, code)[[1L]], is_centred = FALSE))
    }
  })
  label <- if (is_lone_curve) paste(inside(deparse1(codes[[1L]])), "level") else inside("1")
  c(if (has_level) list(new_part(label, "(Intercept)")), do.call(c, slopes))
}

check_independent <- function(bar, count, group) {
  if (count == 0L) abort("argument", "`(", deparse1(bar), ")` has no effect in it.")
  if (count > 1L && is_call_to(bar, "|")) {
    abort(
      "argument", "`(", deparse1(bar), ")` has correlated effects, which need lme4 or nlme.\n",
      "For independent ones, write (", deparse1(bar[[2L]]), " || ", group, ")."
    )
  }
}

curve_parts <- function(call, new_part, label, env, basis_of) {
  given <- as.list(match.call(called_function(call, env), call))
  is_automatic <- is.null(given[["df"]]) && is.null(given[["knots"]])
  term <- term_of(basis_of(call))
  if (!term$family %in% c("bs", "ns") || net_order(term) != 0L || term$degree < 2L) {
    abort("argument", "`", label, "` needs a plain bs() or ns(), of degree 2 or more.")
  }
  code <- given$x
  bends <- new_part(
    paste(label, "bends"), "bend", code,
    call = call, spline = replace(term, "intercept", FALSE), is_automatic = is_automatic,
    has_ends = term$periodic || !is.null(given[["Boundary.knots"]])
  )
  slope <- new_part(paste(label, "slope"), deparse1(code), code, is_centred = TRUE)
  list(slope, bends)[c(!term$periodic, TRUE)]
}

# The variables of some parts, as more arguments of model.frame().
random_extras <- function(parts, field = "code") {
  codes <- function(field) do.call(c, lapply(parts, function(part) c(part$keys, part[[field]])))
  names <- vapply(codes("code"), extra_name, "")
  stats::setNames(as.list(codes(field)), names)[!duplicated(names)]
}

extra_name <- function(code) paste("group", substr(deparse1(code), 1L, 200L))

random_column <- function(frame, code) .subset2(frame, paste0("(", extra_name(code), ")"))

# list(codes, levels): each row's level of the factor with these `keys`, and the levels' names.
group_codes <- function(frame, keys) {
  each <- lapply(keys, function(code) identifier_codes(random_column(frame, code), deparse1(code)))
  Reduce(x = each, function(outer, inner) {
    size <- length(inner$levels)
    cells <- (outer$codes - 1) * size + inner$codes - 1
    present <- sort(unique(cells))
    names <- paste(outer$levels[present %/% size + 1], inner$levels[present %% size + 1], sep = ":")
    list(codes = match(cells, present), levels = make.unique(names))
  })
}

# A whole number has the same name as an integer, a double or a string.
identifier_codes <- function(x, name) {
  if (!is.atomic(x) || NCOL(x) > 1L) abort_type(x, name)
  values <- if (is.character(x)) sort(unique(x), method = "radix") else sort(unique(x))
  codes <- if (is.factor(x)) match(unclass(x), unclass(values)) else match(x, values)
  levels <- as.character(values)
  if (is.double(values) && !is.object(values)) {
    is_whole <- values == trunc(values)
    levels[is_whole] <- sprintf("%.0f", values[is_whole] + 0)
  }
  list(codes = codes, levels = make.unique(levels))
}

# The columns of a part at `x`, which is NULL for a constant on `n` rows.
part_columns <- function(part, x, n = length(x)) {
  if (is.null(part$code)) {
    matrix(1, n, 1L)
  } else if (is.null(part$spline)) {
    matrix(x - part$centre)
  } else {
    cbind(straight_values(part$spline, x), rep(1, n)) %*% part$modes
  }
}

part_points <- function(part, frame) {
  x <- if (!is.null(part$code)) random_column(frame, part$code)
  if (is_categorical(x) || NCOL(x) > 1L) {
    name <- deparse1(part$code)
    abort(
      "type", "`", name, "` in `", part$term, "` must be one column of numbers.\n",
      "For an effect of each of its levels in each group, write (1 | ", part$group, ":", name, ")."
    )
  }
  if (!is.null(x)) as_numbers(x, deparse1(part$code))
}

part_widths <- function(parts) vapply(parts, function(part) length(part$shares), 0L)

group_values <- function(parts, frame) {
  within_memory(do.call(cbind, lapply(parts, function(part) {
    x <- if (!is.null(part$code)) check_finite(part_points(part, frame), deparse1(part$code))
    part_columns(part, x, nrow(frame))
  })))
}
