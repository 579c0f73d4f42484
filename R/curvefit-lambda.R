# The choice of a penalty's weight.

#' @section Choosing the penalty:
#' `lambda = "gcv"` minimises the generalised cross-validation score. `"reml"` maximises
#' the restricted likelihood, as `mgcv::gam(method = "REML")` does on the same basis; it
#' is less apt to follow noise. `edf` finds the `lambda` that gives so many effective
#' coefficients, as `df` does in [smooth.spline()]. A very large `lambda` gives the
#' least-squares line.
#'
#' With neither `df` nor `knots`, a penalised fit gets up to 50 coefficients, and a fixed
#' `lambda` warns if more would change it. `"gcv"` and `"reml"` also try 100, 200, 400
#' and, while they help, more, and take those that cross-validate clearly better. `edf`
#' gets up to 100, or four times itself.
#' @name spline_fit
#' @rdname spline_fit
#' @order 7
NULL

# A number, or a goal: a list of the `criterion` that chooses one, and any `edf`.
as_lambda <- function(lambda, edf, degree) {
  if (is_number(lambda) && lambda >= 0) {
    lambda <- as.double(lambda)
  } else if (identical(lambda, "gcv") || identical(lambda, "reml")) {
    lambda <- list(criterion = lambda)
  } else {
    abort_argument("lambda", "\"gcv\", \"reml\" or one number, 0 or more", lambda)
  }
  if (!is.null(edf)) {
    if (!identical(lambda, 0)) abort("argument", "Give `lambda` or `edf`, not both.")
    lambda <- list(criterion = "edf", edf = as_number(edf, "edf", 1))
  }
  if (degree < 2L && !identical(lambda, 0)) {
    abort_argument("degree", "2 or more for a penalty", degree, "degree")
  }
  lambda
}

# The best lambda within `limits`, and its score.
search_lambda <- function(problem, penalty, goal, limits, refine) {
  chunk <- problem$chunk
  if (problem$size == 1L || chunk$n == 0) {
    return(c(1, Inf))
  }
  domain <- spline_domain(chunk$knots, chunk$degree)
  if (goal$criterion == "edf") goal$edf <- min(goal$edf, problem$size)
  goal <- c(goal, list(
    count = as.double(chunk$n), length = domain[2L] - domain[1L],
    nullity = if (goal$criterion == "reml") penalty_nullity(problem)
  ))
  unless_overflow(.Call(
    ffi_penalised_search, problem$factor, penalty, goal, limits, as.integer(refine)
  ))
}

# How many curves have no roughness: a line, with the corners and jumps that repeated knots
# allow. Closing a cycle takes two away, but leaves a constant.
penalty_nullity <- function(problem) {
  degree <- problem$chunk$degree
  interior <- select_knots(problem$chunk$knots, degree, "interior")
  breaks <- sum(diff(interior, lag = degree - 1L) == 0)
  if (problem$periodic) max(breaks, 1) else breaks + 2
}

gcv_of <- function(rss, n, edf) if (n - edf > 0.01) rss / (n - edf) * (n / (n - edf)) else Inf

check_edf_reached <- function(problem, solution) {
  wanted <- solution$goal$edf
  if (is.null(wanted) || abs(solution$edf - wanted) <= 1e-4 * wanted) {
    return(invisible())
  }
  if (wanted < solution$edf) {
    least <- paste0("at least ", penalty_nullity(problem), ", which the stiffest fit has")
    abort_argument("edf", least, wanted)
  }
  reached <- signif(solution$edf, 4L)
  abort(
    "argument", "`edf` is ", show_number(wanted), ", but ",
    if (reached < problem$size) "the distinct `x` on ", "these knots allow at most ", reached,
    ".\nUse a smaller `edf`", if (reached >= problem$size) ", or a larger `df`", "."
  )
}
