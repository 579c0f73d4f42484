# The benchmark: `Rscript run.R [section ...] [--no-peers] [--csv=FILE]`.
# Run it on a quiet machine. Each ratio is a peer's time over ours in the same run.

library(bsplinec)

arguments <- commandArgs(trailingOnly = TRUE)
bench_folder <- system.file("bench", package = "bsplinec")
sections <- c("bases", "curves", "surfaces", "fits", "scaling")
if (any(sections %in% arguments)) sections <- intersect(sections, arguments)
source(file.path(bench_folder, "harness.R"))

cat(R.version.string, "with", bsplinec_info()$kernel, "kernels on")
cat("", bsplinec_info()$threads, "threads\n")
if (requireNamespace("splines2", quietly = TRUE)) {
  cat("splines2", format(utils::packageVersion("splines2")), "\n")
}
for (section in sections) {
  cat("\n==", section, "==\n")
  set.seed(1)
  source(file.path(bench_folder, paste0(section, ".R")), local = new.env())
}

csv <- sub("--csv=", "", grep("^--csv=", arguments, value = TRUE))
if (length(csv) == 1) {
  table <- do.call(rbind, results$rows)
  table[] <- lapply(table, function(x) if (is.numeric(x)) signif(x, 3) else x)
  utils::write.csv(table, csv, row.names = FALSE, na = "")
}
