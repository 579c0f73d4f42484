# Ten times the points or the knots, and data that could upset a search.

for (power in 6:7) {
  x <- runif(10^power)
  y <- sin(9 * x)
  sites <- cumsum(x + 0.1)
  label <- paste0("1e", power)
  compare(
    "bs(df = 10)", paste(label, "points"), function() bs(x, df = 10),
    floor = floor_of(10^power, 10)
  )
  compare("spline_fit(df = 50)", paste(label, "points"), function() spline_fit(x, y, df = 50))
  compare("spline_interp()", paste(label, "points"), function() spline_interp(sites, y))
}

x <- runif(1e6)
y <- sin(9 * x)
for (power in 3:4) {
  sites <- sort(c(0, 1, runif(10^power)))
  s <- spline_interp(sites, sites)
  label <- paste0("1e", power, " knots")
  compare("predict() at 1e6 points", label, function() predict(s, x))
  compare("spline_fit() to 1e6 rows", label, function() spline_fit(x, y, df = 10^power))
}
clustered <- spline_interp(c(0, 0.5 + 1:1e4 * 1e-12, 1), numeric(1e4 + 2), ends = "natural")
within <- 0.5 + x * 1e-8
compare("predict() at 1e6 points", "1e4 knots within 1e-8", function() predict(clustered, within))

hard <- list(
  `five values` = round(x * 4), `90% one value` = ifelse(x < 0.9, 0.5, runif(1e6)),
  `Cauchy` = rcauchy(1e6), `two tight clusters` = round(x) + runif(1e6) * 1e-9
)
for (name in names(hard)) {
  compare(
    "bs(df = 6)", paste("1e6,", name), function() bs(hard[[name]], df = 6),
    floor = floor_of(1e6, 6)
  )
}
