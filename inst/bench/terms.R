# From a fitted glm to a term's band.

n <- 1e5
rows <- data.frame(dose = rlnorm(n, 0, 0.5), w = rnorm(n), g = factor(sample(5, n, TRUE)))
rows$event <- rbinom(n, 1, plogis(sin(pmin(2 * rows$dose, 6)) + 0.3 * rows$w))
model <- glm(event ~ ns(dose, df = 5) + w + g, binomial, rows)
doses <- seq(0.3, 4, length.out = 200)
grid <- data.frame(dose = doses, w = 0, g = rows$g[1])
compare(
  "as_bspline() and a band at 200 points", "glm of 1e5 rows",
  function() predict(as_bspline(model, ref = 1), doses, interval = "confidence"),
  list(
    emmeans = if_installed("emmeans", function() {
      confint(emmeans::emmeans(model, "dose", at = list(dose = doses)))
    }),
    marginaleffects = if_installed("marginaleffects", function() {
      getExportedValue("marginaleffects", "predictions")(model, grid, type = "link")
    })
  )
)
