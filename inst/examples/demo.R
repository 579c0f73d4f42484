# Fits a model to the motorcycle data, predicts from it, and draws it.
# Its one optional argument is the PNG file to write.

library(bsplinec)

fit <- lm(accel ~ bs(times, df = 12), data = MASS::mcycle)
new <- data.frame(times = c(10, 20, 30, 40))
print(cbind(new, predict(fit, new, interval = "confidence")), digits = 3)

file <- c(commandArgs(trailingOnly = TRUE), "demo.png")[1]
png(file, width = 1000, height = 330, res = 100)
par(mfrow = c(1, 2), mar = c(4, 4, 2, 1))
plot(bs(MASS::mcycle$times, df = 12), xlab = "Time (ms)", main = "bs(times, df = 12)")
plot(MASS::mcycle,
  pch = 20, col = "grey45", xlab = "Time (ms)", ylab = "Acceleration (g)", main = "The fit"
)
grid <- data.frame(times = seq(2.4, 57.6, length.out = 300))
lines(grid$times, predict(fit, grid), lwd = 2, col = "#0072B2")
invisible(dev.off())
cat("Wrote", file, "\n")
