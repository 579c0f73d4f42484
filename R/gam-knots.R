# The knots of an additive model's terms that were given none: enough that lambda limits the fit.

# How many B-splines such a term starts with, alone and in a product of splines, and the most.
first_term_size <- 20L
first_product_size <- 8L
last_term_size <- 640L
# No basis grows a model beyond so many penalised columns, whose cost is cubic.
most_grown_columns <- 1300L

# For each penalised variable whose call has neither `df` nor `knots`: its points `x` on the rows
# that count, and `place(size)`, which gives its knots.
automatic_variables <- function(frame, slots, lambda) {
  terms <- attr(frame, "terms")
  bases <- attr(frame, "bases")
  weights <- frame_weights(frame)
  names <- Filter(x = intersect(slots$variable[!lambda %in% 0], names(bases)), function(name) {
    typed <- attr(terms, "variables")[[match(name, names(frame)) + 1L]]
    given <- as.list(match.call(called_function(typed, environment(terms)), typed))
    is.null(given[["df"]]) && is.null(given[["knots"]])
  })
  lapply(stats::setNames(nm = names), function(name) {
    term <- term_of(bases[[name]])
    x <- check_finite(as_numbers(frame[[name]], name), name)
    used <- if (is.null(weights)) x else x[weights > 0]
    if (!term$periodic) used <- clamped_to(used, term$boundary)
    plan <- plan_axis(extent_of(used)[1:2], term$boundary, term$degree, term$periodic)
    list(x = x, term = term, place = automatic_placer(c(plan, list(data = list(x = used)))))
  })
}

# The frame in which each variable that `knots` names has them, as if they had been typed.
with_knots <- function(frame, knots) {
  terms <- attr(frame, "terms")
  for (name in names(knots)) {
    i <- match(name, names(frame)) + 1L
    call <- attr(terms, "predvars")[[i]]
    call$knots <- on_axis(knots[[name]], axis_of(call$Boundary.knots))
    attr(terms, "predvars")[[i]] <- call
    call[[1L]] <- outline_of(term_of(attr(frame, "bases")[[name]])$family)
    call[[2L]] <- call$Boundary.knots
    basis <- eval(call, environment(terms))$basis
    attr(frame, "bases")[[name]] <- basis
    attr(terms, "dataClasses")[name] <- paste0("nmatrix.", ncol(basis)) # nolint: object_name.
  }
  attr(frame, "terms") <- terms
  frame
}

# The best of the fits that `fit_to(frame)` gives as the bases grow. It names the variables whose
# bases are still `limited`.
grow_model <- function(frame, slots, lambda, fit_to) {
  automatic <- automatic_variables(frame, slots, lambda)
  if (length(automatic) == 0L) {
    return(fit_to(frame))
  }
  knots_of <- function(sizes) Map(function(variable, size) variable$place(size), automatic, sizes)
  fit_at <- function(sizes) c(fit_to(with_knots(frame, knots_of(sizes))), list(sizes = sizes))
  is_product <- names(automatic) %in% slots$variable[slots$term %in% slots$term[
    duplicated(slots$term)
  ]]
  first <- fit_at(ifelse(is_product, first_product_size, first_term_size))
  limited <- character()
  richer <- function(sizes, latest) {
    wanted <- wanted_sizes(latest, automatic, slots, is_product)
    count <- function(sizes) lengths(knots_of(sizes))
    grows <- if (any(wanted > sizes)) count(wanted) > count(sizes) else FALSE
    allowed <- ifelse(grows & sizes < last_term_size, pmin(wanted, last_term_size), sizes)
    widths <- vapply(latest$penalty$blocks, function(block) {
      is_member <- names(automatic) %in% slots$variable[slots$term == block$term]
      length(block$columns) * prod((allowed / sizes)[is_member])
    }, 0)
    if (any(allowed > sizes) && sum(widths) <= most_grown_columns) {
      return(allowed)
    }
    limited <<- names(automatic)[grows]
    NULL
  }
  improve <- function(sizes, best) {
    candidate <- fit_at(sizes)
    if (isTRUE(candidate$score + clear_gain < best$score)) candidate
  }
  best <- grow_basis(first, first$sizes, richer, improve)
  c(best, list(limited = limited))
}

# A strained basis doubles. A cycle too short for a basis strains nothing, so a term that stands
# alone also asks how rich a curve of its partial residuals would be.
wanted_sizes <- function(fit, automatic, slots, is_product) {
  blocks <- fit$penalty$blocks
  used <- fit$estimate$tests[, "edf"] / lengths(lapply(blocks, `[[`, "columns"))
  vapply(seq_along(automatic), function(k) {
    own <- which(unique(slots$term) %in% slots$term[slots$variable == names(automatic)[k]])
    size <- fit$sizes[k]
    if (!is_product[k]) {
      edf <- partial_edf(fit, automatic[[k]], unlist(lapply(blocks[own], `[[`, "columns")))
      if (edf > size / 2) size <- size * 2^ceiling(log2(edf / strained_share / size))
    }
    if (size == fit$sizes[k] && any(used[own] > strained_share)) 2 * size else size
  }, 0)
}

# Beyond so many rows, an even sample of them shows any cycle that a basis could follow.
most_partial_rows <- 50000L

partial_edf <- function(fit, variable, columns) {
  coef <- fit$estimate$coefficients
  working <- working_values(fit$source, fit$family, fit$eta, c("weight", "residual"))
  own <- replace(0 * coef, columns, coef[columns])
  partial <- working$residual + design_product(fit$source$design, own)
  rows <- even_sample(length(partial), most_partial_rows)
  term <- variable$term
  curve <- try_quietly(spline_fit(
    variable$x[rows], partial[rows],
    weights = working$weight[rows], lambda = "reml", periodic = term$periodic,
    Boundary.knots = if (term$periodic) term$boundary else range(variable$x[rows])
  ))
  if (is.null(curve)) 0 else curve$edf
}
