# A model without the centred contributions of some of its terms.

# The terms that `exclude` names, by their labels or by their variables.
excluded_terms <- function(model, exclude) {
  labels <- term_labels(model)
  if (!is.character(exclude) || anyNA(exclude)) {
    abort_argument("exclude", "a character vector of terms or variables", exclude)
  }
  typed <- lapply(labels, label_code)
  unique(unlist(lapply(exclude, function(name) {
    found <- which(
      interaction_keys(without_spaces(labels)) == interaction_keys(without_spaces(name))
    )
    if (length(found) == 0L || is.name(label_code(name))) {
      found <- union(found, which(vapply(typed, function(code) name %in% all.vars(code), NA)))
    }
    if (length(found) == 0L && !any(vapply(model_parts(model), names_part, NA, name = name))) {
      labels <- union(labels, vapply(model_parts(model), `[[`, "", "term"))
      abort(
        "argument", "`exclude` names `", name, "`, which is no term or variable of the model.\n",
        "Its terms are ", toString(paste0("\"", labels, "\"")), "."
      )
    }
    found
  })))
}

# A function that takes rows of coefficients to those with these `terms` left out.
exclusion <- function(model, terms) UseMethod("exclusion")

#' @export
exclusion.default <- function(model, terms) {
  columns <- model$assign %in% terms
  means <- column_means(model) * columns
  constant <- constant_columns(model$layout, term_members(model$terms))
  structure(means = means, constant = constant, function(x) {
    level <- as.vector(x %*% means)
    x[, columns] <- 0
    x[, constant] <- x[, constant] + level
    x
  })
}

# The model whose predictions leave out the `terms`. It keeps their `exclusion`, and the variables
# that are then `unneeded`.
without_terms <- function(model, terms) {
  leave_out <- exclusion(model, terms)
  spread <- if (is_wide(model)) model$spread else triangle_spread(model)
  columns <- model$assign %in% terms
  constant <- attr(leave_out, "constant")
  if (any(terms %in% model$layout$blocked$terms)) {
    check_square_fits(length(columns))
    spread <- with_dense_levels(spread, setdiff(spread$own$level, 0L))
  }
  own <- own_root(spread)
  added <- sqrt(sum(own_images(own, attr(leave_out, "means"))^2))
  own$root[, columns] <- 0
  spread[c("own", "diagonal")] <- list(own, NULL)
  spread$root <- rbind(leave_out(spread$root), added * seq_along(columns) %in% constant)
  spread$null_space <- t(leave_out(t(spread$null_space)))
  spread$empty <- setdiff(spread$empty, which(columns))
  members <- term_members(model$terms)
  left <- with_coefficients(model, leave_out)
  left[c("spread", "exclusion", "unneeded")] <-
    list(spread, leave_out, setdiff(unlist(members[terms]), unlist(members[-terms])))
  left
}

# The model whose coefficients have been through `move`. An aliased one stays so if it gets nothing.
with_coefficients <- function(model, move) {
  is_aliased <- is.na(model$coefficients)
  coef <- c(move(t(replace(model$coefficients, is_aliased, 0))))
  is_aliased <- is_aliased & coef == 0
  model$coefficients[] <- replace(coef, is_aliased, NA)
  replace(model, c("rank", "pivot"), list(sum(!is_aliased), order(is_aliased)))
}

# The matrix whose product with the coefficients is the linear predictor, less any offset.
linear_predictor_matrix <- function(model, newdata, exclude, na_action, wants_errors) {
  if (wants_errors) abort("argument", "type = \"lpmatrix\" has no errors or intervals.")
  terms <- if (!is.null(exclude)) excluded_terms(model, exclude)
  advice <- "\nGive its factor as `exclude`, since coef() has none of its effects."
  refuse_groups(without_parts(model, exclude), "type = \"lpmatrix\"", advice)
  used <- if (length(terms) > 0L) without_terms(model, terms) else model
  columns <- if (is.null(newdata)) {
    stats::napredict(model$na.action, model.matrix(check_model_has_rows(model, "Give `newdata`.")))
  } else {
    new_model_matrix(used, newdata, na_action)
  }
  if (length(terms) > 0L) {
    check_square_fits(ncol(columns))
    columns[] <- tcrossprod(columns, used$exclusion(diag(ncol(columns))))
  }
  columns
}
