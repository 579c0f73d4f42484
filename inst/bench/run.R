# The benchmark: `Rscript run.R [section ...] [--no-peers] [--runs=N] [--csv=FILE]`.
# Run it on a quiet machine. Each ratio is a peer's time over ours in the same run.
# The file gets each figure's median over the runs.

library(bsplinec)

arguments <- commandArgs(trailingOnly = TRUE)
bench_folder <- system.file("bench", package = "bsplinec")
support <- c("accuracy", "exact", "harness", "run")
sections <- setdiff(sub("[.]R$", "", list.files(bench_folder, "[.]R$")), support)
if (any(sections %in% arguments)) sections <- intersect(sections, arguments)
option <- function(name) sub("^[^=]*=", "", arguments[startsWith(arguments, paste0(name, "="))])
runs <- as.integer(c(option("--runs"), 1)[1])

run_here <- function(section) {
  cat("\n==", section, "with", bsplinec_info()$kernel, "kernels on")
  cat("", bsplinec_info()$threads, "threads ==\n")
  harness <- new.env()
  source(file.path(bench_folder, "harness.R"), local = harness)
  harness$results$section <- section
  set.seed(1)
  source(file.path(bench_folder, paste0(section, ".R")), local = new.env(parent = harness))
  do.call(rbind, harness$results$rows)
}

# The heap that one section leaves would decide what the next pays for its memory.
run_afresh <- function(section) {
  csv <- tempfile()
  passed <- c(section, intersect(arguments, "--no-peers"), paste0("--csv=", csv))
  system2(file.path(R.home("bin"), "Rscript"), shQuote(c(file.path(bench_folder, "run.R"), passed)))
  utils::read.csv(csv)
}

turns <- rep(sections, runs)
if (length(turns) > 1) {
  peers <- c("splines2", "mgcv", "fixest", "speedglm", "LMMsolver")
  versions <- suppressWarnings(sapply(peers, utils::packageDescription, fields = "Version"))
  cat(R.version.string, "with", toString(paste(peers, versions)), "\n")
}
all_runs <- do.call(rbind, lapply(turns, if (length(turns) == 1) run_here else run_afresh))

for (csv in option("--csv")) {
  first_run <- seq_len(nrow(all_runs) / runs)
  table <- all_runs[first_run, ]
  for (column in names(Filter(is.numeric, table))) {
    table[[column]] <- signif(apply(matrix(all_runs[[column]], ncol = runs), 1, median), 3)
  }
  utils::write.csv(table, csv, row.names = FALSE, na = "")
}
