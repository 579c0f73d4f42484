# Model bases. Knot selection is included.

shapes <- list(
  uniform = runif, skewed = function(n) rlnorm(n, 0, 2),
  sorted = function(n) sort(runif(n)) + 0, tied = function(n) round(runif(n) * 200) / 2
)
dense_cases <- data.frame(
  n = c(100, 1e5, 1e6, 1e6), label = c("100", "1e5", "1e6", "1e6"),
  df = c(10, 10, 10, 50), target = c(15, 15, 40, 15)
)

for (shape in names(shapes)) {
  for (case in split(dense_cases, seq_len(nrow(dense_cases)))) {
    x <- shapes[[shape]](case$n)
    df <- case$df
    compare(
      paste0("bs(df = ", df, ")"), paste(case$label, shape), function() bs(x, df = df),
      list(
        splines = function() splines::bs(x, df = df),
        splines2 = if_installed("splines2", function() splines2::bSpline(x, df = df))
      ),
      floor_of(case$n, df),
      targets = c(splines = case$target, splines2 = if (case$n == 100) 1)
    )
  }
  compare(
    "ns(df = 10)", paste("1e6", shape), function() ns(x, df = 10),
    list(splines = function() splines::ns(x, df = 10)), floor_of(1e6, 10),
    targets = c(splines = 50)
  )
  knots <- knots(bs(x, df = 50, intercept = TRUE), "all")
  compare(
    "splineDesign(sparse = TRUE), 50 columns", paste("1e6", shape),
    function() splineDesign(knots, x, sparse = TRUE),
    list(splines = function() splines::splineDesign(knots, x, sparse = TRUE)),
    floor_of(1e6, 6), scipy("design", knots, x), c(splines = 15, SciPy = 3)
  )
}

x <- runif(1e6)
plain <- function() bs(x, df = 10)
compare(
  "bs(df = 10, derivs = 1)", "1e6 uniform", function() bs(x, df = 10, derivs = 1),
  list(
    splines2 = if_installed("splines2", function() splines2::dbs(x, df = 10)), `plain bs` = plain
  ),
  floor_of(1e6, 10),
  targets = c(splines2 = 20, `plain bs` = 0.5)
)
compare(
  "bs(df = 10, integral = TRUE)", "1e6 uniform", function() bs(x, df = 10, integral = TRUE),
  list(
    splines2 = if_installed("splines2", function() splines2::ibs(x, df = 10)), `plain bs` = plain
  ),
  floor_of(1e6, 10),
  targets = c(splines2 = 20, `plain bs` = 0.5)
)
for (count in c(1e2, 1e6)) {
  knots <- sort(runif(count)) + 0
  compare(
    paste0("local_basis(), 1e", log10(count), " knots"), "1e6 uniform",
    function() local_basis(x, knots),
    floor = floor_of(5e5, 17)
  )
}
