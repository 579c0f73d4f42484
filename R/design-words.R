# Terms and families of other packages, in the formula of a whole model.

# Refuses, by name, a term that would be fitted as something else.
check_term_words <- function(terms, data) {
  env <- environment(terms)
  for (variable in as.list(attr(terms, "variables"))[-1L]) {
    if (!is.call(variable)) next
    if (is_call_to(variable, c("|", "||")) && !is_logical_or(variable, data, env)) {
      abort_bar(variable, terms)
    }
    word <- term_word(variable[[1L]], env)
    if (!is.na(word)) {
      abort(
        "argument", "`", deparse1(variable), "` is a term of ", sub("::.*", "", word), ".\n",
        term_words[[word]]
      )
    }
  }
}

term_word_names <- sub(".*::", "", names(term_words))

# A function of the user's own may have such a name.
term_word <- function(head, env) {
  if (is.call(head)) {
    return(names(term_words)[match(deparse1(head), names(term_words))])
  }
  places <- which(term_word_names == as.character(head))
  called <- if (length(places) > 0L) get0(as.character(head), env, mode = "function")
  if (!is.null(called)) {
    home <- paste0(environmentName(environment(called)), "::")
    places <- places[startsWith(names(term_words)[places], home)]
  }
  names(term_words)[places[1L]]
}

is_logical_or <- function(bar, data, env) {
  is_flag <- function(side) {
    values <- try_quietly(suppressWarnings(eval(side, data, env)))
    (is.logical(values) || is.numeric(values)) && is.null(dim(values)) &&
      all(values %in% c(0, 1, NA))
  }
  !is.numeric(bar[[2L]]) && is_flag(bar[[2L]]) && is_flag(bar[[3L]])
}

random_advice <- "spline_gam() fits it to rows, as a term of its own, in brackets."

abort_bar <- function(bar, terms) {
  if (identical(bar, terms[[3L]])) {
    abort(
      "argument",
      "The `|` in the formula means fixed effects to fixest, and instruments to ivreg.\n",
      "For fixed effects, write + factor(", all.vars(bar[[3L]])[1L], ")."
    )
  }
  abort("argument", "`(", deparse1(bar), ")` is a random effect.\n", random_advice)
}

# mgcv's `k` counts the constant, and `df` does not. One number for `k` cannot mean knots in a model
# that chooses its own.
with_df_for_k <- function(code, env) {
  if (!is.call(code)) {
    return(code)
  }
  if (!"k" %in% names(code) || is.null(called_family(called_function(code, env)))) {
    for (i in seq_along(code)[-1L]) {
      if (is.call(code[[i]])) code[[i]] <- with_df_for_k(code[[i]], env)
    }
    return(code)
  }
  size <- tryCatch(eval(code$k, env), error = function(condition) NULL)
  if (is_count(size) && size >= 3 && !"df" %in% names(code)) {
    code$k <- size - 1
    names(code)[names(code) == "k"] <- "df"
  }
  code
}

check_family_word <- function(given, family) {
  if (is.data.frame(given)) {
    abort(
      "argument",
      "The second argument is the `family`, but it is a data frame.\nWrite `data = ` before it."
    )
  }
  name <- if (is.list(family)) family$family else given
  word <- if (is.character(name)) tolower(sub("[ (._].*", "", name[1L]))
  # glmmTMB's variances take the parameter as a second argument.
  is_fitted_elsewhere <- inherits(family, c("extended.family", "general.family")) ||
    isTRUE(word %in% names(family_words)) &&
      (!is.list(family) || length(formals(family$variance)) > 1L)
  if (is_fitted_elsewhere) {
    advice <- family_words[if (word %in% names(family_words)) word else "tw"]
    abort(
      "argument", "The family \"", name[1L],
      "\" has a parameter of its own to estimate, which this cannot do.\n", advice
    )
  }
}
