# One fit's visits to its parts, here or on the workers of a cluster.
#
# A `session` is the fit's side of them. Each process that reads has a `store`, with what the
# session has shared and the parts that it keeps. A task is the name of a function of a store and
# an `item`: a part's `index`, the `part` itself, and what the first reading found of it.

stores <- new.env(parent = emptyenv())

# The caller must close it.
open_session <- function(rows) {
  session <- list2env(c(unclass(check_parts(rows)), list(
    token = basename(tempfile(paste0("fit", Sys.getpid()))), began = proc.time()[["elapsed"]],
    readings = 0L, found = NULL, shared = list(), said = character(), is_busy = FALSE,
    is_shown = FALSE
  )))
  if (!is.null(session$cluster)) check_workers(session$cluster)
  session
}

check_workers <- function(cluster) {
  version <- function() tryCatch(getNamespaceVersion("bsplinec")[[1L]], error = function(e) "none")
  environment(version) <- baseenv()
  found <- attempt(unlist(parallel::clusterCall(cluster, version)))
  if (inherits(found, "error")) {
    abort("argument", "The cluster does not answer: ", conditionMessage(found))
  }
  if (any(found != version())) {
    abort(
      "argument", "Each worker needs bsplinec ", version(), ", but worker ",
      which(found != version())[1L], " has ", found[found != version()][1L], "."
    )
  }
}

close_session <- function(session) {
  if (session$is_shown) cat("\r", strrep(" ", 60L), "\r", sep = "", file = stderr())
  forget_store(session$token)
  if (session$is_busy) {
    settle_workers(session)
  } else if (!is.null(session$cluster)) {
    attempt(parallel::clusterCall(session$cluster, forget_store, session$token))
  }
}

forget_store <- function(token) {
  rm(list = intersect(token, names(stores)), envir = stores)
  token
}

# After a round that was cut short, a socket may still owe an answer, which would pass for that of
# the user's next call. Returns whether each worker is alive, as far as that can be told.
settle_workers <- function(session) {
  cluster <- session$cluster
  session$is_busy <- FALSE
  session$cluster <- NULL
  vapply(seq_along(cluster), function(k) {
    is_socket <- inherits(cluster[[k]], c("SOCKnode", "SOCK0node"))
    # mirai would wait for ever if its only worker had died.
    (is_socket || length(cluster) > 1L || !isTRUE(session$has_failed)) && isTRUE(try_quietly({
      reply <- parallel::clusterCall(cluster[k], forget_store, session$token)[[1L]]
      if (is_socket && !identical(reply, session$token)) {
        reply <- get("recvData", asNamespace("parallel"))(cluster[[k]])$value
      }
      identical(reply, session$token)
    }))
  }, NA)
}

# Gives every store those of these fields that have changed.
share <- function(session, ...) {
  fields <- list(...)
  fields <- fields[!mapply(identical, fields, session$shared[names(fields)])]
  if (length(fields) > 0L) {
    session$shared[names(fields)] <- fields
    all <- list(seq_along(session$parts))
    on_workers(session, rep(list(fields), max(length(session$cluster), 1L)), all, fill_store)
  }
}

fill_store <- function(fields, token) {
  if (is.null(stores[[token]])) stores[[token]] <- new.env(parent = emptyenv())
  store <- list2env(fields, stores[[token]])
  if ("plan" %in% names(fields)) store$responses <- list()
  if (any(c("plan", "design", "start") %in% names(fields))) store$sources <- list()
  NULL
}

# f() of one job on each worker, or here. `indices` are the parts that each has in hand.
on_workers <- function(session, jobs, indices, f, ...) {
  if (is.null(session$cluster)) {
    return(list(f(jobs[[1L]], session$token, ...)))
  }
  session$is_busy <- TRUE
  results <- attempt(parallel::clusterApply(session$cluster, jobs, f, session$token, ...))
  if (inherits(results, "error")) {
    session$has_failed <- TRUE
    is_dead <- !settle_workers(session)
    lost <- unlist(rep_len(indices, length(is_dead))[is_dead])
    abort_lost(session, if (length(lost) > 0L) lost else unlist(indices), conditionMessage(results))
  }
  session$is_busy <- FALSE
  results
}

abort_lost <- function(session, indices, cause) {
  names <- vapply(
    sort(unique(indices))[seq_len(min(length(unique(indices)), 4L))], part_name, "",
    parts = session$parts
  )
  abort(
    "part", "A worker was lost with part ", paste(names, collapse = " or "),
    if (length(unique(indices)) > 4L) " or another", ": ", cause
  )
}

# For each item, list(index, value, said) or list(index, error). With `is_held`, only those that
# this process keeps.
visit_items <- function(items, token, task, arguments, is_held) {
  store <- stores[[token]]
  if (is_held) items <- Filter(function(item) !is.null(store$kept[[item$key]]), items)
  lapply(items, function(item) {
    said <- character()
    hear <- function(condition) {
      said <<- c(said, conditionMessage(condition))
      invokeRestart("muffleWarning")
    }
    tryCatch({
      value <- withCallingHandlers(
        do.call(task, c(list(store, item), arguments), TRUE), warning = hear
      )
      list(index = item$index, value = value, said = said)
    }, error = function(condition) list(index = item$index, error = conditionMessage(condition)))
  })
}

# A worker takes so many parts at a time, fewer if their sums have more than `most_round_cells`.
most_round_parts <- 32L
most_round_cells <- 2^21

# The values of a task on each part, joined in their order. NULL is that of a part with no rows.
over_parts <- function(session, task, arguments, join, cells = 1,
                       indices = seq_along(session$parts)) {
  workers <- max(length(session$cluster), 1L)
  each <- if (is.null(session$cluster)) 1L else if (session$keep) most_round_parts else 4L
  each <- clamped_to(most_round_cells %/% cells, c(1L, each))
  is_held <- session$keep && !is.null(session$found)
  session$readings <- session$readings + !is_held
  session$passes <- sum(session$passes, 1L)
  total <- NULL
  for (round in split(indices, (seq_along(indices) - 1L) %/% (workers * each))) {
    show_progress(session, round[1L])
    dealt <- lapply(seq_len(workers) %% workers, function(k) round[round %% workers == k])
    items <- function(indices) lapply(indices, part_item, session, is_held)
    # Some clusters give a job to any free worker, so each is asked for all that it holds.
    jobs <- if (is_held) rep(list(items(round)), workers) else lapply(dealt, items)
    results <- do.call(c, on_workers(session, jobs, dealt, visit_items, task, arguments, is_held))
    results <- results[match(round, vapply(results, `[[`, 0L, "index"))]
    for (k in seq_along(round)) {
      value <- heard_value(session, results[[k]], round[k])
      if (!is.null(value)) total <- if (is.null(total)) value else join(total, value)
    }
  }
  total
}

part_item <- function(index, session, is_held) {
  list(
    index = index, key = as.character(index), part = if (!is_held) session$parts[[index]],
    found = session$found[index, ]
  )
}

heard_value <- function(session, result, index) {
  if (is.null(result)) abort_lost(session, index, "it no longer holds the rows.")
  if (!is.null(result$error)) {
    abort("part", "Part ", part_name(session$parts, index), " failed: ", result$error)
  }
  for (message in result$said) heard_once(session, warn(message))
  result$value
}

# Each reading of each part would repeat a warning.
heard_once <- function(session, code) {
  withCallingHandlers(code, warning = function(condition) {
    if (conditionMessage(condition) %in% session$said) invokeRestart("muffleWarning")
    session$said <- c(session$said, conditionMessage(condition))
  })
}

show_progress <- function(session, index) {
  is_long <- interactive() && proc.time()[["elapsed"]] - session$began > 2
  if (c(session$progress, is_long)[1L]) {
    session$is_shown <- TRUE
    text <- sprintf("Pass %d, part %d of %d", session$passes, index, length(session$parts))
    cat("\r", formatC(text, width = -40L), sep = "", file = stderr())
  }
}
