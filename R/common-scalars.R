# Checks of scalar arguments, and the package's limits.

max_degree <- 100L
max_basis_size <- 1e7
max_rows <- .Machine$integer.max

abort_argument <- function(name, wanted, value, cause = "argument") {
  abort(
    cause, "`", name, "` must be ", wanted, ", but it is ", show_value(value),
    "."
  )
}

is_number <- function(x) is.numeric(x) && length(x) == 1L && is.finite(x)

is_count <- function(x) is_number(x) && x >= 0 && x == trunc(x)

as_flag <- function(x, name) {
  if (length(x) == 1L && (is.logical(x) || is.numeric(x)) && !is.na(x)) {
    if (x == 1) {
      return(TRUE)
    }
    if (x == 0) {
      return(FALSE)
    }
  }
  abort_argument(name, "TRUE or FALSE", x)
}

as_number <- function(x, name, least = -Inf) {
  if (!is_number(x) || x < least) {
    bound <- if (least > -Inf) paste0(", ", least, " or more")
    abort_argument(name, paste0("one finite number", bound), x)
  }
  as.double(x)
}

# Orders of derivative. All beyond the highest degree give zeros alike.
as_orders <- function(x, name) {
  if (!is.numeric(x) || length(x) == 0L) {
    abort_argument(name, "whole numbers, 0 or more", x)
  }
  if (length(x) > max_rows) abort_argument(name, "at most 2^31 - 1 values", x, "limit")
  valid <- is.finite(x) & x >= 0 & x == trunc(x)
  if (!all(valid)) {
    abort_argument(name, "whole numbers, 0 or more", x[!valid][1L])
  }
  if (any(x > 1e6)) x[x > 1e6] <- 1e6
  as.integer(x)
}

as_order <- function(x, name) {
  if (!is_count(x)) abort_argument(name, "one whole number, 0 or more", x)
  as.integer(min(x, 1e6))
}

as_degree <- function(degree) {
  if (!is_count(degree)) {
    abort_argument("degree", "one whole number, 0 or more", degree, "degree")
  }
  if (degree > max_degree) {
    abort_argument("degree", paste("at most", max_degree), degree, "limit")
  }
  as.integer(degree)
}

# Like match.arg(), but quicker and with a classed error.
as_choice <- function(x, choices, name) {
  if (identical(x, choices)) {
    return(choices[1L])
  }
  found <- if (is.character(x) && length(x) == 1L) pmatch(x, choices) else NA
  if (is.na(found)) {
    listed <- paste0("\"", choices, "\"", collapse = ", ")
    abort_argument(name, paste("one of", listed), x)
  }
  choices[found]
}

check_basis_size <- function(size) {
  if (size > max_basis_size) {
    abort(
      "limit", "A spline can have at most 10 million basis functions, but ",
      "this one would have ", show_count(size), "."
    )
  }
}

check_same_length <- function(a, b, a_name, b_name) {
  if (NROW(a) != NROW(b)) {
    is_transposed <- is.matrix(b) && ncol(b) == NROW(a)
    abort(
      "argument", "`", b_name, "` must have one ", if (NCOL(b) > 1L) "row" else "value",
      " for each of the ", show_count(NROW(a)), " in `", a_name, "`, but it has ",
      show_count(NROW(b)), ".", if (is_transposed) "\nTranspose it with t()."
    )
  }
}

# Two vectors of one length, from two of one length or of length 1.
recycle_pair <- function(a, b, a_name, b_name) {
  if (length(a) == 1L) a <- rep_len(a, length(b))
  if (length(b) == 1L) b <- rep_len(b, length(a))
  check_same_length(a, b, a_name, b_name)
  list(a, b)
}
