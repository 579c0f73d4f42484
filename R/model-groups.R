# The random effects of a fitted model. Its coefficients and their `spread` are those of the other
# terms, so a method that ignores its `groups` speaks of an average group.
#
# A group has the `name` of its factor, its `levels`, and its `parts` (see design-groups.R). Each
# level has a column of `effects`, with this `ridge`. Their covariance has a `root`, which goes on
# that of the spread, and the eliminated factor has `own` blocks too. A part may be `is_left_out`.

has_groups <- function(model) !is.null(.subset2(model, "groups"))

# Is this a name of the part's label, its term or one of its variables?
names_part <- function(name, part) {
  without_spaces(name) %in% without_spaces(c(part$label, part$term, part$group)) ||
    name %in% unlist(lapply(c(part$keys, part$code), all.vars))
}

model_parts <- function(model) do.call(c, lapply(model[["groups"]], `[[`, "parts"))

kept_parts <- function(model) Filter(function(part) !isTRUE(part$is_left_out), model_parts(model))

# The model without the parts that `exclude` names, or any group that then has none.
without_parts <- function(model, exclude) {
  groups <- lapply(model[["groups"]], function(group) {
    group$parts <- lapply(group$parts, function(part) {
      replace(part, "is_left_out", any(vapply(exclude, names_part, NA, part)))
    })
    if (!all(vapply(group$parts, `[[`, NA, "is_left_out"))) group
  })
  model$groups <- if (any(lengths(groups) > 0L)) groups[lengths(groups) > 0L]
  model
}

# The estimate of the model's coefficients, followed by those of some `levels` of each group.
joint_estimate <- function(model, levels) {
  spread <- model$spread
  own <- own_root(spread)
  coef <- unname(model$coefficients)
  for (k in seq_along(levels)) {
    group <- model$groups[[k]]
    side <- nrow(group$effects)
    slots <- rep((levels[[k]] - 1L) * side, each = side) + seq_len(side)
    coef <- c(coef, group$effects[slots])
    root <- with_rows(group$root[, slots, drop = FALSE], nrow(spread$root))
    spread$root <- cbind(spread$root, root)
    added <- if (is.null(group$own)) {
      no_own_root(length(slots))
    } else {
      list(root = group$own[, slots, drop = FALSE], level = (slots - 1L) %/% side + 1L)
    }
    height <- max(nrow(own$root), nrow(added$root))
    own <- list(
      root = cbind(with_rows(own$root, height), with_rows(added$root, height)),
      level = c(own$level, added$level)
    )
  }
  list(
    coefficients = coef, pivot = order(is.na(coef)), rank = sum(!is.na(coef)),
    spread = list(root = spread$root, own = own)
  )
}

with_rows <- function(x, count) rbind(x, matrix(0, count - nrow(x), ncol(x)))

# A model with its groups, on the rows of a `frame` and its `design`:
#   estimate, design   of joint_estimate() for the levels that those rows have
#   terms              the term of each column that was added
#   gaps               the rows that lack a value
#   unseen             for each row, the variance of a new level's effects
with_groups <- function(model, frame, design) {
  if (!has_groups(model)) {
    return(list(estimate = model, design = design, unseen = 0))
  }
  rows <- lapply(model$groups, group_rows, frame)
  for (own in rows) {
    count <- length(own$levels) * ncol(own$values)
    columns <- design$map$width + seq_len(count)
    design <- with_block(
      design, list(size = ncol(own$values)), list(size = length(own$levels)),
      list(own$values, own$codes), columns
    )
  }
  design[c("absorbed", "names", "assign")] <- NULL
  list(
    estimate = joint_estimate(model, lapply(rows, `[[`, "levels")), design = design,
    terms = unlist(lapply(rows, function(own) rep(own$terms, length(own$levels)))),
    gaps = unlist(lapply(rows, `[[`, "gaps")), unseen = Reduce(`+`, lapply(rows, `[[`, "unseen"))
  )
}

# A level that the model has not seen has no effects, as an average one has none.
group_rows <- function(group, frame) {
  given <- group_codes(frame, group$parts[[1L]]$keys)
  places <- match(given$levels, group$levels)
  if (anyNA(places)) {
    warn(
      "`", group$name, "` has ", sum(is.na(places)), " new level", if (sum(is.na(places)) > 1L) "s",
      ", such as \"", given$levels[is.na(places)][1L], "\". Each is predicted as an average one.\n",
      "To ask for that, give exclude = \"", group$name, "\"."
    )
  }
  values <- do.call(cbind, lapply(group$parts, function(part) {
    if (isTRUE(part$is_left_out)) {
      return(matrix(0, nrow(frame), length(part$shares)))
    }
    x <- part_points(part, frame)
    if (!is.null(x)) {
      name <- deparse1(part$code)
      if (!is.null(part$axis)) {
        check_same_axis(axis_of(random_column(frame, part$code)), part$axis, name, "the model's")
      }
      check_not_infinite(x, name)
    }
    part_columns(part, x, nrow(frame))
  }))
  places <- places[given$codes]
  gaps <- which(is.na(given$codes + rowSums(values)))
  values[gaps, ] <- 0
  unseen <- is.na(places) * as.vector(values^2 %*% (1 / group$ridge))
  values[is.na(places), ] <- 0
  places[is.na(places)] <- 1L
  levels <- unique(c(1L, places))
  list(
    levels = levels, codes = match(places, levels), values = values, gaps = gaps, unseen = unseen,
    terms = rep(vapply(group$parts, `[[`, "", "term"), part_widths(group$parts))
  )
}

# A prediction of type "terms", with a column for each random term.
with_group_terms <- function(result, model, joint, scale) {
  first <- length(model$coefficients)
  for (term in unique(vapply(kept_parts(model), `[[`, "", "term"))) {
    columns <- first + which(joint$terms == term)
    coef <- replace(numeric(joint$design$map$width), columns, joint$estimate$coefficients[columns])
    added <- list(
      fit = design_product(joint$design, coef),
      se.fit = if (!is.null(scale)) {
        scale * sqrt(unscaled_variances(joint$estimate, joint$design, columns))
      }
    )
    for (name in names(result)) {
      values <- with_column_names(cbind(replace(added[[name]], joint$gaps, NA)), term)
      result[[name]] <-
        structure(cbind(result[[name]], values), constant = attr(result[[name]], "constant"))
    }
  }
  result
}

refuse_groups <- function(model, what, advice = "") {
  if (has_groups(model)) {
    term <- model_parts(model)[[1L]]$term
    abort("argument", what, " would leave out the random term `", term, "`.", advice)
  }
  model
}
