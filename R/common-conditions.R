# The package's conditions, and the words in which they show values.

# The call by which the user entered the package. It follows callers, not the
# stack, so an error in a lazily evaluated argument names that argument's call.
user_call <- function() {
  package <- topenv(environment(user_call))
  is_of <- function(frame, namespace) {
    home <- environment(sys.function(frame))
    !is.null(home) && identical(topenv(home), namespace)
  }
  parents <- sys.parents()
  frame <- sys.nframe() - 1L
  repeat {
    frame <- frame - 1L
    if (frame < 1L || is_of(frame, package)) break
  }
  entry <- NULL
  while (frame >= 1L) {
    if (is_of(frame, package)) {
      entry <- sys.call(frame)
    } else if (!is_of(frame, .BaseNamespaceEnv)) {
      break
    }
    # A function that C called has no caller, but the .Call is in the frame below.
    frame <- if (parents[frame] < frame) parents[frame] else frame - 1L
  }
  # R names the method, but the user typed the generic.
  if (is.name(entry[[1L]])) entry[[1L]] <- as.name(sub("[.](default|formula)$", "", entry[[1L]]))
  entry
}

abort <- function(cause, ...) {
  message <- paste0(...)
  call <- user_call()
  classes <- c(paste0("bsplinec_error_", cause), "bsplinec_error")
  stop(errorCondition(message, class = classes, call = call))
}

warn <- function(...) {
  message <- paste0(...)
  call <- user_call()
  warning(warningCondition(message, class = "bsplinec_warning", call = call))
}

inform <- function(...) {
  condition <- simpleMessage(paste0(..., "\n"), user_call())
  message(structure(condition, class = c("bsplinec_message", class(condition))))
}

abort_overflow <- function() {
  abort(
    "limit", "A result is beyond the range of doubles: the knots are too ",
    "close together, a point is too far outside them, or the values are too ",
    "large.\nRescale the data."
  )
}

# The core reports a failure as a string in place of its result.
unless_overflow <- function(result) {
  if (is.character(result)) abort_overflow()
  result
}

need_package <- function(package, purpose) {
  if (!requireNamespace(package, quietly = TRUE)) {
    abort(
      "argument", "The ", package, " package is needed for ", purpose,
      ".\nRun install.packages(\"", package, "\")."
    )
  }
}

# A number with enough digits to tell it from its neighbours.
show_number <- function(x, axis = NULL) {
  if (!is.null(axis) && all(is.finite(x) & abs(x) < 1e11)) {
    return(format(on_axis(x, axis), trim = TRUE))
  }
  vapply(x, function(value) {
    texts <- vapply(15:17, function(n) format(value, digits = n, decimal.mark = "."), "")
    texts[if (is.finite(value)) match(value, as.numeric(texts), 3L) else 1L]
  }, character(1L), USE.NAMES = FALSE)
}

show_count <- function(n) format(n, scientific = any(n > 1e15), trim = TRUE)

show_range <- function(ends, axis = NULL) {
  paste0("[", paste(show_number(ends, axis), collapse = ", "), "]")
}

# Such as "x[7]", or "z[2, 3]" for a matrix.
show_element <- function(name, position, dim = NULL) {
  index <- if (length(dim) > 1L) arrayInd(position, dim) else position
  paste0(name, "[", paste(show_count(c(index)), collapse = ", "), "]")
}

show_value <- function(x) {
  if (is.null(x)) {
    "NULL"
  } else if (is.atomic(x) && !is.object(x) && length(x) == 1L) {
    if (is.character(x)) encodeString(x, quote = "\"") else format(x)
  } else if (is.matrix(x) && !is.object(x)) {
    paste("a", nrow(x), "by", ncol(x), "matrix")
  } else {
    paste0("of class ", class(x)[1L], " and length ", show_count(length(x)))
  }
}

# R's failures to allocate have no class, so they are known by their words.
within_memory <- function(code) {
  withCallingHandlers(code, simpleError = function(condition) {
    failures <- gettext(domain = "R", c(
      "cannot allocate vector of size %0.1f Gb", "cannot allocate memory block of size %0.1f Gb",
      "vector memory exhausted (limit reached?)", "vector memory limit of %0.1f %s reached"
    ))
    openings <- sub("%.*", "", failures)
    if (any(nzchar(openings) & startsWith(conditionMessage(condition), openings))) {
      abort(
        "limit", "The result needs more memory than R can get.\n",
        "Use fewer points at a time, or fewer coefficients."
      )
    }
  })
}

# The value of the user's code, run once more, or its error. It says nothing, and leaves the random
# numbers as they were.
attempt <- function(code) {
  home <- globalenv()
  seed <- home[[".Random.seed"]]
  if (!is.null(seed)) on.exit(home[[".Random.seed"]] <- seed)
  tryCatch(suppressMessages(suppressWarnings(code)), error = identity)
}

# The same, with NULL for an error whose cause does not matter.
try_quietly <- function(code) {
  value <- attempt(code)
  if (!inherits(value, "error")) value
}

as_whole_df <- function(df) {
  if (!is_number(df)) abort_argument("df", "one finite number", df)
  if (df != ceiling(df)) warn("'df' is not a whole number; have used ", ceiling(df))
  as.double(ceiling(df))
}

warn_df_too_small <- function(least) warn("'df' was too small; have used ", least)
