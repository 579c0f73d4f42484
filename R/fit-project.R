# The quadratic programme of a constrained fit.
#
# With coef = free + R^-1 u, the penalised sum of squares grows by |u|^2. So the
# task is the shortest u that meets the conditions, whatever R's condition.

abort_infeasible <- function() {
  abort(
    "infeasible", "No spline on these knots meets all of `shape` and ",
    "`constraints`.\nLook for two that contradict each other, or add knots."
  )
}

project_solution <- function(triangle, free, conditions) {
  normals <- backsolve(triangle, t(conditions$normals), transpose = TRUE)
  lengths <- sqrt(colSums(normals^2))
  if (!all(is.finite(lengths))) abort_overflow()
  # A derivative above the degree is 0, so its condition is simply true or false.
  void <- lengths == 0
  broken <- conditions$bounds > 0 | (conditions$equal & conditions$bounds < 0)
  if (any(void & broken)) abort_infeasible()
  lengths[void] <- 1
  normals <- normals / rep(lengths, each = nrow(normals))
  gaps <- as.vector(conditions$bounds - conditions$normals %*% free) / lengths
  # The size of the terms of each gap, on which its rounding error depends.
  sizes <- (abs(conditions$bounds) + rowSums(abs(conditions$normals)) * max(abs(free))) /
    lengths
  if (!all(is.finite(sizes))) abort_overflow()

  equal <- conditions$equal & !void
  space <- equality_space(normals[, equal, drop = FALSE], gaps[equal], sizes[equal])
  u <- space$start
  active <- equal
  bounded <- !conditions$equal & !void
  if (any(bounded)) {
    normals_in <- normals[, bounded, drop = FALSE]
    step <- shortest_step(
      if (any(equal)) crossprod(space$free, normals_in) else normals_in,
      gaps[bounded] - as.vector(crossprod(normals_in, u)),
      sizes[bounded] + sqrt(sum(u^2))
    )
    u <- u + as.vector(space$free %*% step$solution)
    active[which(bounded)[step$active]] <- TRUE
  }
  held <- qr(normals[, active, drop = FALSE], tol = 1e-10)
  list(
    coef = free + backsolve(triangle, u), active = active,
    pinned = backsolve(triangle, qr.Q(held)[, seq_len(held$rank), drop = FALSE])
  )
}

# The shortest solution of the equalities, and the directions they leave free.
# Solving them here lets them be redundant, which quadprog does not.
equality_space <- function(normals, gaps, sizes) {
  size <- nrow(normals)
  if (ncol(normals) == 0L) {
    return(list(start = numeric(size), free = diag(size)))
  }
  parts <- svd(normals, nu = size)
  used <- seq_len(sum(parts$d > 1e-11 * parts$d[1L]))
  along <- crossprod(parts$v[, used, drop = FALSE], gaps) / parts$d[used]
  start <- as.vector(parts$u[, used, drop = FALSE] %*% along)
  if (any(abs(crossprod(normals, start) - gaps) > 1e-9 * max(sizes))) {
    abort_infeasible()
  }
  list(start = start, free = parts$u[, -used, drop = FALSE])
}

# The shortest v with t(normals) v >= gaps. Shapes meet in degenerate corners,
# where rounding makes quadprog cycle or give up, so each bound gets its own
# slack at the level of rounding, and more only if that was not enough.
shortest_step <- function(normals, gaps, sizes) {
  need_package("quadprog", "`shape` and inequality constraints")
  size <- nrow(normals)
  movable <- which(colSums(normals^2) > 1e-20)
  stuck <- setdiff(seq_along(gaps), movable)
  if (any(gaps[stuck] > 1e-9 * sizes[stuck])) abort_infeasible()
  if (all(gaps[movable] <= 0)) {
    return(list(solution = numeric(size), active = integer()))
  }
  scale <- 16 * sqrt(size) * max(gaps[movable])
  jitter <- 1 + (seq_along(movable) * sqrt(2)) %% 1
  for (slack in c(1e-15, 1e-14, 1e-13)) {
    bounds <- (gaps[movable] - slack * jitter * sizes[movable]) / scale
    result <- tryCatch(
      quadprog::solve.QP(
        diag(size), numeric(size), normals[, movable, drop = FALSE], bounds,
        factorized = TRUE
      ),
      error = function(condition) NULL
    )
    if (!is.null(result)) {
      return(list(solution = scale * result$solution, active = movable[result$iact]))
    }
  }
  abort_infeasible()
}
