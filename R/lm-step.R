# drop1() and add1(), on which step() runs.

#' @rdname anova.spline_lm
#' @importFrom stats drop1
#' @export
drop1.spline_lm <- function(object, scope, scale = 0, test = "none", k = 2, ..., all.cols = TRUE) {
  heed_dots(...)
  if (!as_flag(all.cols, "all.cols")) {
    return(drop1(as_plain_model(check_model_has_rows(object)), scope, scale, FALSE, test, k))
  }
  labels <- term_labels(check_model(object))
  settings <- step_settings(object, scale, test, k)
  scope <- dropped_scope(object, scope)
  check_can_refit(object)
  dropped <- match(scope, labels)
  problem <- if (is_glm(object)) glm_problem(object)
  refit <- if (!is_glm(object)) linear_refitter(object, fitted_design(object), object$frame)
  fits <- lapply(dropped, function(term) {
    columns <- which(object$assign != term)
    if (!is_glm(object)) {
      return(refit(columns))
    }
    fit <- glm_submodel(problem, columns)
    score <- if (settings$test == "Rao") score_statistic(problem, working_of(problem, fit))
    list(rank = fit$rank, deviance = fit$deviance, score = score)
  })
  fits <- c(list(object[c("rank", "deviance")]), fits)
  single_term_table(object, fits, scope, row_count(object), settings, is_adding = FALSE)
}

#' @rdname anova.spline_lm
#' @importFrom stats add1
#' @export
add1.spline_lm <- function(object, scope, scale = 0, test = "none", k = 2, ...) {
  heed_dots(...)
  check_model_has_rows(object, "Fit it with the term, and compare the fits by anova().")
  settings <- step_settings(object, scale, test, k)
  check_given(missing(scope), "scope")
  if (!is.character(scope)) {
    upper <- updated_formula(object, scope)
    scope <- in_formula(stats::add.scope(object, upper))
  }
  if (length(scope) == 0L) abort("argument", "`scope` has no term to add.")
  frame <- widened_frame(object, scope)
  layout <- model_layout(frame, object$contrasts)
  held <- c("", interaction_keys(attr(attr(frame, "terms"), "term.labels")))[layout$assign + 1L]
  columns <- lapply(c("", scope), function(added) {
    which(held %in% c("", interaction_keys(c(fresh_labels(object), added))))
  })
  fits <- if (is_glm(object)) {
    added_glm_fits(glm_problem(object, frame, layout), columns, settings$test == "Rao")
  } else {
    design <- model_design(layout, frame)
    tolerance <- aliasing_tolerance(object)
    full <- fit_to_frame(design, frame, tolerance)
    lapply(columns, linear_refitter(c(full$estimate, full["deviance"]), design, frame, tolerance))
  }
  single_term_table(object, fits, scope, nrow(frame), settings, is_adding = TRUE)
}

step_settings <- function(model, scale, test, k) {
  list(
    scale = if (is.null(scale)) 0 else as_number(scale, "scale", 0),
    test = as_model_test(test, model), k = as_number(k, "k", 0)
  )
}

# The labels of the terms that drop1() is to try.
dropped_scope <- function(model, scope) {
  labels <- term_labels(model)
  if (missing(scope)) {
    scope <- stats::drop.scope(model)
  } else if (!is.character(scope)) {
    scope <- attr(terms(updated_formula(model, scope)), "term.labels")
    is_own <- scope %in% fresh_labels(model)
    scope[is_own] <- labels[match(scope[is_own], fresh_labels(model))]
  }
  labels[chosen_positions(scope, labels, "scope", "terms")]
}

updated_formula <- function(model, scope) {
  if (!inherits(scope, "formula")) abort_argument("scope", "a formula or term labels", scope)
  in_formula(stats::update.formula(formula(model), scope))
}

# The model's terms as they deparse now, which is how those of any new formula do.
fresh_labels <- function(model) attr(terms(formula(model$terms)), "term.labels")

# The model's frame with more terms, from the data that its call names.
widened_frame <- function(model, added) {
  formula <- updated_formula(model, in_formula(stats::reformulate(c(".", added))))
  home <- environment(formula)
  given <- function(name) in_formula(eval(model$call[[name]], home))
  action <- given("na.action")
  if (is.null(action)) action <- getOption("na.action", "na.fail")
  frame <- call_frame(model$call, formula, given("data"), action, home)
  if (check_has_rows(nrow(frame)) < row_count(model)) {
    warn("using the ", nrow(frame), "/", row_count(model), " rows from a combined fit")
  }
  frame
}

added_glm_fits <- function(problem, columns, with_scores) {
  base <- glm_submodel(problem, columns[[1L]])
  working <- if (with_scores) working_of(problem, base)
  c(list(base[c("rank", "deviance")]), lapply(columns[-1L], function(own) {
    score <- if (with_scores) score_statistic(problem, working, own)
    c(glm_submodel(problem, own)[c("rank", "deviance")], score = score)
  }))
}

# `fits` has the model itself, and then one for each term in `scope`.
single_term_table <- function(model, fits, scope, n, settings, is_adding) {
  field <- function(name) vapply(fits, function(fit) as.double(c(fit[[name]], NA)[1L]), 0)
  change <- function(x) c(NA, if (is_adding) x[1L] - x[-1L] else x[-1L] - x[1L])
  rank <- field("rank")
  lines <- list(
    rank = rank, deviance = field("deviance"), score = field("score"), df = change(-rank),
    change = change, n = n
  )
  columns <- if (is_glm(model)) glm_term_columns else linear_term_columns
  table <- columns(model, lines, settings)
  if (settings$test == "F") table <- c(table, f_test_columns(model, lines, is_adding))
  as_anova(data.frame(table, row.names = c("<none>", scope), check.names = FALSE), c(
    paste("Single term", if (is_adding) "additions" else "deletions"), "\nModel:",
    deparse(formula(model)),
    if (settings$scale > 0) paste("\nscale: ", format(settings$scale), "\n")
  ))
}

chi_squared_tail <- function(statistic, df) {
  stats::pchisq(statistic, replace(df, df <= 0, NA), lower.tail = FALSE)
}

linear_term_columns <- function(model, lines, settings) {
  if (leaves_only_noise(model)) {
    warn("attempting model selection on an essentially perfect fit is nonsense")
  }
  criterion <- function(k) {
    least_squares_criterion(lines$deviance, lines$n, lines$rank, settings$scale, k)
  }
  table <- list(Df = lines$df, `Sum of Sq` = lines$change(lines$deviance), RSS = lines$deviance)
  table[[if (settings$scale > 0) "Cp" else "AIC"]] <- criterion(settings$k)
  if (settings$test == "Chisq") {
    table[["Pr(>Chi)"]] <- chi_squared_tail(lines$change(criterion(0)), lines$df)
  }
  table
}

glm_term_columns <- function(model, lines, settings) {
  dispersion <- if (settings$scale > 0) settings$scale else model_dispersion(model)
  misfit <- if (model$family$family == "gaussian") {
    least_squares_criterion(lines$deviance, lines$n, 0, settings$scale, 0)
  } else {
    lines$deviance / dispersion
  }
  aic <- misfit + settings$k * lines$rank
  aic <- aic - aic[1L] + extractAIC(model, k = settings$k)[2L]
  table <- list(Df = lines$df, Deviance = lines$deviance)
  if (!all(is.na(aic))) table$AIC <- aic
  if (settings$test %in% c("Chisq", "Rao")) {
    is_score <- settings$test == "Rao"
    statistic <- pmax(if (is_score) lines$score / dispersion else lines$change(misfit), 0)
    names <- if (is_score) c("Rao score", "scaled Rao sc.") else c("LRT", "scaled dev.")
    table[[names[1L + !identical(dispersion, 1)]]] <- statistic
    table[["Pr(>Chi)"]] <- chi_squared_tail(statistic, lines$df)
  }
  table
}

f_test_columns <- function(model, lines, is_adding) {
  if (is_glm(model) && model$family$family %in% c("binomial", "poisson")) {
    warn("F test assumes 'quasi", model$family$family, "' family")
  }
  df <- replace(lines$df, lines$df <= 0, NA)
  spare <- model$df.residual - if (is_adding) df else 0
  larger <- if (is_adding) lines$deviance else lines$deviance[1L]
  statistic <- pmax(lines$change(lines$deviance), 0) / df / (larger / spare)
  list(`F value` = statistic, `Pr(>F)` = stats::pf(statistic, df, spare, lower.tail = FALSE))
}

as_model_test <- function(test, model) {
  if (is.null(test) || isFALSE(test)) test <- "none"
  test <- as_choice(test, c("none", "F", "Chisq", "LRT", if (is_glm(model)) "Rao"), "test")
  if (test == "LRT") "Chisq" else test
}

as_anova <- function(table, heading) {
  structure(table, heading = heading, class = c("anova", "data.frame"))
}

# Is what a linear model leaves too small to measure its terms against?
leaves_only_noise <- function(model) {
  squares <- if (is.null(model$offset)) {
    explained_squares(model)
  } else {
    squares_of(model$fitted.values, model$weights, FALSE)
  }
  model$deviance < least_residual_share * squares
}

least_residual_share <- 1e-10
