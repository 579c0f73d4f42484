# A glm's family, on the rows of a model: in C if it is a common one, else in R.

as_family <- function(family, caller) {
  given <- family
  if (is_string(family) && !family %in% c(NA, "", "nb")) {
    family <- get0(family, caller, mode = "function")
  }
  if (is.function(family)) family <- tryCatch(family(), error = function(condition) NULL)
  counts <- asked_negative_binomial(family)
  if (!is.null(counts)) {
    return(counts)
  }
  if (!identical(class(family), "family") || length(formals(family$variance)) > 1L) {
    check_family_word(given, family)
  }
  needed <- c("linkfun", "linkinv", "mu.eta", "variance", "dev.resids", "aic")
  if (!is.list(family) || !is.character(family$family) ||
        !all(vapply(family[needed], is.function, NA))) {
    abort_argument("family", "a family such as binomial()", given)
  }
  family
}

# Families are edited and imitated, so their functions decide, and not their names.
family_parts <- function(family) {
  parts <- family[c(
    "linkfun", "linkinv", "mu.eta", "valideta", "variance", "dev.resids", "validmu", "aic"
  )]
  c(lapply(parts, function(part) if (is.function(part)) body(part)), list(family$initialize))
}

# Those of R's own family of this name and link, if C has it too.
standard_parts <- function(name, distribution, link) {
  links <- c("identity", "log", "logit", "probit", "cloglog", "inverse", "sqrt")
  if (distribution %in% c("gaussian", "binomial", "poisson", "Gamma") && isTRUE(link %in% links)) {
    key <- paste(name, link)
    maker <- if (is.null(known_parts[[key]])) get0(name, asNamespace("stats"), inherits = FALSE)
    if (!is.null(maker)) known_parts[[key]] <- family_parts(maker(stats::make.link(link)))
    known_parts[[key]]
  }
}

known_parts <- new.env(parent = emptyenv())

# A family as a fit takes it: R's `functions`, with a `distribution` and a `link` if C has them.
fitting_family <- function(family) {
  theta <- family[["theta"]]
  if (is.double(theta) && identical(family$initialize, negative_binomial(1)$initialize)) {
    return(counting_family(if (is.na(theta)) 1 else theta, family$link, is.na(theta)))
  }
  distribution <- sub("^quasi", "", family$family[1L])
  standard <- standard_parts(family$family[1L], distribution, family$link)
  is_common <- !is.null(standard) && identical(family_parts(family), standard)
  c(list(functions = family), if (is_common) list(distribution = distribution, link = family$link))
}

least_squares <- list(distribution = "gaussian", link = "identity")

is_least_squares <- function(family) identical(family[names(least_squares)], least_squares)

# Are the working weights the prior ones, at any mean?
keeps_weights <- function(family) {
  is_least_squares(family) || identical(c(family$distribution, family$link), c("Gamma", "log"))
}

# NULL if the family's dispersion has to be estimated.
known_dispersion <- function(family) {
  if (is_number(family[["dispersion"]])) {
    family[["dispersion"]]
  } else if (family$family[1L] %in% c("binomial", "poisson")) {
    1
  }
}

working_in_r <- function(family, y, prior, eta) {
  mean <- family$linkinv(eta)
  slope <- family$mu.eta(eta)
  is_valid <- function(check, values) is.null(check) || isTRUE(check(values))
  is_used <- prior > 0 & slope != 0
  list(
    mean = mean, weight = ifelse(is_used, prior * slope^2 / family$variance(mean), 0),
    residual = (y - mean) / slope, deviance = sum(family$dev.resids(y, mean, prior)),
    is_invalid = !is_valid(family$valideta, eta) || !is_valid(family$validmu, mean)
  )
}

# A block at a time keeps R's temporaries small. A family that holds a value for each row,
# such as an exposure, gives itself away by the length of its result, and takes them whole.
working_by_blocks <- function(rows, family, eta, block = 65536L) {
  n <- length(eta)
  takes_blocks <- n > block && isTRUE(try_quietly({
    mean <- family$linkinv(eta[1L])
    all(lengths(list(
      mean, family$mu.eta(eta[1L]), family$variance(mean), family$dev.resids(rows$y[1L], mean, 1)
    )) == 1L)
  }))
  if (!takes_blocks) {
    return(working_in_r(family, rows$y, rows$prior, eta))
  }
  whole <- list(
    mean = numeric(n), weight = numeric(n), residual = numeric(n), deviance = 0, is_invalid = FALSE
  )
  for (from in seq(1, n, by = block)) {
    at <- from:min(from + block - 1, n)
    part <- working_in_r(family, rows$y[at], rows$prior[at], eta[at])
    whole$mean[at] <- part$mean
    whole$weight[at] <- part$weight
    whole$residual[at] <- part$residual
    whole$deviance <- whole$deviance + part$deviance
    whole$is_invalid <- whole$is_invalid || part$is_invalid
  }
  whole
}

# At least the `wanted` of the means, working weights and working residuals at `eta`, for `rows`
# that have a `y` and `prior` weights.
working_values <- function(rows, family, eta, wanted) {
  if (is.null(family$distribution)) {
    return(working_by_blocks(rows, family$functions, eta))
  }
  flags <- as.integer(c("mean", "weight", "residual") %in% wanted)
  .Call(ffi_model_working, c(family, rows[c("y", "prior")]), eta, flags)
}
