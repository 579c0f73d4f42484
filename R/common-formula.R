# How the fitters and interpolators of curves and surfaces read a formula.

in_formula <- function(code, lead = "The variables of the formula could not be evaluated: ") {
  tryCatch(code, simpleError = function(condition) {
    abort("argument", lead, conditionMessage(condition))
  })
}

formula_frame <- function(call, formula, caller) {
  if (!inherits(formula, "formula")) formula <- in_formula(stats::as.formula(formula, caller))
  wanted <- c("formula", "data", "weights", "subset", "na.action")
  framing <- call[c(1L, match(wanted, names(call), 0L))]
  framing[[1L]] <- quote(stats::model.frame)
  framing$formula <- formula
  # The default method applies R's own actions much more quickly.
  option <- getOption("na.action", "na.omit")
  is_usual <- is.character(option) && option[1L] %in% c("na.omit", "na.exclude", "na.fail")
  if (is_usual && !"na.action" %in% names(call)) framing$na.action <- quote(stats::na.pass)
  in_formula(eval(framing, caller))
}
