# One part, as a process reads it: its data, the values of the model's variables, and its frame.
#
# A `plan` has:
#   codes, env     the variables, with a spline's points in its place, and then the frame's extras
#   subset, fails  the code of the subset, and whether an incomplete row is an error
#   weights, keys  which codes are the weights, and which make up each random factor
#   splines        for each spline: the `place` of its points, and whether it `is_automatic`
# After the first reading it gains:
#   template       no rows of the data, with the types and levels of all the parts bound together
#   skeleton       no rows of the frame, with its `levels`
#   witness        see parts-checks.R
#   kind, start    which response the fit takes, and the start that it was given

# The columns of a part that the model uses, or NULL if it has no rows.
part_data <- function(store, item) {
  if (!is.null(store$kept[[item$key]])) {
    return(store$kept[[item$key]]$data)
  }
  whole <- read_part(store, item)
  plan <- store$plan
  used <- intersect(unlist(lapply(c(plan$codes, plan$subset), all.vars)), names(whole))
  data <- if (NROW(whole) > 0L) {
    as_plain_frame(as.list(whole)[sort(used, method = "radix")], nrow(whole))
  }
  known <- item$found[1:3]
  if (!is.null(known) && any(abs(fingerprint(data) - known) > 1e-12 * known)) {
    stop("it has changed since it was first read.")
  }
  if (store$keep) {
    if (is.null(store$kept)) store$kept <- new.env(parent = emptyenv())
    store$kept[[item$key]] <- list(data = data)
  }
  data
}

read_part <- function(store, item) {
  whole <- tryCatch(store$read(item$part), error = function(condition) {
    stop("it could not be read: ", conditionMessage(condition))
  })
  if (is.null(whole) || is.data.frame(whole)) {
    whole
  } else if (is.list(whole) || is.object(whole) || is.matrix(whole)) {
    as.data.frame(whole)
  } else {
    stop("`read` gave ", show_value(whole), ", and not a data frame.")
  }
}

part_names <- function(store, item) {
  whole <- read_part(store, item)
  if (NROW(whole) > 0L) names(whole)
}

as_plain_frame <- function(columns, n) {
  structure(columns, class = "data.frame", row.names = c(NA_integer_, -n))
}

# The rows, and two sums that almost any change would move. A query may return its rows in any
# order.
fingerprint <- function(data) {
  weights <- irregular_weights(length(data))
  mixture <- 0
  for (j in seq_along(data)) {
    x <- data[[j]]
    if (is.character(x)) x <- match(x, sort(unique(x), method = "radix")) + nchar(x, "bytes")
    x <- as.double(if (is.matrix(x)) rowSums(x) else unclass(x))
    x[!is.finite(x)] <- 0.3
    mixture <- mixture + x * (weights[j] / 2^ceiling(log2(max(abs(range(x)), 1e-300))))
  }
  c(NROW(data), sum(mixture + 2 * length(data)), sum(mixture^2))
}

is_blank <- function(x) is.atomic(x) && length(x) > 0L && is.na(x[1L]) && all(is.na(x))

# The data with the types and levels of the `template`.
as_template <- function(data, template) {
  for (name in names(data)) {
    x <- data[[name]]
    model <- template[[name]]
    if (is_blank(x)) {
      data[[name]] <- take_rows(model, rep(NA_integer_, nrow(data)))
    } else if (is.factor(model) && !identical(levels(x), levels(model))) {
      codes <- level_codes_in(x, levels(model))
      data[[name]] <- `attributes<-`(codes, attributes(model))
    } else if (inherits(model, "difftime")) {
      units(data[[name]]) <- units(model)
    } else if (inherits(model, "POSIXct")) {
      attr(data[[name]], "tzone") <- attr(model, "tzone")
    } else if (!is.object(model) && is.null(dim(x)) && typeof(x) != typeof(model)) {
      data[[name]] <- as.vector(x, typeof(model))
    }
  }
  data
}

# list(columns, is_used): the codes on all the rows, and which of those the model has.
part_values <- function(data, plan) {
  n <- nrow(data)
  value_of <- function(code) {
    value <- attempt(eval(code, data, plan$env))
    if (inherits(value, "error")) {
      # A column that is all NA has no type yet.
      if (!any(vapply(data[intersect(all.vars(code), names(data))], is_blank, NA))) {
        advice <- "\nEach part is evaluated by itself, so give factor() all its `levels`."
        stop(conditionMessage(value), if ("factor" %in% all.names(code)) advice)
      }
      value <- rep(NA, n)
    }
    if (NROW(value) != n || is.function(value)) {
      stop("`", deparse1(code), "` does not have a value for each of its rows.")
    }
    if (inherits(value, "POSIXlt")) as.POSIXct(value) else value
  }
  columns <- lapply(plan$codes, value_of)
  is_used <- if (is.null(plan$subset)) TRUE else value_of(plan$subset)
  if (!is.logical(is_used)) stop("`subset` must be logical, since the rows have no numbers.")
  is_complete <- !Reduce(`|`, lapply(Filter(has_missing, columns), is_missing_row), is.na(is_used))
  if (plan$fails && any(!is_complete & is_used, na.rm = TRUE)) stop("it has missing values.")
  list(
    columns = columns, is_used = rep_len(is_used & is_complete, n),
    dropped = sum(!is_complete & !is_used %in% FALSE)
  )
}

# The part's frame, as design-frame.R describes one; or NULL if no row has weight.
part_frame <- function(data, plan) {
  values <- part_values(as_template(data, plan$template), plan)
  columns <- values$columns
  if (!all(values$is_used)) columns <- lapply(columns, take_rows, which(values$is_used))
  names(columns) <- names(plan$skeleton)
  for (name in names(plan$levels)) {
    levels <- plan$levels[[name]]
    if (!identical(levels(columns[[name]]), levels)) {
      columns[[name]] <- structure(
        level_codes_in(columns[[name]], levels), levels = levels, class = "factor"
      )
    }
  }
  frame <- as_plain_frame(columns, sum(values$is_used))
  attr(frame, "terms") <- attr(plan$skeleton, "terms")
  if (nrow(frame) > 0L && any(c(frame_weights(frame), if (is.null(frame$`(weights)`)) 1) > 0)) frame
}

# `value`, which is kept under this `field` of the store if the parts are.
kept_value <- function(store, field, item, value) {
  if (!store$keep) {
    return(value)
  }
  if (is.null(store[[field]][[item$key]])) store[[field]][[item$key]] <- list(value)
  store[[field]][[item$key]][[1L]]
}

# The part's response (see design-response.R) with its `frame`, or NULL.
part_response <- function(store, item, data = part_data(store, item)) {
  kept_value(store, "responses", item, {
    plan <- store$plan
    frame <- if (!is.null(data)) part_frame(data, plan)
    if (!is.null(frame)) {
      response <- if (plan$kind == "linear") {
        linear_response(frame)
      } else {
        glm_response(frame, plan$family, plan$start)
      }
      c(response, list(frame = frame, first = item$found[["before"]]))
    }
  })
}
