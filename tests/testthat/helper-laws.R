# The laws of CONTRIBUTING.md, and the real data on which test-package-laws.R tries them.

# Rows with a positive response `y`, numbers `x` and `z`, a factor `g`, weights `w`, and a factor
# `id` that is wide enough to be eliminated.
law_rows <- function(y, x, z, g = seq_along(y) %% 3) {
  rows <- stats::na.omit(data.frame(y = as.double(y), x = as.double(x), z = as.double(z), g = g))
  rows <- rows[even_sample(nrow(rows), 600), ]
  if (min(rows$y) <= 0) rows$y <- rows$y - min(rows$y) + stats::sd(rows$y) / 2
  n <- nrow(rows)
  data.frame(
    rows[1:3], g = factor(rows$g, ordered = FALSE), w = 1 + seq_len(n) %% 3 / 2,
    id = factor((seq_len(n) * 7) %% 64), event = as.numeric(rows$y > stats::quantile(rows$y, 0.6)),
    count = round(6 * rows$y / mean(rows$y)), row.names = NULL
  )
}

law_data <- function() {
  air <- datasets::airquality
  quakes <- datasets::quakes[1:300, ]
  sets <- list(
    airquality = law_rows(air$Ozone, air$Temp, air$Wind, air$Month %/% 2),
    quakes = law_rows(quakes$stations, quakes$mag, quakes$depth, quakes$lat > -20)
  )
  if (Sys.getenv("BSPLINEC_SWEEP") != "all") {
    return(sets)
  }
  is_varied <- function(v) is.numeric(v) && is.null(dim(v)) && length(unique(v)) > 15
  columns <- lapply(Filter(is.data.frame, real_sets()), function(set) {
    stats::na.omit(Filter(is_varied, as.data.frame(set)))
  })
  # Where most rows repeat, the response is an identifier, and has no noise to measure gaps by.
  is_usable <- function(set) ncol(set) >= 3 && nrow(set) >= 100 && mean(duplicated(set[1:3])) < 0.5
  columns <- Filter(is_usable, columns)
  c(sets, lapply(columns, function(set) law_rows(set[[3]], set[[1]], set[[2]])))
}

# Knots that repeated rows, a change of units and a change of sign all leave among the same rows.
among <- function(x, count) stats::quantile(unique(x), seq_len(count) / (count + 1), names = FALSE)

# A row of the table. `call` fits `rows`. `except` gives the reason for each law that it need not
# obey, and `ends` the least share of a standard error by which its search may miss.
law_case <- function(call, except = NULL, ends = 1e-5) {
  list(call = substitute(call), except = except, ends = ends)
}

fit_case <- function(case, rows) {
  home <- list2env(list(rows = rows), parent = environment(among))
  suppressMessages(suppressWarnings(eval(case$call, home)))
}

family_of_fit <- function(fit) if (is_fit(fit)) stats::gaussian() else stats::family(fit)

has_curve <- function(fit) !inherits(fit, "surface_fit")

# The curve in `x`, as a contrast with the first row and at that row's other values.
law_curve <- function(fit, rows, ref = rows$x[1], ...) {
  labels <- attr(stats::terms(fit), "term.labels")
  together <- unlist(lapply(labels, function(label) {
    names <- all.vars(str2lang(label))
    if ("x" %in% names) setdiff(names, "x")
  }))
  at <- if (length(together) > 0) rows[1, unique(together), drop = FALSE]
  as_bspline(fit, "x", ref = ref, at = at, ...)
}

term_p_values <- function(fit) {
  table <- if (inherits(fit, "spline_gam") || is_fit(fit)) anova(fit) else drop1(fit, test = "F")
  p <- stats::setNames(table[[ncol(table)]], interaction_keys(rownames(table)))
  p[order(names(p))]
}

# Linear predictors that have the model's level in them: the whole curve in `x`, and for an additive
# model the rest of it, and any surface.
level_answers <- function(fit, rows) {
  answers <- list(predict(law_curve(fit, rows, NULL, intercept = TRUE), rows$x, se.fit = TRUE))
  if (inherits(fit, "spline_gam")) {
    answers$rest <- predict(fit, rows, exclude = "x", se.fit = TRUE)
    if ("bs(z)" %in% labels(fit)) {
      sf <- as_bspline(fit, c("x", "z"), intercept = TRUE)
      answers$surface <- predict(sf, rows$x, rows$z, se.fit = TRUE)
    }
  }
  answers
}

# What a fit says of some `rows`, for a response in this `unit`. Each estimate has its error.
# Without rows a glm has no drop1(), so those tests are of a fit that it is `like`.
law_answers <- function(fit, rows, unit = 1, like = fit) {
  suppressWarnings({
    values <- predict(fit, newdata = rows, type = "response", se.fit = TRUE)
    curve <- if (is_fit(fit)) fit else law_curve(fit, rows)
    link_unit <- switch(family_of_fit(fit)$link, identity = unit, inverse = 1 / unit, 1)
    contrast <- if (!is_fit(fit)) predict(curve, rows$x, se.fit = TRUE)
    moved <- if (!is_fit(fit)) level_answers(fit, rows)
    on_link <- function(name) unlist(lapply(c(list(contrast), moved), `[[`, name)) / link_unit
    is_level <- rep(c(FALSE, TRUE), c(2 - is_fit(fit), length(moved)) * nrow(rows))
    shift <- is_level * if (family_of_fit(fit)$link == "log") log(unit) else 0
    list(
      estimates = unname(c(values$fit / unit, on_link("fit"))) - shift,
      errors = unname(c(values$se.fit / unit, on_link("se.fit"))),
      is_level = is_level, df = df.residual(fit),
      p = unname(
        c(
          term_p_values(if (is_penalised(fit)) fit else like),
          if (has_curve(fit)) summary(curve)$tests$p.value
        )
      )
    )
  })
}

# How far two sets of answers are apart, in standard errors or as a share.
answer_gaps <- function(a, b) {
  gap <- function(a, b, scale) {
    if (identical(is.na(a), is.na(b))) max(0, abs(a - b) / scale, na.rm = TRUE) else Inf
  }
  scale <- if (all(is.na(b$errors))) stats::sd(b$estimates) else b$errors
  scale <- pmax(scale, 1e-3 * stats::median(scale, na.rm = TRUE))
  score <- function(p) stats::qnorm(pmax(p, 1e-300) / 2)
  c(
    estimates = gap(a$estimates, b$estimates, scale), errors = gap(a$errors, b$errors, scale),
    df = gap(a$df, b$df, 10), tests = gap(score(a$p), score(b$p), 1 + abs(score(b$p)))
  )
}

# Each law takes a case, its `rows` and their `fit`. It gives the answers that must be the fit's
# own, or NULL if it does not apply.
with_changed_rows <- function(change, unit = 1, applies = function(fit) TRUE) {
  function(case, rows, fit) {
    if (applies(fit)) law_answers(fit_case(case, change(rows)), change(rows), unit)
  }
}

with_same_rows <- function(change) {
  function(case, rows, fit) law_answers(fit_case(case, change(rows)), rows)
}

in_units <- function(unit) {
  with_changed_rows(
    function(rows) replace(rows, "y", rows$y * unit), unit,
    function(fit) identical(stats::formula(fit)[[2]], quote(y))
  )
}

with_formula <- function(case, formula) {
  case$call[[2]] <- as.call(as.list(formula))
  case
}

# The case with numbers for the arguments of its splines, which rows in parts need.
with_given_knots <- function(case, rows) {
  given <- function(code) {
    if (!is.call(code)) {
      return(code)
    }
    for (i in seq_along(code)[-1]) {
      is_argument <- isTRUE(names(code)[i] %in% c("knots", "period"))
      code[[i]] <- if (is_argument) eval(code[[i]], rows, environment(among)) else given(code[[i]])
    }
    code
  }
  with_formula(case, given(case$call[[2]]))
}

reversed_terms <- function(side) {
  if (is.call(side) && length(side) == 3 && is_call_to(side, c("+", "*", ":"))) {
    side[2:3] <- lapply(side[3:2], reversed_terms)
  }
  side
}

laws <- list(
  small_units = in_units(1e-9),
  large_units = in_units(1e9),
  timestamps = with_changed_rows(function(rows) {
    transform(rows, x = .POSIXct(1.7e9 + 2^ceiling(20 - log2(stats::sd(x))) * x, "UTC"))
  }),
  origin = with_changed_rows(function(rows) transform(rows, x = x / 1024, z = 7 * z + 90 * max(z))),
  sign = with_changed_rows(function(rows) transform(rows, x = -x, z = -z)),
  own_column = function(case, rows, fit) {
    if (identical(family_of_fit(fit)[1:2], stats::gaussian()[1:2])) {
      added <- 1e6 * stats::sd(rows$y) * (1 + is_fit(fit) * rows$x / max(rows$x))
      if ("z" %in% labels(stats::terms(fit))) added <- added * (1 + rows$z / max(rows$z))
      moved <- fit_case(case, transform(rows, y = y + added))
      answers <- law_answers(moved, rows)
      answers$estimates[seq_along(added)] <- answers$estimates[seq_along(added)] - added
      before <- law_answers(fit, rows)
      answers$estimates[before$is_level] <- before$estimates[before$is_level]
      replace(answers, "p", before["p"])
    }
  },
  row_order = with_same_rows(function(rows) rows[order(-rows$y, rows$z), ]),
  level_order = with_changed_rows(function(rows) {
    transform(rows, g = factor(g, rev(levels(g))), id = factor(id, rev(levels(id))))
  }),
  term_order = function(case, rows, fit) {
    formula <- case$call[[2]]
    formula[[3]] <- reversed_terms(formula[[3]])
    law_answers(fit_case(with_formula(case, formula), rows), rows)
  },
  idle_rows = with_same_rows(function(rows) {
    idle <- rows[order(rows$x)[1:25], ]
    rbind(transform(idle, w = 0, y = 1e9 * y, event = 1 - event, count = 1e6), rows)
  }),
  saved = function(case, rows, fit) {
    again <- fit_case(case, rows)
    assign("rows", transform(rows, y = rev(y), x = 0), environment(stats::terms(again)))
    law_answers(unserialize(serialize(again, NULL)), rows)
  },
  parts = function(case, rows, fit) {
    if (is_whole_model(fit)) {
      split <- fit_case(
        with_given_knots(case, rows), spline_parts(split(rows, rank(rows$y) %/% 50))
      )
      law_answers(split, rows, like = fit)
    }
  },
  kernels = function(case, rows, fit) {
    with_options(list(bsplinec.simd = FALSE, bsplinec.threads = 1), {
      law_answers(fit_case(case, rows), rows)
    })
  },
  elimination = function(case, rows, fit) {
    if ("id" %in% labels(stats::terms(fit))) {
      rows$id <- stats::model.matrix(~id, rows)[, -1]
      law_answers(fit_case(case, rows), rows)
    }
  }
)

# The laws that a case breaks on these rows, in words.
broken_laws <- function(case, rows) {
  fit <- fit_case(case, rows)
  expected <- law_answers(fit, rows)
  unlist(lapply(setdiff(names(laws), names(case$except)), function(name) {
    answers <- tryCatch(laws[[name]](case, rows, fit), error = conditionMessage)
    if (is.character(answers)) {
      return(paste(name, answers))
    }
    gaps <- if (!is.null(answers)) answer_gaps(answers, expected)
    gaps <- gaps[gaps > case$ends]
    sprintf("%s moves the %s by %.2g", rep(name, length(gaps)), names(gaps), as.double(gaps))
  }))
}
