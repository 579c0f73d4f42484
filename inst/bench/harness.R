# Timing, memory and reporting for the benchmark.

with_peers <- !"--no-peers" %in% commandArgs()

now <- function() as.numeric(Sys.time())

# Median milliseconds for each function. They take turns, so that a noisy spell
# hits all alike. Quick calls are timed in batches, garbage collection included;
# before a slow one the garbage is collected off the clock.
time_calls <- function(calls, budget = 0.5) {
  once <- function(f, batch) {
    if (batch == 1) gc(full = FALSE)
    start <- now()
    for (i in seq_len(batch)) f()
    (now() - start) / batch
  }
  first <- vapply(calls, once, 0, batch = 1)
  pilot <- first
  # A first call can be many times slower, and must not decide how many rounds follow.
  pilot[first < 0.3] <- vapply(calls[first < 0.3], function(f) min(once(f, 1), once(f, 2)), 0)
  batch <- ifelse(pilot < 5e-4, ceiling(0.02 / pmax(pilot, 2e-6)), 1)
  rounds <- pmin(pmax(round(budget / (pilot * batch)), ifelse(pilot < 1, 5, 3)), 21)
  times <- matrix(NA_real_, length(calls), max(rounds), dimnames = list(names(calls)))
  for (round in seq_len(max(rounds))) {
    for (i in which(rounds >= round)) {
      reuse <- round == 1 && first[i] > 1
      times[i, round] <- if (reuse) first[i] else once(calls[[i]], batch[i])
    }
  }
  1e3 * apply(times, 1, stats::median, na.rm = TRUE)
}

allocated_mb <- function(f) {
  if (!capabilities("profmem")) {
    return(NA)
  }
  log <- tempfile()
  utils::Rprofmem(log)
  f()
  utils::Rprofmem(NULL)
  sum(as.numeric(sub(" ?:.*", "", grep("^[0-9]", readLines(log), value = TRUE)))) / 1e6
}

# The least that returning such a result can cost.
floor_of <- function(rows, columns) {
  zeros <- get("ffi_zeros", asNamespace("bsplinec"))
  function() .Call(zeros, rows, columns)
}

find_python <- function() {
  for (python in c("/usr/bin/python3", Sys.which(c("python3", "python")))) {
    status <- if (file.exists(python)) {
      system2(python, c("-c", shQuote("import scipy")), stdout = FALSE, stderr = FALSE)
    }
    if (identical(status, 0L)) {
      return(python)
    }
  }
  message("SciPy is not installed, so it is left out.")
  NULL
}

python <- find_python()
scipy_script <- file.path(bench_folder, "scipy_peer.py")

# SciPy's median milliseconds for a task of scipy_peer.py, on the same numbers.
scipy <- function(task, ...) {
  if (is.null(python) || !with_peers) {
    return(NULL)
  }
  files <- vapply(list(...), function(values) {
    file <- tempfile()
    writeBin(as.double(values), file)
    file
  }, "")
  on.exit(unlink(files))
  c(SciPy = as.numeric(system2(python, shQuote(c(scipy_script, task, files)), TRUE)))
}

results <- new.env()
results$rows <- list()

# Times one call beside its peers. `targets` are the least ratios that we aim for.
compare <- function(call, data, ours, peers = list(), floor = NULL, external = NULL,
                    targets = NULL) {
  one_thread <- function() {
    old <- options(bsplinec.threads = 1)
    on.exit(options(old))
    ours()
  }
  peers <- Filter(Negate(is.null), if (with_peers) peers)
  times <- time_calls(c(ours = ours, one = one_thread, floor = floor, peers))
  # Setting the option would swamp a call too short to use threads anyway.
  if (times[["ours"]] < 0.1) times[["one"]] <- times[["ours"]]
  others <- c(times[names(peers)], external)
  if (length(others) == 0) others <- c(none = NA)
  row <- data.frame(
    call = call, data = data, ms = times[["ours"]], one_thread_ms = times[["one"]],
    floor_ms = unname(times["floor"]), mb = allocated_mb(ours), peer = names(others),
    peer_ms = unname(others), ratio = unname(others) / times[["ours"]],
    target = if (is.null(targets)) NA else unname(targets[names(others)])
  )
  results$rows <- c(results$rows, list(row))
  report(row)
}

report <- function(row) {
  brief <- function(x) vapply(signif(x, 3), format, "", scientific = FALSE)
  verdict <- ifelse(row$ratio >= row$target, "met", "MISSED")
  peers <- paste0(
    "    ", row$peer, " ", brief(row$peer_ms), " ms, ratio ", brief(row$ratio),
    ifelse(is.na(row$target), "", paste0(" (target ", row$target, ": ", verdict, ")")), "\n"
  )
  row_1 <- row[1, ]
  cat(
    row_1$call, ", ", row_1$data, ": ", brief(row_1$ms), " ms (one thread ",
    brief(row_1$one_thread_ms), "), ", brief(row_1$mb), " MB",
    if (!is.na(row_1$floor_ms)) {
      c(", floor ", brief(row_1$floor_ms), " ms (x", brief(row_1$ms / row_1$floor_ms), ")")
    }, "\n", peers[!is.na(row$ratio)],
    sep = ""
  )
}

# A function that calls a peer, or NULL if the peer is not installed.
if_installed <- function(package, f) if (requireNamespace(package, quietly = TRUE)) f
