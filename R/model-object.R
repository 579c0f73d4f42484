# A fitted model: its classes and fields, and their checks.

# Has it a link and working weights? An additive model has, unless it is least squares.
is_glm <- function(model) {
  if (inherits(model, "spline_gam")) {
    !is.null(.subset2(model, "boundary"))
  } else {
    inherits(model, c("spline_glm", "glm"))
  }
}

is_whole_model <- function(model) inherits(model, c("spline_lm", "spline_gam"))

has_rows <- function(model) !is.null(.subset2(model, "frame"))

is_chunked <- function(model) {
  is_whole_model(model) && !is.null(.subset2(model, "sum_log_weights"))
}

has_estimated_theta <- function(model) is.list(model) && !is.null(.subset2(model, "SE.theta"))

model_classes <- function(is_general, has_theta = FALSE) {
  c(if (is_general) "spline_glm", "spline_lm", if (has_theta) "negbin", if (is_general) "glm", "lm")
}

new_model <- function(call, terms, layout, frame, fields, class = NULL) {
  if (is.null(class)) {
    class <- model_classes(!is.null(fields[["family"]]), has_estimated_theta(fields))
  }
  fields <- c(fields, layout[c("assign", "contrasts", "xlevels")], list(
    na.action = attr(frame, "na.action"), call = call, terms = terms,
    layout = layout, frame = frame
  ))
  new_object(with_deferred_fields(fields), class)
}

# As in R's models, most fields with no value are left out. lm-dense.R forms the last two.
with_deferred_fields <- function(fields) {
  fields <- fields[!vapply(fields, is.null, NA) | names(fields) == "contrasts"]
  if (is_wide(fields)) fields[c("R", "effects")] <- list(NULL)
  c(fields, list(qr = NULL, model = NULL, cache = .Call(ffi_cache_new)))
}

# Q'y for the columns that are not aliased, without forming the rest. A wide model has none.
leading_effects <- function(model) .subset2(model, "effects")

# The weighted sum of squares of a linear model's fit, less any offset. It is about the mean if
# that is `centred`.
explained_squares <- function(model, centred = FALSE) {
  if (is_wide(model) && !has_rows(model)) {
    return(max(model$null.deviance - model$deviance, 0))
  }
  if (is_wide(model)) {
    return(squares_of(less_offset(model$fitted.values, model$offset), model$weights, centred))
  }
  sum((if (centred) leading_effects(model)[-1L] else leading_effects(model))^2)
}

squares_of <- function(values, weights, centred) {
  if (is.null(weights)) weights <- rep.int(1, length(values))
  if (centred) values <- values - sum(weights * values) / sum(weights)
  sum(weights * values^2)
}

aliasing_tolerance <- function(model) {
  if (is_glm(model)) glm_tolerance(model$control) else c(model[["tol"]], lm_tolerance)[1L]
}

is_amount <- function(x) is_number(x) && x >= 0

has_sound_estimate <- function(fields) {
  coef <- fields[["coefficients"]]
  pivot <- fields[["pivot"]]
  rank <- fields[["rank"]]
  is_shaped <- is.double(coef) && is_count(rank) && is.integer(pivot) && all(
    !is.object(coef), !is.infinite(coef), length(pivot) == length(coef),
    tabulate(pivot, length(coef)) == 1L,
    identical(pivot[seq_along(pivot) <= rank], which(!is.na(unname(coef)))), rank <= length(coef)
  )
  is_shaped && if (is_wide(fields)) has_sound_spread(fields) else has_sound_triangle(fields)
}

has_sound_triangle <- function(fields) {
  triangle <- fields[["R"]]
  is_all_finite(triangle) && is_all_finite(fields[["effects"]]) &&
    identical(dim(triangle), as.integer(c(fields$rank, length(fields$pivot)))) &&
    length(fields$effects) == fields$rank && all(diag(triangle, names = FALSE) != 0)
}

has_sound_spread <- function(fields) {
  spread <- fields$spread
  is.list(spread) && is.double(spread$root) &&
    identical(c(ncol(spread$root), nrow(spread$null_space)), rep(length(fields$pivot), 2L)) &&
    has_sound_own_root(try_quietly(own_root(spread)), length(fields$pivot))
}

has_sound_own_root <- function(own, width) {
  is.list(own) && is_all_finite(own$root) && identical(ncol(own$root), width) &&
    is.integer(own$level) && length(own$level) == width && !anyNA(own$level)
}

has_sound_layout <- function(fields) {
  layout <- fields[["layout"]]
  is.list(layout) && is.list(layout[["map"]]) && inherits(fields[["terms"]], "terms") && all(
    identical(fields[["assign"]], layout$assign),
    identical(as.character(names(fields$coefficients)), as.character(layout$names)),
    lengths(layout[c("assign", "shift")]) == length(fields$coefficients),
    is_all_finite(layout$shift), is.list(layout$variables), is.list(layout$bases),
    is.call(attr(fields$terms, "predvars")),
    max(layout$assign, 0L) <= length(attr(fields$terms, "term.labels"))
  )
}

has_sound_rows <- function(fields, needed) {
  frame <- fields[["frame"]]
  if (!is.data.frame(frame) || !inherits(attr(frame, "terms"), "terms")) {
    return(FALSE)
  }
  given <- Filter(Negate(is.null), fields[c("weights", "offset", "y")])
  columns <- c(fields[needed], given)
  all(
    vapply(columns, function(x) is.double(x) && !is.object(x) && is.null(dim(x)), NA),
    lengths(columns) == nrow(frame), fields$nobs <= nrow(frame)
  )
}

has_sound_family <- function(fields) {
  family <- fields[["family"]]
  is.list(family) && is.character(family[["family"]]) && is.list(fields[["control"]]) && all(
    vapply(family[c("linkfun", "linkinv", "mu.eta", "variance", "dev.resids")], is.function, NA),
    vapply(fields[c("df.null", "iter")], is_count, NA),
    vapply(fields$control[c("epsilon", "maxit")], is_amount, NA),
    is.numeric(fields[["null.deviance"]]) || identical(fields[["null.deviance"]], NA),
    is.numeric(fields[["aic"]]) || identical(fields[["aic"]], NA),
    lengths(fields[c("aic", "null.deviance")]) == 1L
  )
}

# Its cost does not grow with the rows.
check_model <- function(model, needs_rows = TRUE) {
  fields <- check_object(model)
  intact <- all(
    is_number(fields[["deviance"]]), is_count(fields[["nobs"]]), is_amount(fields[["df.residual"]]),
    is.null(fields[["tol"]]) || is_amount(fields[["tol"]]), is.call(fields[["call"]]),
    has_sound_estimate(fields)
  ) && has_sound_layout(fields) &&
    fields$df.residual == max(fields$nobs - c(fields[["total_edf"]], fields$rank)[1L], 0)
  intact <- intact && if (is_glm(model)) has_sound_family(fields) else fields$deviance >= 0
  if (!intact) abort_damaged()
  if (is_chunked(model)) {
    if (!is_count(fields[["n_dropped"]]) || !is_number(fields[["sum_log_weights"]])) abort_damaged()
  } else if (needs_rows) {
    check_row_fields(
      fields,
      c(
        "residuals", "fitted.values",
        if (is_glm(model)) c("linear.predictors", "weights", "prior.weights")
      )
    )
  }
  model
}

# Packages such as butcher empty these, to make a model small.
check_row_fields <- function(fields, needed) {
  if (has_sound_rows(fields, needed)) {
    return(invisible())
  }
  lost <- Find(function(name) length(fields[[name]]) == 0L, c(needed, "frame"))
  if (is.null(lost)) abort_damaged()
  abort(
    "argument", "The model's `", lost,
    "` has been removed, and this needs it.\npredict() with `newdata` does not."
  )
}

check_model_has_rows <- function(model, advice = "Use predict() with `newdata`.") {
  if (!has_rows(check_model(model))) {
    abort("argument", "A model fitted to chunks or parts keeps no rows.\n", advice)
  }
  model
}

fitted_design <- function(model) model_design(model$layout, model$frame)

# lm() counts rows of zero weight in some places.
row_count <- function(model) max(length(.subset2(model, "residuals")), model[["nobs"]])

has_fixed_dispersion <- function(model) is_glm(model) && !is.null(known_dispersion(model$family))

is_penalised <- function(model) inherits(model, "spline_gam")

# The residual variance of a linear model. `given` is the user's value, or NULL.
model_dispersion <- function(model, given = NULL) {
  if (!is.null(given)) {
    as_number(given, "dispersion", 0)
  } else if (has_fixed_dispersion(model)) {
    known_dispersion(model$family)
  } else if (model$df.residual == 0) {
    NaN
  } else if (!is.null(.subset2(model, "pearson"))) {
    model$pearson / model$df.residual
  } else if (is_glm(model)) {
    is_used <- model$weights > 0
    if (!all(is_used) && !is_penalised(model)) {
      warn("observations with zero weight not used for calculating dispersion")
    }
    sum((model$weights * model$residuals^2)[is_used]) / model$df.residual
  } else {
    model$deviance / model$df.residual
  }
}

term_labels <- function(model) attr(model$terms, "term.labels")

has_intercept <- function(model) attr(model$terms, "intercept") > 0L

# The names that the variables had in the fitted frame. Deparsing them again could give other
# text, under another `scipen` for one.
variable_names <- function(model) {
  terms <- stats::terms(model)
  names(attr(terms, "dataClasses"))[seq_len(length(attr(terms, "variables")) - 1L)]
}

# The terms, with each variable known by that name alone. "predvars" still evaluates it.
terms_by_name <- function(model) {
  names <- lapply(variable_names(model), as.name)
  structure(model$terms, variables = as.call(c(quote(list), names)))
}

# Copies of a model share its cache, so a part is kept with the fields that it came from. Its
# `value` is evaluated only if it is not there.
cached_part <- function(model, name, value) {
  cache <- .Call(ffi_cache_open, .subset2(model, "cache"), new.env(parent = emptyenv()))
  sources <- unclass(model)[c("frame", "weights", "pivot", "rank", "terms", "contrasts")]
  if (!identical(cache$sources, sources)) {
    rm(list = names(cache), envir = cache)
    cache$sources <- sources
  }
  if (is.null(cache[[name]])) {
    check_model(model)
    cache[[name]] <- within_memory(value)
  }
  cache[[name]]
}

# The rows that R's QR has: those with weight, times its square root.
weighted_rows <- function(values, weights) {
  if (is.null(weights)) values else take_rows(values * sqrt(weights), weights > 0)
}
