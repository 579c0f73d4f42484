# What a plot of a basis, a curve, a fit or a model's term shows, whichever system draws it:
#   lines    a long frame; `run` changes where a line must break, after a limit from the left
#   knots, xlab, ylab, colours, width, and perhaps a title, a note and a legend with its `heading`
#   data, band, control   long frames too, or NULL; `point_size` is for the data
#   groups   the `x`, `value` and `run` of some groups' own curves, or NULL
#   rug, baseline, reference, is_log   a term's points, its line of no effect, the point that it is
#            compared with, and whether its axis is logarithmic

# As many curves as have a colour each, and with it a legend, data and a band.
max_named_curves <- 7L

# Okabe and Ito's colours, which stay apart with any colour vision, less the
# yellow that a projector washes out.
line_colours <- function(n) {
  palette <- unname(grDevices::palette.colors(9L, "Okabe-Ito"))
  rep_len(palette[c(6L, 7L, 4L, 8L, 2L, 3L, 1L)], n)
}

group_colour <- "grey70"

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
  kind <- if (deriv > 0L) "Derivative" else "Integral"
  if (deriv == 0L) label else paste(kind, abs(deriv), "of", label)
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
  jumps <- rowSums(gaps > least_jump(right), na.rm = TRUE) > 0
  points <- c(inner[jumps], points)
  sorted <- order(points)
  values <- rbind(left[jumps, , drop = FALSE], right)[sorted, ]
  lines <- long_frame(points[sorted], values, axis, labels)
  lines$run <- cumsum(c(TRUE, diff(points[sorted]) == 0))
  lines
}

# A step smaller than this would not show, or is rounding.
least_jump <- function(values) {
  values <- c(values[!is.na(values)], if (all(is.na(values))) 0)
  1e-6 * diff(range(values)) + 1e-12 * max(abs(values))
}

# The lines and knots of a curve, between two points.
lines_scene <- function(s, deriv, n, labels = curve_labels(s), ends = curve_domain(s)) {
  values <- function(points, side) {
    values <- if (is.null(s[["estimate"]])) {
      curve_values(s, points, deriv, side)
    } else {
      predict_estimate(s, points, deriv, side, NULL, FALSE, "none")
    }
    matrix(values, ncol = length(labels))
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

curve_scene <- function(s, deriv, n, control = FALSE, level = NULL, interval = "confidence",
                        transform = NULL) {
  deriv <- as_order(deriv, "deriv")
  estimate <- estimate_of(check_curve(s, "x"))
  ends <- if (is.null(estimate)) curve_domain(s) else estimate_range(estimate)
  scene <- lines_scene(s, deriv, n, ends = ends)
  if (as_flag(control, "control")) scene$control <- control_polygon(s, deriv)
  if (deriv == 0L && !is.null(s[["sites"]])) scene <- with_sites(scene, s)
  scene$band <- estimate_band(scene$lines, s, estimate, deriv, level, interval)
  if (!is.null(estimate)) {
    scene$xlab <- c(estimate$variable, "x")[1L]
    order <- deriv + estimate$derivs - estimate$integrals
    if (!is.null(estimate$label)) scene <- with_term_marks(scene, s, estimate, order, transform)
  }
  if (is.character(s[["labels"]]) && length(s$labels) == 2L) {
    scene[c("xlab", "ylab")] <- list(s$labels[1L], deriv_label(s$labels[2L], deriv))
  }
  if (inherits(s, "spline_fit")) scene <- with_fit_data(scene, s, deriv)
  transformed_scene(scene, transform)
}

with_term_marks <- function(scene, s, estimate, order, transform) {
  is_contrast <- !is.null(estimate$ref) || isTRUE(estimate$is_difference)
  is_ratio <- identical(transform, exp)
  has_level <- !is.null(estimate$response) && order == 0L
  label <- deriv_label(
    curve_label(estimate, if (order == 0L) transform, term_label(estimate)), order
  )
  if (isTRUE(estimate$is_difference)) label <- paste("Difference in", label)
  scene$ylab <- if (all(is_ratio, is_contrast, order == 0L)) {
    c(estimate$ratio, "Ratio")[1L]
  } else if (is_ratio && !has_level) {
    paste0("exp(", label, ")")
  } else {
    label
  }
  points <- as.double(estimate$points)
  scene$rug <- on_axis(if (s$periodic) wrap_points(points, curve_domain(s)) else points, s$axis)
  if (any(is_contrast, is_ratio & !has_level, order > 0L)) scene$baseline <- 0
  if (order == 0L && !is.null(estimate$ref)) {
    scene$reference <- data.frame(x = on_axis(estimate$ref, s$axis), value = 0)
  }
  if (length(estimate$setting) == 1L) scene$name <- estimate$setting
  scene
}

# A curve with its level is named after the response, and any other is `otherwise`.
curve_label <- function(estimate, transform, otherwise) {
  response <- estimate$response
  if (is.null(response)) {
    otherwise
  } else if (is.null(transform)) {
    scale_label(response)
  } else if (identical(response$link, "logit") && identical(transform, exp)) {
    paste("Odds of", response$name)
  } else if (length(response$link) == 0L && identical(transform, exp)) {
    paste0("exp(", response$name, ")")
  } else {
    response$name
  }
}

# The range of the values that show within `xlim`. A line counts up to where it leaves.
scene_range <- function(scene, xlim = NULL, is_log = isTRUE(scene$is_log)) {
  ends <- if (is.null(xlim)) {
    c(-Inf, Inf)
  } else {
    range(as_finite_points(xlim, "xlim", axis_of(scene$lines$x)))
  }
  shown <- function(frame, name, is_line = TRUE) {
    x <- as.double(frame$x)
    crossings <- if (is_line && !is.null(xlim)) {
      lapply(split(seq_along(x), frame$curve), function(rows) {
        rows <- rows[!is.na(frame[[name]][rows])]
        if (length(rows) > 1L) stats::approx(x[rows], frame[[name]][rows], ends, ties = "ordered")$y
      })
    }
    c(frame[[name]][x >= ends[1L] & x <= ends[2L]], unlist(crossings))
  }
  values <- c(
    shown(scene$lines, "value"), shown(scene$data, "value", FALSE),
    shown(scene$control, "value", FALSE), shown(scene$groups, "value", FALSE),
    if (!is.null(scene$band)) c(shown(scene$band, "lwr"), shown(scene$band, "upr")), scene$baseline
  )
  values <- values[is.finite(values) & (values > 0 | !is_log)]
  if (length(values) > 0L) {
    range(values)
  } else if (!is.null(xlim)) {
    scene_range(scene, NULL, is_log)
  } else {
    abort("argument", "The curve has no value that can be drawn.")
  }
}

transformed_scene <- function(scene, transform) {
  parts <- c("lines", "groups", "data", "control", "reference", "band")
  for (part in intersect(parts, names(scene))) {
    scene[[part]] <- transformed_frame(scene[[part]], transform)
  }
  if (!is.null(scene$baseline)) {
    scene$baseline <- transformed_frame(list(value = scene$baseline), transform)$value
  }
  scene$is_log <- identical(transform, exp) && !is.null(scene$baseline)
  scene
}

# Several scenes in one, with a key of their `labels`.
joined_scene <- function(parts, labels) {
  names <- Map(parts, labels, f = function(part, label) {
    own <- levels(part$lines$curve)
    if (length(own) == 1L) label else paste0(label, ": ", own)
  })
  all <- make.unique(unlist(names))
  before <- cumsum(c(0L, lengths(names)))
  scene <- parts[[1L]]
  for (name in c("lines", "band", "data", "control")) {
    scene[[name]] <- do.call(rbind, Map(parts, before[-length(before)], f = function(part, before) {
      frame <- part[[name]]
      if (!is.null(frame)) frame$curve <- factor(all, all)[before + as.integer(frame$curve)]
      frame
    }))
  }
  scene$rug <- do.call(c, lapply(parts, `[[`, "rug"))
  scene$reference <- unique(do.call(rbind, lapply(parts, `[[`, "reference")))
  scene$point_size <- c(unlist(lapply(parts, `[[`, "point_size")), 1)[1L]
  style <- line_style(all)
  replace(scene, names(style), style)
}

# The scene of `x`, and of any `others` that were typed as these expressions.
overlaid_scene <- function(x, others, typed, legend, ...) {
  parts <- lapply(c(list(x), others), curve_scene, ...)
  count <- if (length(others) > 0L) length(parts) else curve_count(x)
  if (!is.null(legend) && (!is.character(legend) || length(legend) != count || anyNA(legend))) {
    abort_argument("legend", "a string for each curve", legend)
  }
  if (length(others) == 0L) {
    return(if (is.null(legend)) parts[[1L]] else replace(parts[[1L]], "legend", list(legend)))
  }
  for (s in others) check_same_axis(s$axis, x$axis, "...", "`x`")
  if (is.null(legend)) legend <- unique(unlist(lapply(parts, `[[`, "name")))
  if (length(legend) < count) legend <- vapply(typed, function(code) deparse(code, nlines = 1L), "")
  joined_scene(parts, legend)
}

# The places of the unnamed curves among the dots.
curves_among <- function(...) {
  Filter(function(i) inherits(...elt(i), c("bspline", "ppoly")), which(!nzchar(dots_names(...))))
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

# A band about each line, or NULL.
estimate_band <- function(lines, s, estimate, deriv, level, interval = "confidence") {
  check_level(level)
  interval <- as_choice(interval, curve_intervals, "interval")
  count <- nlevels(lines$curve)
  has_none <- is.null(level) || interval == "none" || count > max_named_curves
  if (has_none || is.null(estimate) || !is.null(estimate$lack)) {
    return(NULL)
  }
  estimate <- for_interval(estimate, interval)
  first <- seq_len(nrow(lines) / count)
  is_left <- c(diff(lines$run[first]) > 0L, FALSE)
  errors <- matrix(0, length(first), count)
  for (rows in split(first, is_left)) {
    side <- if (is_left[rows[1L]]) "left" else "right"
    points <- as.double(lines$x[rows])
    errors[rows, ] <- estimated_values(s, estimate, points, deriv, side, NULL, TRUE)$errors
  }
  margin <- c(errors) * interval_reach(estimate, interval, deriv, level)[lines$curve]
  band <- data.frame(lines[c("x", "curve")], lwr = lines$value - margin, upr = lines$value + margin)
  if (!all(is.na(margin))) band
}

with_fit_data <- function(scene, fit, deriv) {
  scene$ylab <- deriv_label(fit_labels(fit)[2L], deriv)
  count <- curve_count(fit)
  if (deriv == 0L && !is.null(fit$data) && count <= max_named_curves) {
    x <- fit$data$x
    if (fit$periodic) x <- wrap_points(x, curve_domain(fit))
    scene <- with_data(scene, x, fit$data$y, fit$axis, curve_labels(fit))
  }
  scene
}

with_data <- function(scene, x, y, axis, labels) {
  rows <- shown_rows(x, as.matrix(y)[, 1L], most_drawn_points %/% length(labels))
  scene$data <- long_frame(x[rows], take_rows(y, rows), axis, labels)
  scene$point_size <- if (nrow(scene$data) <= 500L) 0.8 else 0.45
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
