# The response of a model, as numbers for each row of its frame:
#   y, prior, offset   the last two may be NULL for least squares
#   count              how many rows have weight
#   start_mean, start_eta   where a glm's iteration starts
#   trials, outcomes   of a binomial; for single trials, how many are 0 and how many 1

linear_response <- function(frame) {
  prior <- frame_weights(frame)
  y <- numeric_response(.subset2(frame, 1L), names(frame)[1L])
  count <- if (is.null(prior)) length(y) else sum(prior > 0)
  list(y = y, prior = prior, offset = frame_offset(frame), count = count)
}

numeric_response <- function(y, name) {
  if (is.factor(y) || is.character(y)) abort_word_response(y, name)
  if (NCOL(y) != 1L) {
    abort(
      "argument", "The response must be one column, but `", name, "` has ", NCOL(y),
      ".\nFit each column by itself."
    )
  }
  finite_column(y, name)
}

glm_response <- function(frame, fitting, start = NULL) {
  family <- fitting$functions
  offset <- frame_offset(frame)
  name <- names(frame)[1L]
  y <- response_column(.subset2(frame, 1L), name, family)
  weights <- frame_weights(frame)
  given <- list(
    start = start, etastart = finite_column(.subset2(frame, "(etastart)"), "etastart"),
    mustart = finite_column(.subset2(frame, "(mustart)"), "mustart")
  )
  ones <- rep.int(1, nrow(frame))
  is_plain <- identical(fitting$distribution, "binomial") && is.null(weights) && NCOL(y) == 1L
  if (is_plain && is.factor(y)) y <- as.double(unclass(y) != 1L)
  outcomes <- if (is_plain) as.double(c(sum(y == 0), sum(y == 1)))
  if (sum(outcomes) < nrow(frame)) outcomes <- NULL
  if (!is.null(outcomes) && all(lengths(given) == 0L)) {
    # R's binomial treats each row by itself, so two rows stand for all.
    eta <- starting_eta(family, initialized(family, c(0, 1), name, c(1, 1), NULL, given)$mustart)
    return(list(
      y = y, prior = ones, offset = offset, count = length(y), outcomes = outcomes,
      start_eta = eta[y + 1]
    ))
  }
  known <- initialized(family, y, name, if (is.null(weights)) ones else weights, offset, given)
  prior <- finite_column(known$weights, "weights")
  check_weights(prior, extent_of(prior))
  list(
    y = numeric_response(known$y, name), prior = prior, offset = offset, trials = known$n,
    outcomes = outcomes, count = check_has_rows(sum(prior > 0)), start_eta = given$etastart,
    start_mean = if (is.null(given$mustart)) known$mustart else given$mustart
  )
}

response_column <- function(y, name, family) {
  is_binomial <- grepl("binomial", family$family[1L], fixed = TRUE)
  if (NCOL(y) > 1L) {
    check_finite(numbers_of_column(y, name), name, dim(y))
  } else if (is.character(y) && is_binomial) {
    abort("type", "The response `", name, "` is text.\nConvert it with factor(), failure first.")
  } else if (is.factor(y) && is_binomial) {
    if (has_missing(y)) abort_nonfinite(y, name, is.na(y)) else y
  } else {
    numeric_response(y, name)
  }
}

abort_word_response <- function(y, name) {
  if (length(unique(y)) != 2L) abort_type(y, name)
  abort(
    "type", "The response `", name, "` has two levels, and is not a number.\n",
    "Give `family = binomial`, in spline_glm() or spline_gam()."
  )
}

# The family turns the response into numbers and prior weights, and suggests means.
initialized <- function(family, y, name, weights, offset, given) {
  known <- list2env(parent = asNamespace("stats"), c(given, list(
    y = y, nobs = length(weights), weights = weights, family = family, n = NULL
  )))
  delayedAssign("offset", if (is.null(offset)) 0 * weights else offset, assign.env = known)
  tryCatch(eval(family$initialize, known), simpleError = function(condition) {
    abort(
      "argument", "The ", family$family[1L], " family refuses the response `", name, "`: ",
      conditionMessage(condition)
    )
  })
  known
}

# Single trials have a saturated likelihood of 1, which saves a million calls of dbinom().
glm_aic <- function(rows, family, deviance, are_single) {
  if (are_single && family$family == "binomial") {
    return(deviance)
  }
  family$aic(rows$y, rows$trials, rows$mean, rows$prior, deviance)
}

abort_bad_start <- function() {
  abort("infeasible", "The family cannot have the starting means.\nGive `start`.")
}

starting_eta <- function(family, mean) {
  eta <- try_quietly(as.double(family$linkfun(mean)))
  if (is_finite_double(eta)) eta else abort_bad_start()
}

as_start <- function(start, layout) {
  if (!is.null(start)) {
    start <- as_finite_points(start, "start")
    check_same_length(layout$assign, start, "the model's columns", "start")
  }
  start
}

# Given a `start`, the gaussian family does not insist on one.
stand_in_start <- function(family) if (family$functions$family[1L] == "gaussian") 0

# The response, with its `mean` as its start where the family has none that is valid.
with_sure_start <- function(response, family,
                            mean = stats::weighted.mean(response$y, response$prior)) {
  if (is.null(response$start_eta)) {
    # This family's own start, y + 0.1, has units.
    has_units <- family$functions$family[1L] == "quasipoisson" &&
      is.null(.subset2(response$frame, "(mustart)"))
    start <- if (has_units) response$y + mean / 10 else response$start_mean
    eta <- try_quietly(as.double(family$functions$linkfun(start)))
    response$start_eta <- if (is_finite_double(eta)) {
      eta
    } else {
      rep(starting_eta(family$functions, mean), length(response$y))
    }
  }
  response
}
