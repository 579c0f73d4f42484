# Model bases and design matrices. Knot selection is included.

x <- runif(100)
ours <- bs(x, df = 10)
theirs <- splines::bs(x, df = 10)
knots <- knots(ours, "all")
compare(
  "ns(df = 5)", "100 uniform", function() ns(x, df = 5),
  list(splines = function() splines::ns(x, df = 5))
)
compare(
  "predict() on a basis", "100 uniform", function() predict(ours, x),
  list(splines = function() predict(theirs, x))
)
compare(
  "splineDesign()", "100 uniform", function() splineDesign(knots, x),
  list(splines = function() splines::splineDesign(knots, x))
)
compare(
  "splineDesign()", "one point", function() splineDesign(knots, 0.5),
  list(splines = function() splines::splineDesign(knots, 0.5))
)

extensions <- list(
  `bs(df = 10, derivs = 1)` = c(
    function() bs(x, df = 10, derivs = 1), function() splines2::dbs(x, df = 10)
  ),
  `bs(df = 10, integral = TRUE)` = c(
    function() bs(x, df = 10, integral = TRUE), function() splines2::ibs(x, df = 10)
  ),
  `bs(df = 10, periodic = TRUE)` = c(
    function() bs(x, df = 10, periodic = TRUE),
    function() splines2::bSpline(x, df = 10, periodic = TRUE)
  ),
  `mspline(df = 10)` = c(function() mspline(x, df = 10), function() splines2::mSpline(x, df = 10)),
  `ispline(df = 10)` = c(function() ispline(x, df = 10), function() splines2::iSpline(x, df = 10)),
  `cspline(df = 10)` = c(function() cspline(x, df = 10), function() splines2::cSpline(x, df = 10))
)
splines2_peer <- lapply(extensions, function(pair) {
  list(splines2 = if_installed("splines2", pair[[2]]))
})
for (call in names(extensions)) {
  compare(call, "100 uniform", extensions[[call]][[1]], splines2_peer[[call]])
}

shapes <- list(
  uniform = runif, skewed = function(n) rlnorm(n, 0, 2),
  sorted = function(n) sort(runif(n)) + 0, tied = function(n) round(runif(n) * 200) / 2
)
cases <- rbind(
  data.frame(shape = "uniform", size = c("100", "1e3", "1e4"), df = 10),
  expand.grid(shape = names(shapes), size = c("1e5", "1e6"), df = 10, stringsAsFactors = FALSE),
  data.frame(shape = "uniform", size = "1e6", df = 50)
)
for (case in split(cases, seq_len(nrow(cases)))) {
  x <- shapes[[case$shape]](as.numeric(case$size))
  df <- case$df
  compare(
    paste0("bs(df = ", df, ")"), paste(case$size, case$shape), function() bs(x, df = df),
    list(
      splines = function() splines::bs(x, df = df),
      splines2 = if (case$shape == "uniform") {
        if_installed("splines2", function() splines2::bSpline(x, df = df))
      }
    ),
    floor_of(length(x), df)
  )
}

# In a loop, each result pays for its pages and its garbage, as a vector of its size does.
x <- runif(1e4)
compare(
  "bs(df = 10), in a loop", "1e4 uniform", function() bs(x, df = 10),
  list(`numeric(1e5)` = function() numeric(1e5))
)

x <- runif(1e6)
compare(
  "ns(df = 10)", "1e6 uniform", function() ns(x, df = 10),
  list(splines = function() splines::ns(x, df = 10)), floor_of(1e6, 10)
)
for (call in names(extensions)[1:2]) {
  compare(call, "1e6 uniform", extensions[[call]][[1]], splines2_peer[[call]], floor_of(1e6, 10))
}
knots <- knots(bs(x, df = 50, intercept = TRUE), "all")
compare(
  "splineDesign(sparse = TRUE), 50 columns", "1e6 uniform",
  function() splineDesign(knots, x, sparse = TRUE),
  list(splines = function() splines::splineDesign(knots, x, sparse = TRUE)),
  floor_of(1e6, 6), scipy("design", knots, x)
)
for (count in c(1e2, 1e6)) {
  knots <- sort(runif(count)) + 0
  compare(
    paste0("local_basis(), 1e", log10(count), " knots"), "1e6 uniform",
    function() local_basis(x, knots),
    floor = floor_of(5e5, 17)
  )
}
