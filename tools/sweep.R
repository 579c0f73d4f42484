# Fits R's data sets in every way, to see which results a change moves:
#   Rscript tools/sweep.R before.rds             with one build installed, and then
#   Rscript tools/sweep.R after.rds before.rds   with the other.

library(bsplinec)
helpers <- new.env(parent = asNamespace("bsplinec"))
for (file in c("helper-expect.R", "helper-real-data.R")) {
  sys.source(file.path("tests/testthat", file), helpers)
}

real_triples <- function() {
  triples <- lapply(Filter(is.data.frame, helpers$real_sets()), function(set) {
    is_varied <- function(v) is.numeric(v) && is.null(dim(v)) && length(unique(v)) > 5
    columns <- lapply(Filter(is_varied, as.list(set)), as.double)
    if (length(columns) >= 3) stats::setNames(columns[1:3], c("x", "y", "z"))
  })
  Filter(Negate(is.null), triples)
}

curve_fits <- c(helpers$real_fits[c("penalised", "reml", "periodic", "edf", "smoothing")], list(
  df = function(x, y, period) spline_fit(x, y, df = 6),
  number = function(x, y, period) spline_fit(x, y, lambda = 1e-5 * length(x) * diff(range(x))^3)
))
surface_fits <- list(
  surface = function(x, y, z) surface_fit(x, y, z),
  surface_gcv = function(x, y, z) surface_fit(x, y, z, df = 8, lambda = "gcv")
)

results_of <- function(fitter, sets) {
  lapply(sets, function(set) {
    outcome <- helpers$outcome_of(do.call(fitter, set))
    if (!inherits(outcome$value, "error")) {
      list(
        values = utils::head(stats::na.omit(fitted(outcome$value)), 300), edf = outcome$value$edf,
        spread = stats::sd(c(set$z, if (is.null(set$z)) set$y), na.rm = TRUE),
        warnings = outcome$warnings
      )
    }
  })
}

files <- commandArgs(TRUE)
now <- c(
  lapply(curve_fits, results_of, helpers$real_data()),
  lapply(surface_fits, results_of, real_triples())
)
saveRDS(now, files[1])
for (kind in names(now)[length(files) > 1]) {
  moves <- unlist(Map(now[[kind]], readRDS(files[2])[[kind]], f = function(new, old) {
    if (is.null(new) != is.null(old)) Inf else max(0, abs(new$values - old$values) / old$spread)
  }))
  moved <- sort(moves[which(moves > 1e-3)], decreasing = TRUE)
  cat(kind, ": ", length(moved), " of ", length(moves), " moved by over 0.001 sd\n", sep = "")
  if (length(moved) > 0) print(signif(utils::head(moved, 6), 2))
}
