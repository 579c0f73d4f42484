# Fits 1e8 rows, a million at a time, in the memory that one million take.
# To use several machines, replace the loop with parallel::parLapply() and Reduce().

library(bsplinec)

# This stands in for reading one part of a file or a database.
read_part <- function(i) {
  set.seed(i)
  x <- runif(1e6, 0, 10)
  list(x = x, y = sin(x) + rnorm(1e6))
}

parts <- 100
progress <- txtProgressBar(0, parts, style = 3)
for (i in seq_len(parts)) {
  part <- read_part(i)
  chunk <- spline_chunk(part$x, part$y, knots = 1:39 / 4, Boundary.knots = c(0, 10))
  total <- if (i == 1) chunk else merge(total, chunk)
  setTxtProgressBar(progress, i)
}
close(progress)

fit <- spline_fit(total)
print(fit)
print(cbind(x = 1:3, truth = sin(1:3), predict(fit, 1:3, interval = "confidence")))
