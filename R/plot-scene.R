# What a plot of a basis, a curve, a fit or a model's term shows, whichever system draws it:
#   lines    a long frame; `run` changes where a line must break, after a limit from the left
#   knots, xlab, ylab, colours, width, and perhaps a title and a legend with its `heading`
#   data, band, control   long frames too, or NULL; `point_size` is for the data

# As many curves as have a colour each, and with it a legend, data and a band.
max_named_curves <- 7L

# Okabe and Ito's colours, which stay apart with any colour vision, less the
# yellow that a projector washes out.
line_colours <- function(n) {
  palette <- unname(grDevices::palette.colors(9L, "Okabe-Ito"))
  rep_len(palette[c(6L, 7L, 4L, 8L, 2L, 3L, 1L)], n)
}

# A crowd of curves is thin and translucent, so that its density shows.
line_style <- function(labels) {
  count <- length(labels)
  if (count <= max_named_curves) {
    return(list(colours = line_colours(count), width = 2, legend = if (count > 1L) labels))
  }
  alpha <- max(min(4 / sqrt(count), 1), 0.05)
  shades <- grDevices::hcl.colors(count + count %/% 4L, "viridis", alpha)
  list(colours = shades[seq_len(count)], width = 1)
}

deriv_label <- function(label, deriv) {
  if (deriv == 0L) label else paste("Derivative", deriv, "of", label)
}

# At most `count` rows: one from each cell of a mesh, so that outliers stay, and an even sample.
shown_rows <- function(x, y, count) {
  if (length(x) <= count) {
    return(seq_along(x))
  }
  side <- floor(sqrt(count / 2))
  cell <- function(at) findInterval(at, seq(min(at), max(at), length.out = side))
  lone <- which(!duplicated(cell(x) + side * cell(y)))
  sort(union(lone, even_sample(length(x), count - length(lone))))
}

# Past ten interior knots, lines would hide the curve.
has_knot_rug <- function(scene) length(scene$knots) > 12L

# Lines that show every corner and jump. `values(points, side)` gives a matrix.
trace_lines <- function(breaks, n, values, axis, labels) {
  # Knots closer than the pixels have nothing to show between them.
  room <- max(2e5 / length(labels), 200)
  within <- if (length(breaks) <= min(2000, room / 4)) gauss_points(breaks, 4L)$nodes
  breaks <- breaks[even_sample(length(breaks), min(2e4, 5 * room))]
  inner <- breaks[-c(1L, length(breaks))]
  even <- even_points(range(breaks), n)
  if (length(labels) > 100L) even <- even_points(range(breaks), min(n, 101L))
  points <- sort(unique(c(even, breaks, within)))
  right <- values(points, "right")
  left <- values(inner, "left")
  gaps <- abs(left - right[match(inner, points), , drop = FALSE])
  jumps <- rowSums(gaps > 1e-6 * diff(range(right)) + 1e-12 * max(abs(right))) > 0
  points <- c(inner[jumps], points)
  sorted <- order(points)
  values <- rbind(left[jumps, , drop = FALSE], right)[sorted, ]
  lines <- long_frame(points[sorted], values, axis, labels)
  lines$run <- cumsum(c(TRUE, diff(points[sorted]) == 0))
  lines
}

# The lines and knots of a curve, between two points of its domain.
lines_scene <- function(s, deriv, n, labels = curve_labels(s), ends = curve_domain(s)) {
  values <- function(points, side) {
    matrix(curve_values(s, points, deriv, side), ncol = length(labels))
  }
  breaks <- curve_breaks(s)
  inner <- breaks[breaks > ends[1L] & breaks < ends[2L]]
  style <- line_style(labels)
  if (length(inner) > 500L) style$width <- 1
  c(style, list(
    lines = trace_lines(c(ends[1L], inner, ends[2L]), n, values, s$axis, labels),
    knots = on_axis(breaks[length(breaks) <= 200L], s$axis),
    xlab = "x", ylab = deriv_label("s(x)", deriv)
  ))
}

curve_scene <- function(s, deriv, n, control = FALSE, level = NULL) {
  check_curve(s, "x")
  deriv <- as_order(deriv, "deriv")
  check_level(level)
  scene <- lines_scene(s, deriv, n)
  if (as_flag(control, "control")) scene$control <- control_polygon(s, deriv)
  if (deriv == 0L && !is.null(s[["sites"]])) scene <- with_sites(scene, s)
  estimate <- estimate_of(s)
  if (!is.null(estimate)) {
    scene$xlab <- c(estimate$variable, "x")[1L]
    scene$ylab <- deriv_label(term_label(estimate), deriv)
    scene$band <- estimate_band(scene$lines, s, deriv, level)
  }
  scene
}

# A term as the formula has it, less its arguments if they are long.
term_label <- function(estimate) {
  label <- estimate$label
  if (nchar(label) <= 30L || is.null(estimate$variable)) {
    return(label)
  }
  paste0(sub("[(].*", "", sub("^I[(]", "", label)), "(", estimate$variable, ", ...)")
}

check_level <- function(level) if (!is.null(level)) t_quantile(level, Inf)

control_polygon <- function(s, order) {
  labels <- curve_labels(s)
  s <- deriv(as_bspline(s), order)
  long_frame(greville(s$knots, s$degree), s$coef, s$axis, labels)
}

# An interpolant's points, unless they would only thicken its line.
with_sites <- function(scene, s) {
  if (!is_finite_double(s$sites)) abort_damaged()
  sites <- unique(as.vector(s$sites))
  if (length(sites) %in% 1:500 && curve_count(s) <= max_named_curves) {
    scene$data <- long_frame(sites, curve_values(s, sites), s$axis, curve_labels(s))
    scene$point_size <- if (length(sites) <= 50L) 1 else 0.6
    scene$is_interpolant <- TRUE
  }
  scene
}

# A band about each line. `errors(i, points, side)` gives the standard errors of curve i.
confidence_band <- function(lines, level, df, errors) {
  count <- nlevels(lines$curve)
  if (is.null(level) || count > max_named_curves) {
    return(NULL)
  }
  sides <- ifelse(c(diff(lines$run) > 0L, FALSE), "left", "right")
  margin <- numeric(nrow(lines))
  for (rows in split(seq_along(sides), list(lines$curve, sides), drop = TRUE)) {
    first <- rows[1L]
    margin[rows] <- errors(as.integer(lines$curve[first]), as.double(lines$x[rows]), sides[first])
  }
  margin <- margin * rep_len(vapply(df, t_quantile, 0, level = level), count)[lines$curve]
  if (all(is.finite(margin))) {
    data.frame(lines[c("x", "curve")], lwr = lines$value - margin, upr = lines$value + margin)
  }
}

estimate_band <- function(lines, s, deriv, level) {
  estimate <- s$estimate
  if (!is.null(estimate$covariance)) {
    confidence_band(lines, level, estimate$df, function(i, points, side) {
      errors_from_covariance(s, estimate$covariance[[i]], points, deriv, side)
    })
  }
}

fit_scene <- function(fit, deriv, n, control, level) {
  scene <- curve_scene(check_fit(fit), deriv, n, control, level)
  scene$ylab <- deriv_label(
    if (is.null(fit$terms)) "y" else deparse1(fit$terms[[2L]]), deriv
  )
  if (!is.null(fit$terms)) scene$xlab <- deparse1(fit$terms[[3L]], backtick = FALSE)
  count <- curve_count(fit)
  if (count > max_named_curves) {
    return(scene)
  }
  if (deriv == 0 && !is.null(fit$data)) {
    rows <- shown_rows(fit$data$x, as.matrix(fit$data$y)[, 1L], 2e4 %/% count)
    x <- fit$data$x[rows]
    if (fit$periodic) x <- wrap_points(x, curve_domain(fit))
    y <- if (is.matrix(fit$data$y)) fit$data$y[rows, ] else fit$data$y[rows]
    scene$data <- long_frame(x, y, fit$axis, curve_labels(fit))
    scene$point_size <- if (length(y) <= 500L) 0.8 else 0.45
  }
  fits <- lapply(seq_len(count), one_fit, fit = fit)
  if (all(vapply(fits, has_standard_errors, NA))) {
    errors <- function(i, points, side) {
      predict(fits[[i]], points, deriv, side, se.fit = TRUE)$se.fit
    }
    scene$band <- confidence_band(scene$lines, level, vapply(fits, df.residual, 0), errors)
  }
  scene
}

# The colour of each curve's points. Many are translucent, so that their density shows.
point_colours <- function(scene, colours = scene$colours) {
  if (isTRUE(scene$is_interpolant)) {
    return(if (length(colours) == 1L) "grey15" else colours)
  }
  alpha <- if (nrow(scene$data) > 2000L) 0.3 else 0.7
  grDevices::adjustcolor(if (length(colours) == 1L) "grey35" else colours, alpha)
}

# A label of at most `width` characters, with its middle left out.
elide <- function(text, width) {
  size <- nchar(text)
  kept <- max(width - 3L, 6L)
  short <- paste0(
    substr(text, 1L, kept - kept %/% 3L), "...", substring(text, size - kept %/% 3L + 1L)
  )
  ifelse(size > kept + 3L, short, text)
}
