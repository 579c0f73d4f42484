# Additive models, from the formula to the fitted object, with lambda chosen by REML.

additive_data <- function(n) {
  rows <- data.frame(
    a = runif(n), b = rnorm(n), c = rbeta(n, 1, 2), w = rnorm(n), g = factor(sample(5, n, TRUE))
  )
  signal <- sin(6 * rows$a) + tanh(rows$b) + 0.3 * rows$w - 0.1 * as.integer(rows$g)
  cbind(rows, event = as.numeric(runif(n) < plogis(signal)))
}

ours <- event ~ bs(a, df = 19) + bs(b, df = 19) + bs(c, df = 19) + w + g
theirs <- reformulate(c(sprintf('s(%s, bs = "bs", k = 20)', c("a", "b", "c")), "w", "g"), "event")

for (size in c("1e3", "1e4", "1e6")) {
  rows <- additive_data(as.numeric(size))
  compare(
    "spline_gam(binomial)", paste(size, "rows"), function() spline_gam(ours, binomial, rows),
    list(
      gam = if (size != "1e6") {
        if_installed("mgcv", function() mgcv::gam(theirs, binomial, rows, method = "REML"))
      },
      bam = if_installed("mgcv", function() {
        mgcv::bam(theirs, binomial, rows, discrete = TRUE, nthreads = 2)
      })
    )
  )
}
