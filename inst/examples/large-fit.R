# A logistic model of two million rows in ten files, with one file in memory at a time.

library(bsplinec)

files <- tempfile(as.character(1:10), fileext = ".rds")
for (i in seq_along(files)) {
  set.seed(i)
  rows <- data.frame(x = runif(2e5, 0, 10), shop = sample(month.name, 2e5, replace = TRUE))
  rows$click <- rbinom(2e5, 1, plogis(sin(rows$x) - 2))
  saveRDS(rows, files[i], compress = FALSE)
}

# To share the files among processes, add `cluster = parallel::makeCluster(2)`.
fit <- spline_glm(click ~ bs(x, df = 12) + shop, binomial, spline_parts(files, readRDS))
unlink(files)

cat("Each file was read", fit$readings, "times.\n")
new <- data.frame(x = 1:3, shop = "May")
print(cbind(x = 1:3, truth = sin(1:3) - 2, predict(fit, new, interval = "confidence")))
