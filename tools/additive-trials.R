# Measures how far spline_gam() can be trusted, beside mgcv's REML:
#   Rscript tools/additive-trials.R [heldout] [tests] [bands] [checks]
# It takes some minutes. vignettes/speed-and-accuracy.Rmd has the results.

library(bsplinec)

# The value, or NULL after an error, with the texts of any warnings.
heard <- function(code) {
  said <- character()
  value <- withCallingHandlers(tryCatch(code, error = function(condition) NULL),
    warning = function(condition) {
      said <<- c(said, conditionMessage(condition))
      invokeRestart("muffleWarning")
    }
  )
  list(value = value, said = said)
}

both_fits <- function(rows, family = gaussian(), size = 10) {
  x <- setdiff(names(rows), "y")
  sizes <- pmin(vapply(rows[x], function(x) length(unique(x)), 0), size)
  theirs <- reformulate(sprintf("s(%s, k = %d)", x, sizes), "y")
  list(
    ours = function() spline_gam(reformulate(sprintf("bs(%s)", x), "y"), family, rows),
    mgcv = function() mgcv::gam(theirs, family, rows, method = "REML")
  )
}

# The numeric columns of each data frame that comes with R, as they are: skewed, tied and gappy.
real_tables <- function() {
  packages <- c("datasets", "MASS", "survival", "boot", "nlme", "rpart", "cluster", "lattice")
  sets <- do.call(c, lapply(packages, function(package) {
    loadNamespace(package)
    as.list(getNamespaceInfo(package, "lazydata"), sorted = TRUE)
  }))
  is_varied <- function(v) is.numeric(v) && is.null(dim(v)) && length(unique(v)) > 15
  tables <- lapply(Filter(is.data.frame, sets[!duplicated(names(sets))]), function(set) {
    set <- Filter(is_varied, as.data.frame(set))
    head(na.omit(set[!grepl("^(id|pid|obs|seqno|case|rownames)$", tolower(names(set)))]), 2000)
  })
  Filter(function(set) ncol(set) >= 2 && nrow(set) >= 40, tables)
}

# Three models of each table, with a random quarter of their rows `left_out`.
real_models <- function() {
  set.seed(27)
  models <- lapply(real_tables(), function(set) {
    lapply(c(gaussian = 1, skewed = 2, binary = 3), function(kind) {
      rows <- set[sample(ncol(set), min(ncol(set), sample(2:4, 1), 1 + nrow(set) %/% 30))]
      names(rows) <- c("y", "a", "b", "c")[seq_along(rows)]
      if (kind == 2 && min(rows$y) <= 0) rows$y <- rows$y - min(rows$y) + sd(rows$y) / 10
      if (kind == 3) rows$y <- as.numeric(rows$y > quantile(rows$y, sample(c(0.5, 0.8), 1)))
      family <- list(gaussian(), Gamma("log"), binomial())[[kind]]
      list(rows = rows, family = family, left_out = sample(nrow(rows), nrow(rows) %/% 4))
    })
  })
  unlist(models, recursive = FALSE)
}

held_out <- function(model) {
  new <- model$rows[model$left_out, ]
  results <- lapply(both_fits(model$rows[-model$left_out, ], model$family), function(fit) {
    heard(sum(model$family$dev.resids(new$y, c(predict(fit(), new, type = "response")), 1)))
  })
  data.frame(
    ratio = c(results$ours$value, Inf)[1] / c(results$mgcv$value, NA)[1],
    said = substr(toString(unique(results$ours$said)), 1, 60)
  )
}

trial_heldout <- function() {
  results <- na.omit(do.call(rbind, lapply(real_models(), held_out)))
  ratio <- results$ratio
  cat(
    length(ratio), "models. Median held-out deviance over mgcv's:", signif(median(ratio), 4),
    "\nOver 1.25:", sum(ratio > 1.25), " over 2:", sum(ratio > 2),
    " under 1 / 1.25:", sum(ratio < 0.8), " under 1 / 2:", sum(ratio < 0.5), "\n"
  )
  print(results[ratio > 1.25, ][order(-ratio[ratio > 1.25]), ], digits = 3)
}

responses <- list(
  gaussian = function(eta) eta + rnorm(length(eta)),
  binomial = function(eta) rbinom(length(eta), 1, plogis(eta)),
  poisson = function(eta) rpois(length(eta), exp(eta / 2 + 1))
)

# The share of samples in which a test rejects a true null at the 5% level.
trial_tests <- function(samples = 1000) {
  designs <- expand.grid(n = c(60, 300), family = names(responses), stringsAsFactors = FALSE)
  rates <- Map(designs$n, designs$family, f = function(n, family) {
    set.seed(n)
    rowMeans(replicate(samples, {
      rows <- data.frame(a = runif(n), b = rexp(n), c = rnorm(n))
      rows$y <- responses[[family]](sin(5 * rows$a) + rows$c / 2)
      fit <- heard(spline_gam(y ~ bs(a) + bs(b) + bs(c), family, rows))$value
      bend <- summary(as_bspline(fit, "c"))$tests["nonlinear", "p.value"]
      c(term = summary(fit)$smooth["bs(b)", 4], bend = bend) < 0.05
    }), na.rm = TRUE)
  })
  print(cbind(designs, do.call(rbind, rates)), digits = 2)
}

truths <- list(
  wavy = function(x) 1.5 * sin(9 * x), straight = function(x) 2 * x + (x - 0.5)^2,
  peaked = function(x) 3 * exp(-(12 * (x - 0.5))^2), steep = function(x) log(x + 0.003)
)

# Of the contrasts with x = 0.25: the share that pointwise limits cover, and whether a simultaneous
# band covers all. That of mgcv comes from draws with its unconditional covariance.
band_coverage <- function(rows, family, truth) {
  fits <- lapply(both_fits(rows, family, 20), function(fit) heard(fit())$value)
  at <- setdiff(seq(min(rows$x), max(rows$x), length.out = 60), 0.25)
  true <- truth(at) - truth(0.25)
  covers <- function(band) band[, 2] <= true & true <= band[, 3]
  curve <- as_bspline(fits$ours, ref = 0.25, unconditional = TRUE)
  columns <- predict(fits$mgcv, data.frame(x = c(0.25, at)), type = "lpmatrix")
  columns <- sweep(columns[-1, ], 2, columns[1, ])
  covariance <- vcov(fits$mgcv, unconditional = TRUE)
  errors <- sqrt(rowSums(columns %*% covariance * columns))
  misses <- abs(columns %*% coef(fits$mgcv) - true) / errors
  draws <- columns %*% t(mgcv::rmvn(2000, numeric(ncol(columns)), covariance)) / errors
  c(
    pointwise = mean(covers(predict(curve, at, interval = "confidence"))),
    mgcv = mean(misses < qnorm(0.975)),
    simultaneous = all(covers(predict(curve, at, interval = "simultaneous"))),
    mgcv = max(misses) < quantile(apply(abs(draws), 2, max), 0.95, names = FALSE)
  )
}

trial_bands <- function(samples = 400, n = 200) {
  designs <- expand.grid(truth = names(truths), family = names(responses)[1:2])
  rates <- Map(as.character(designs$truth), as.character(
    designs$family
  ), f = function(name, family) {
    set.seed(1)
    rowMeans(replicate(samples, {
      x <- runif(n)
      rows <- data.frame(x = x, y = responses[[family]](truths[[name]](x) - 0.5))
      band_coverage(rows, get(family)(), truths[[name]])
    }))
  })
  print(cbind(designs, do.call(rbind, unname(rates))), digits = 3)
}

# The share of sound models whose summary prints each kind of line.
trial_checks <- function(samples = 300) {
  designs <- expand.grid(n = c(60, 400), family = names(responses), stringsAsFactors = FALSE)
  words <- c(basis = "larger `df`", concurvity = "concurvity", runs = "runs", spread = "dispersed")
  rates <- Map(designs$n, designs$family, f = function(n, family) {
    set.seed(n)
    rowMeans(replicate(samples, {
      rows <- data.frame(a = runif(n), b = round(rexp(n), 1))
      rows$c <- rows$a + rnorm(n, sd = 0.5)
      rows$y <- responses[[family]](sin(5 * rows$a) + rows$c / 2)
      notes <- heard(summary(spline_gam(y ~ bs(a) + bs(b) + bs(c), family, rows)))$value$notes
      vapply(words, function(word) any(grepl(word, notes, fixed = TRUE)), NA)
    }))
  })
  print(cbind(designs, do.call(rbind, rates)), digits = 2)
}

for (name in commandArgs(TRUE)) get(paste0("trial_", name))()
