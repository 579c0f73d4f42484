# The first example of HSL TG04: four quadratic B-splines at seven points.
tg04 <- function() {
  table <- .Call("tg04_example", PACKAGE = "bsplinecclient")
  colnames(table) <- c("t", paste0("N", 1:4))
  table
}

# The example of NAG e02bcc: a cubic and its derivatives at 0, ..., 6, from one side.
e02bcc <- function(side = c("left", "right")) {
  table <- .Call("e02bcc_example", match.arg(side) == "left", PACKAGE = "bsplinecclient")
  colnames(table) <- c("value", "d1", "d2", "d3")
  table
}

# The example of NAG E01DAF: the bicubic through x^2 + y, and its values on a mesh.
e01daf <- function() .Call("e01daf_example", PACKAGE = "bsplinecclient")
