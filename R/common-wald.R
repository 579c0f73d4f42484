# Wald's statistic c' V^-1 c, for estimates c with the covariance V = root' root.

# It is the sum of the squares of these.
wald_scores <- function(root, estimates) {
  if (length(estimates) > 0L) {
    backsolve(qr.R(qr.default(root, tol = 0)), estimates, transpose = TRUE)
  }
}

# The same where V may be singular: the `scores` along the `directions` in which the root's rows
# give a standard deviation of more than `least`.
wald_directions <- function(root, estimates, least) {
  parts <- svd(root)
  kept <- which(parts$d > least)
  list(
    directions = parts$u[, kept, drop = FALSE],
    scores = as.vector(estimates %*% parts$v[, kept, drop = FALSE]) / parts$d[kept]
  )
}

# A test is F where the scale was estimated on some `residual_df`, and otherwise chi-squared.
wald_table <- function(wald, df, residual_df) {
  tested <- replace(df, df == 0, NA)
  data.frame(
    df = df, statistic = wald / if (residual_df < Inf) tested else 0 * tested + 1,
    p.value = stats::pf(wald / tested, tested, residual_df, lower.tail = FALSE)
  )
}

coefficient_tests <- function(estimate, error, df) {
  table <- cbind(estimate, error, estimate / error, 2 * stats::pt(-abs(estimate / error), df))
  tested <- sprintf(c("%s value", "Pr(>|%s|)"), if (df < Inf) "t" else "z")
  with_column_names(table, c("Estimate", "Std. Error", tested))
}

# A log lambda has the variance 2 / H, for the bend H of -2 log likelihood. Where that is too flat
# to say, H is taken as 0.2, or as the `edf` that the penalty leaves if that is less. So the first
# bend of a term that came out straight keeps about the variance that it would have with no penalty.
least_lambda_bend <- function(edf) clamped_to(edf, c(1e-12, 0.2))
