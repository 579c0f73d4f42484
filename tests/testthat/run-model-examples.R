# Runs examples with R's fitters and with ours standing in, and gives each statement's outcome.

# The numbers in a value. Those of a model are in the statements that ask for them.
comparable <- function(value) {
  if (inherits(value, "lm")) {
    list(comparable(coef(value)), comparable(deviance(value)))
  } else if (inherits(value, c("summary.lm", "summary.glm"))) {
    comparable(value[c("coefficients", "cov.unscaled", "sigma", "r.squared", "dispersion")])
  } else if (is.list(value)) {
    lapply(unname(unclass(value)), comparable)
  } else if (is.numeric(value) || is.logical(value)) {
    as.vector(value)
  }
}

statement_values <- function(statements, fitters) {
  env <- list2env(fitters, parent = globalenv())
  env <- new.env(parent = env)
  old <- options()
  grDevices::pdf(NULL)
  on.exit({
    options(old)
    grDevices::graphics.off()
  })
  set.seed(1)
  lapply(statements, function(statement) {
    tryCatch(error = identity, suppressMessages(suppressWarnings({
      utils::capture.output(value <- eval(statement, env))
      comparable(value)
    })))
  })
}

# "same", "differs" or "stops", for each statement that R itself runs.
statement_outcomes <- function(statements) {
  theirs <- statement_values(statements, list())
  ours <- statement_values(statements, list(lm = bsplinec::spline_lm, glm = bsplinec::spline_glm))
  outcomes <- unlist(Map(ours, theirs, f = function(found, expected) {
    if (inherits(expected, "error")) {
      NA
    } else if (inherits(found, "error")) {
      paste("stops:", conditionMessage(found))
    } else if (isTRUE(all.equal(found, expected, tolerance = 1e-6))) {
      "same"
    } else {
      "differs"
    }
  }))
  names(outcomes) <- substr(vapply(statements, deparse1, ""), 1, 70)
  outcomes[!is.na(outcomes)]
}

# The statements of each help page of a package that fits a linear model or a glm.
model_examples <- function(package) {
  pages <- lapply(tools::Rd_db(package), function(page) {
    file <- tempfile()
    on.exit(unlink(file))
    tools::Rd2ex(page, file, commentDonttest = TRUE)
    if (file.exists(file)) parse(file, keep.source = FALSE)
  })
  Filter(function(statements) any(c("lm", "glm") %in% all.names(statements)), pages)
}
