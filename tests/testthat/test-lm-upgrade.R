# The generics that need more arguments, or whose values need trimming.
special_calls <- alist(
  add1 = add1(m, ~ . + exposure), simulate = simulate(m, seed = 1),
  print = printed_without_call(m), summary = unclass(summary(m))[-(1:3)],
  alias = as.vector(unclass(alias(m)$Complete)),
  plot = drawn_points(plot(m, which = c(1, 3), sub.caption = "")), family = family(m)[1:2],
  confint = if (inherits(m, "glm")) confint.default(m) else confint(m),
  profile = lapply(profile(m, 1, del = 0.7), `[[`, 1),
  model.frame = lapply(model.frame(m), as.vector),
  # Beyond the rank, a reflection is made of rounding.
  qr = qr.R(qr(m))[seq_len(m$rank), ], effects = effects(m)[seq_len(m$rank)]
)

# Each generic that the running R has a method of for lm or glm, as a call on `m`.
generic_calls <- function() {
  methods <- c(utils::.S3methods(class = "lm"), utils::.S3methods(class = "glm"))
  generics <- unique(sub("[.]g?lm$", "", methods))
  is_stats <- function(generic) {
    any(paste0(generic, c(".lm", ".glm")) %in% ls(asNamespace("stats")))
  }
  generics <- Filter(is_stats, generics)
  calls <- lapply(stats::setNames(nm = generics), function(generic) call(generic, quote(m)))
  shared <- intersect(names(special_calls), generics)
  replace(calls, shared, special_calls[shared])
}

drawn_points <- function(code) {
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  force(code)
  graphics::par("usr")
}

# Where R stops, so may we, with R's own error.
expect_same_methods <- function(pair, env = parent.frame()) {
  calls <- generic_calls()
  # R's glm has no `assign`, without which these two find no term.
  if (inherits(pair$theirs, "glm")) calls[c("labels", "proj")] <- NULL
  for (call in calls) {
    of <- function(m) outcome_of(suppressMessages(eval(call, list(m = m), env)))$value
    expected <- of(pair$theirs)
    if (inherits(expected, "error")) next
    label <- paste(deparse1(call), "of", deparse1(pair$ours$call))
    testthat::expect_equal(of(pair$ours), expected, tolerance = 1e-6, label = label)
  }
}

test_that("each of R's methods for lm and glm gives R's value", {
  expect_gt(length(generic_calls()), 30)
  set.seed(15)
  for (trial in model_trials(8)) {
    rows <- model_rows(150)
    expect_same_methods(random_pair())
  }
})

test_that("a model saved in format 2 has them all too", {
  saved <- readRDS(test_path("fixtures", "format-2.rds"))$spline_glm
  expect_false(inherits(saved, "lm"))
  pair <- list(ours = saved, theirs = glm(case ~ ns(age, 2) + spontaneous, binomial, infert))
  exposure <- seq_len(nrow(infert)) %% 7
  environment(pair$ours$terms) <- environment()
  expect_same_methods(pair)
  expect_same_answers(pair, alist(
    influence.measures(m)$infmat, dffits(m), coef(update(m, . ~ . + induced)), fitted(m),
    residuals(type = "pearson", object = m), df.residual(m), BIC(m), m$qr$rank
  ))
})

test_that("R's examples run alike with our fitters standing in", {
  skip_on_cran()
  skip_if(length(tools::Rd_db("stats")) == 0, "R's help pages are not installed")
  file <- tempfile()
  run_r(c(
    sprintf("source(%s)", deparse(normalizePath(test_path("run-model-examples.R")))),
    "outcomes <- unlist(lapply(model_examples('stats'), statement_outcomes))",
    sprintf("saveRDS(outcomes, %s)", deparse(file))
  ))
  outcomes <- readRDS(file)
  expect_gt(length(outcomes), 250)
  # A glm's intervals are Wald's.
  outcomes <- outcomes[!grepl("confint(glm", names(outcomes), fixed = TRUE)]
  expect_identical(outcomes[outcomes != "same"], outcomes[0])
})
