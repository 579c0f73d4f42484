# Measures how far spline_gam() can be trusted, beside mgcv's REML:
#   Rscript tools/additive-trials.R [heldout] [tests] [bands] [checks] [groups] [shapes]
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

# How far the fixed effects are from glmer()'s, in standard errors; how the groups' curves err
# beside mgcv's; and how often a null covariate of the groups is significant.
trial_groups <- function() {
  designs <- expand.grid(
    groups = c(15, 300), each = c(2, 5, 30), sd = c(0.5, 2), level = c(0, -3),
    family = c("binomial", "poisson"), stringsAsFactors = FALSE
  )
  gaps <- lapply(seq_len(nrow(designs)), function(i) {
    set.seed(i)
    design <- designs[i, ]
    rows <- data.frame(id = gl(design$groups, design$each), x = rnorm(design$groups * design$each))
    rows$site <- rnorm(design$groups)[rows$id]
    family <- get(design$family)()
    effects <- rnorm(design$groups, design$level, design$sd)[rows$id]
    mean <- family$linkinv(0.7 * rows$x + 0.3 * rows$site + effects)
    rows$y <- if (design$family == "poisson") rpois(nrow(rows), mean) else rbinom(
      nrow(rows), 1, mean
    )
    ours <- heard(spline_gam(y ~ x + site + (1 | id), family, rows))$value
    theirs <- heard(suppressMessages(lme4::glmer(y ~ x + site + (1 | id), rows, family)))$value
    gap <- if (!is.null(theirs)) abs(coef(ours) - lme4::fixef(theirs)) / sqrt(diag(vcov(ours)))
    c(events = sum(rows$y), gap = max(gap, if (is.null(gap)) NA))
  })
  designs <- na.omit(cbind(designs, do.call(rbind, gaps)))
  cat(sum(designs$gap < 0.5), "of", nrow(designs), "designs are within half an error. The rest:\n")
  print(designs[designs$gap >= 0.5, ], digits = 2)
  set.seed(1)
  ratios <- vapply(rep(c(6, 15, 40), 4), function(each) {
    rows <- data.frame(id = gl(40, each), x = runif(40 * each))
    own <- matrix(rnorm(120), 40)[rows$id, ]
    truth <- sin(5 * rows$x) + own[, 1] + own[, 2] * sin(5 * rows$x + 2 * own[, 3])
    rows$y <- truth + rnorm(nrow(rows), sd = 0.5)
    fits <- list(
      spline_gam(y ~ bs(x) + (bs(x) | id), data = rows),
      heard(mgcv::bam(y ~ s(x) + s(x, id, bs = "fs", k = 8), data = rows))$value
    )
    sqrt(sum((fitted(fits[[1]]) - truth)^2) / sum((fitted(fits[[2]]) - truth)^2))
  }, 0)
  cat("Error of the groups' curves over mgcv's:", signif(range(ratios), 3), "\n")
  for (groups in c(8, 20, 60)) {
    p <- replicate(400, {
      rows <- data.frame(id = gl(groups, 10), site = rep(rnorm(groups), each = 10))
      rows$y <- rnorm(groups)[rows$id] + rnorm(10 * groups)
      summary(spline_gam(y ~ site + (1 | id), data = rows))$centred["site", 4]
    })
    cat("With", groups, "groups, a null covariate is significant in", mean(p < 0.05), "\n")
  }
}

# The share of a rising curve that pointwise limits cover, where its shape binds and where not.
trial_shapes <- function(samples = 300, n = 200) {
  rising <- list(
    flat = function(x) 3 * pmax(2 * x - 1, 0)^2, steep = function(x) 3 * x + sin(6 * x) / 3
  )
  for (name in names(rising)) {
    for (family in names(responses)[1:2]) {
      set.seed(1)
      shares <- replicate(samples, {
        rows <- data.frame(x = runif(n), z = rnorm(n))
        rows$y <- responses[[family]](rising[[name]](rows$x) + rows$z / 2 - 1)
        fit <- heard(spline_gam(y ~ bs(x) + z, family, rows, shape = "increasing"))$value
        band <- predict(fit, transform(rows, z = 0), interval = "confidence", unconditional = TRUE)
        mean(abs(rising[[name]](rows$x) - 1 - band[, 1]) <= band[, 3] - band[, 1])
      })
      cat(name, family, signif(mean(shares), 3), "\n")
    }
  }
}

for (name in commandArgs(TRUE)) get(paste0("trial_", name))()
