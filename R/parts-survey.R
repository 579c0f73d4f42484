# The first reading of rows in parts.
#
# It keeps a skeleton of the data: a few rows that show every level, and the ends of every range.
# Bound together, those give a model its columns as all the rows would.

# The survey of all the parts, with the number of `rows` that the model has.
surveyed_parts <- function(session, plan) {
  share(session, plan = plan)
  join <- function(a, b) join_surveys(a, b, session, plan)
  survey <- over_parts(session, "survey_part", list(), join, 1e5)
  found <- matrix(fingerprint(NULL), length(session$parts), 3L, byrow = TRUE)
  found <- cbind(found, 0)
  found[survey$indices, ] <- do.call(rbind, survey$found)
  session$found <- cbind(found[, 1:3, drop = FALSE], before = cumsum(found[, 4L]) - found[, 4L])
  # A variable may have another value once its columns have one type, one set of levels or one unit.
  transformed <- unlist(lapply(Filter(is.call, c(plan$codes, plan$subset)), all.vars))
  is_moved <- Map(survey$kinds, names(survey$kinds), f = function(own, name) {
    isTRUE(own$is_mixed) && (name %in% transformed || own$kind == "difftime")
  })
  if (is.null(plan$template) && any(unlist(is_moved))) {
    return(surveyed_parts(session, c(plan, list(template = survey$skeleton[0L, , drop = FALSE]))))
  }
  c(survey, rows = check_has_rows(sum(found[, 4L])))
}

# What one part shows:
#   found      a row with its fingerprint, and how many rows the model `uses`
#   indices, dropped   its index, and its incomplete rows
#   kinds      of each column: what it is, or NA, with the index of the part that showed so; and its
#              `form`, which `is_mixed` if parts differ in it
#   skeleton, piles    its telling rows, and a pile of sketches for each spline's points
survey_part <- function(store, item) {
  data <- part_data(store, item)
  if (is.null(data)) {
    return(NULL)
  }
  plan <- store$plan
  print <- fingerprint(if (!store$keep) data)
  if (!is.null(plan$template)) data <- as_template(data, plan$template)
  values <- part_values(data, plan)
  rows <- telling_rows(values, plan)
  check_row_by_row(data, values, plan, rows)
  is_weighted <- weighted_rows_of(values, plan)
  list(
    found = list(c(print, sum(values$is_used))), indices = item$index,
    dropped = as.double(values$dropped), skeleton = data[rows, , drop = FALSE], size = length(rows),
    kinds = lapply(data, function(x) {
      list(kind = column_kind(x), index = item$index, form = take_rows(unname(x), 0L))
    }),
    piles = lapply(plan$splines, function(spline) {
      x <- spline_points(values, spline, plan)
      list(new_sketch(if (spline$is_automatic) x[is_weighted] else x[!spline$has_knots]))
    })
  )
}

weighted_rows_of <- function(values, plan) {
  weights <- if (length(plan$weights) > 0L) values$columns[[plan$weights]]
  if (is.numeric(weights)) values$is_used & weights > 0 else values$is_used
}

spline_points <- function(values, spline, plan) {
  x <- values$columns[[spline$place]]
  if (is_blank(x)) rep(NA_real_, length(x)) else as_points(x, deparse1(plan$codes[[spline$place]]))
}

column_kind <- function(x) {
  if (is_blank(x)) {
    NA_character_
  } else if (is.character(x) || is.factor(x)) {
    "text"
  } else if (is.object(x) && !inherits(x, "AsIs")) {
    class(x)[1L]
  } else if (NCOL(x) > 1L) {
    paste(NCOL(x), "columns")
  } else {
    "numbers"
  }
}

telling_rows <- function(values, plan) {
  sets <- unique(list(which(values$is_used), which(weighted_rows_of(values, plan))))
  extremes <- function(x, rows) {
    if (length(rows) < NROW(x)) x <- take_rows(x, rows)
    ends <- function(x) c(which.min(x), which.max(x))
    rows[if (is.matrix(x)) unlist(apply(x, 2L, ends)) else ends(unclass(x))]
  }
  firsts <- function(x, rows) rows[!duplicated(x[rows])]
  shown <- lapply(values$columns, function(x) {
    lapply(sets, if (is_categorical(x)) firsts else extremes, x = x)
  })
  groups <- lapply(plan$keys, function(places) {
    codes <- lapply(values$columns[places], function(x) match(x, unique(x)))
    lapply(sets, firsts, x = Reduce(function(a, b) match(a, unique(a)) * (max(b) + 1) + b, codes))
  })
  points <- lapply(plan$splines, function(spline) {
    extremes(spline_points(values, spline, plan), seq_along(values$is_used))
  })
  sort(unique(c(1L, unlist(c(shown, groups, points), use.names = FALSE))))
}

# The survey of some parts, with that of the next.
join_surveys <- function(total, one, session, plan) {
  check_same_columns(total$kinds, one$kinds, session$parts, c(total$indices[1L], one$indices))
  is_unknown <- vapply(total$kinds, function(own) is.na(own$kind), NA)
  total$kinds[is_unknown] <- one$kinds[is_unknown]
  for (name in names(one$kinds)) {
    own <- one$kinds[[name]]
    if (!is.na(own$kind) && !identical(own$form, total$kinds[[name]]$form)) {
      total$kinds[[name]]$is_mixed <- TRUE
    }
    pair <- list(total$skeleton[[name]], one$skeleton[[name]])
    if (is_unknown[[name]]) {
      total$skeleton[[name]] <- take_rows(pair[[2L]], rep(NA_integer_, NROW(pair[[1L]])))
    }
    if (is.na(one$kinds[[name]]$kind)) {
      one$skeleton[[name]] <- take_rows(pair[[1L]], rep(NA_integer_, NROW(pair[[2L]])))
    }
  }
  total$skeleton <- rbind(total$skeleton, one$skeleton, make.row.names = FALSE)
  if (nrow(total$skeleton) > 2 * total$size) {
    rows <- telling_rows(suppressWarnings(part_values(total$skeleton, plan)), plan)
    total[c("skeleton", "size")] <- list(total$skeleton[rows, , drop = FALSE], length(rows))
  }
  total[c("found", "indices", "dropped", "piles")] <- list(
    c(total$found, one$found), c(total$indices, one$indices), total$dropped + one$dropped,
    join_piles(total$piles, one$piles)
  )
  total
}

check_same_columns <- function(known, kinds, parts, indices) {
  for (name in union(names(known), names(kinds))) {
    pair <- list(known[[name]], kinds[[name]])
    if (any(lengths(pair) == 0L)) {
      abort(
        "part", "Part ", part_name(parts, indices[lengths(pair) == 0L]), " has no column `", name,
        "`."
      )
    }
    if (isTRUE(pair[[1L]]$kind != pair[[2L]]$kind)) {
      abort(
        "part", "`", name, "` is ", pair[[2L]]$kind, " in part ",
        part_name(parts, pair[[2L]]$index),
        ", but ", pair[[1L]]$kind, " in part ", part_name(parts, pair[[1L]]$index),
        ".\nHave `read` give it one type."
      )
    }
  }
}
