# Several scenes as the facets of one ggplot.

ggplot_facets <- function(scenes, knots, is_shared) {
  curves <- Filter(Negate(is_map), scenes)
  maps <- Filter(is_map, scenes)
  ylab <- unique(vapply(curves, `[[`, "", "ylab"))
  panels <- make.unique(vapply(scenes, facet_label, "", length(ylab) == 1L), " ")
  # One scale of colours serves all facets, so each curve's name says what it is of.
  names_of <- function(scene) {
    labels <- levels(scene$lines$curve)
    if (length(labels) == 1L) "term" else paste0(scene$heading, ": ", labels)
  }
  layers <- Map(scene = scenes, panel = panels, function(scene, panel) {
    prepare <- function(frame) {
      frame$x <- as.double(frame$x)
      frame$panel <- factor(panel, panels)
      if (!is.null(frame[["y"]])) frame$y <- as.double(frame$y)
      if (!is.null(frame$curve)) frame$curve <- names_of(scene)[frame$curve]
      frame
    }
    if (is_map(scene)) {
      return(map_layers(scene, prepare))
    }
    # Beside a map all scales are free, and so are stretched to one range.
    ends <- if (is_shared && length(maps) > 0L) {
      data.frame(x = scene$lines$x[1L], value = shared_range(curves, NULL))
    }
    c(
      scene_layers(scene, knots, prepare),
      if (!is.null(ends)) ggplot2::geom_blank(data = prepare(ends))
    )
  })
  colours <- unlist(lapply(curves, function(s) stats::setNames(s$colours, names_of(s))))
  colours <- colours[!duplicated(names(colours))]
  legend <- unique(unlist(lapply(curves, function(s) if (!is.null(s$legend)) names_of(s))))
  if (length(legend) > 0L) {
    colours[names(colours) == "term"] <- "grey25"
    colours[legend] <- if (length(legend) <= max_named_curves) {
      line_colours(length(legend))
    } else {
      grDevices::hcl.colors(length(legend), "Dark 3")
    }
  }
  ggplot2::ggplot(mapping = map_columns(x = "x", y = "value")) +
    unname(layers) +
    list(
      if (length(curves) > 0L) curve_scales(colours, legend),
      if (length(maps) > 0L) {
        list(map_scale(), ggplot2::labs(fill = wrap_label(maps[[1L]]$zlab, 14L)))
      },
      if (length(maps) == 0L && isTRUE(curves[[1L]]$is_log)) ratio_scale()
    ) +
    ggplot2::scale_x_continuous(breaks = facet_breaks(scenes)) +
    ggplot2::facet_wrap(
      "panel", scales = if (is_shared && length(maps) == 0L) "free_x" else "free",
      strip.position = "bottom"
    ) +
    ggplot2::labs(x = NULL, y = if (length(ylab) == 1L) wrap_label(ylab), colour = NULL) +
    ggplot2::theme(strip.placement = "outside", strip.background = ggplot2::element_blank())
}

facet_label <- function(scene, has_common_y) {
  label <- if (has_common_y && !is_map(scene)) {
    scene$xlab
  } else {
    paste(scene$ylab, "against", scene$xlab)
  }
  paste0(wrap_label(label, 30L), if (!is.null(scene$note)) paste0(" (", scene$note, ")"))
}

# Facets share one kind of scale, so one of dates is known by its limits.
facet_breaks <- function(scenes) {
  ranges <- lapply(scenes, function(scene) range(scene[[if (is_map(scene)) "mesh" else "lines"]]$x))
  function(limits) {
    distances <- vapply(ranges, function(ends) sum(abs(as.double(ends) - limits)), 0)
    axis <- axis_of(ranges[[which.min(distances)]])
    if (is.null(axis) || inherits(axis, "difftime")) {
      return(pretty(limits, 4L))
    }
    breaks <- pretty(on_axis(limits, axis), 5L)
    stats::setNames(as.double(breaks), attr(breaks, "labels"))
  }
}
