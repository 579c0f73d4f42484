# Terms of an additive model that are held to a shape. Their lambdas, errors and tests are those of
# the free fit.

# The shapes of each variable, by its name in the frame; or NULL.
as_model_shapes <- function(shape, problem) {
  if (length(shape) == 0L) {
    return(NULL)
  }
  if (is.list(shape)) {
    shape <- stats::setNames(unlist(shape, use.names = FALSE), rep(names(shape), lengths(shape)))
  }
  as_shape(shape)
  splines <- names(attr(problem$frame, "bases"))
  names <- if (is.null(names(shape)) && length(splines) == 1L) splines else names(shape)
  places <- vapply(as.character(names), named_term, 0L, splines, lapply(splines, label_code))
  if (length(places) == 0L || anyNA(places)) {
    abort(
      "argument", "`shape` must name spline terms, as in shape = c(x = \"increasing\").\n",
      "The model has ", if (length(splines) == 0L) "none", toString(sprintf("`%s`", splines)), "."
    )
  }
  members <- term_members(problem$terms)
  for (name in splines[places]) {
    if (!identical(Filter(function(own) name %in% own, members), list(name))) {
      abort("argument", "`", name, "` is in an interaction, so it cannot have a `shape`.")
    }
    check_has_variable_alone(name, problem$terms)
  }
  lapply(split(unname(shape), rep_len(splines[places], length(shape))), as_shape)
}

# Another term in the same variable could undo the shape.
check_has_variable_alone <- function(name, terms) {
  typed <- stats::setNames(
    as.list(attr(terms, "variables"))[-1L],
    names(attr(terms, "dataClasses"))[seq_len(nrow(attr(terms, "factors")))]
  )
  own <- all.vars(typed[[name]][[points_position(typed[[name]])]])
  for (other in setdiff(unlist(term_members(terms)), name)) {
    if (all(all.vars(typed[[other]]) %in% own)) {
      abort(
        "argument", "`", other, "` varies with `", name,
        "`, and could undo its `shape`.\nLeave it out."
      )
    }
  }
}

# The fit under the problem's shapes, from the free one.
shaped_fit <- function(fit) {
  problem <- fit$problem
  terms <- match(names(problem$shape), term_members(problem$terms))
  is_present <- terms %in% fit$layout$assign
  if (!any(is_present)) {
    return(fit)
  }
  penalty <- fit$penalty
  penalty$lambda <- fit$search$lambda
  penalty$shapes <- Map(term_shape, terms[is_present], problem$shape[is_present], list(fit))
  family <- replace(problem$family, "is_theta_free", FALSE)
  start <- replace(fit$free$coefficients, is.na(fit$free$coefficients), 0)
  shaped <- suppressWarnings(fit_glm(fit$mixed, family, problem$control, start, penalty))
  # The dispersion is the free fit's too.
  squares <- over_rows(fit$source, family, "pearson_squares", fit$eta, fit$last$eta)
  fit$estimate <- c(penalised_estimate(fit, shaped$estimate$coefficients), pearson = squares)
  fit[c("eta", "deviance", "iter", "converged")] <-
    list(shaped$eta, shaped$deviance, fit$iter + shaped$iter, fit$converged && shaped$converged)
  fit$last <- list(eta = row_predictors(fit$mixed, shaped$last))
  fit
}

# As solve-shape.R takes it. A curve that is "nonnegative" has its level.
term_shape <- function(term, shape, fit) {
  layout <- fit$layout
  spline <- fit$problem$splines[[term_members(fit$problem$terms)[[term]]]]
  s <- term_curve(spline, diag(term_width(spline)))
  rows <- matrix(0, nrow(s$coef), layout$map$width)
  if ("nonnegative" %in% shape) rows <- rows + rep(source_means(fit), each = nrow(rows))
  rows[, layout$assign == term] <- s$coef
  rows <- t(apply(rows, 1L, mixed_values, fit$penalty$blocks))
  rows <- cbind(rows, matrix(0, nrow(rows), fit$penalty$width - ncol(rows)))
  curve <- list(
    chunk = list(knots = s$knots, degree = s$degree), periodic = FALSE,
    unknown = seq_len(nrow(rows))
  )
  list(
    rows = rows[, fit$penalty$order, drop = FALSE], problem = on_unit_domain(curve),
    signs = shape_signs(shape, s$periodic)
  )
}

# The weighted means of the columns, from X'W1 for the model's own constant 1.
source_means <- function(fit) {
  constant <- constant_columns(fit$layout, term_members(fit$problem$terms))
  if (length(constant) == 0L) abort("argument", "A \"nonnegative\" curve needs an intercept.")
  sums <- over_rows(fit$source, NULL, "constant_sums", constant)
  sums / sum(sums[constant])
}

constant_sums <- function(source, family, constant) {
  design <- without_rest(source$design)
  ones <- design_product(design, replace(numeric(design$map$width), constant, 1))
  column_sums(design, ones, source$prior)
}
