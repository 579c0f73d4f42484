# Finds `faults` in the structure of R/: a name defined twice, a call up the order of the
# families in CONTRIBUTING.md, or a test file that is named after no source.

rows <- grep("^\\| [0-9]+ \\| `", readLines("CONTRIBUTING.md"), value = TRUE)
families <- sub("^[^`]*`([a-z]+)`.*", "\\1", rows)
files <- Sys.glob("R/*.R")
is_definition <- function(x) is.call(x) && x[[1]] == "<-"
code <- lapply(files, function(file) Filter(is_definition, parse(file)))
homes <- rep(basename(files), lengths(code))
code <- do.call(c, code)
defined <- vapply(code, function(x) as.character(x[[2]]), "")
ranks <- match(sub("[-.].*", "", homes), families)

upward <- lapply(seq_along(code), function(i) {
  used <- match(codetools::findGlobals(as.function(list(code[[i]][[3]]))), defined)
  used <- used[which(ranks[used] > ranks[i])]
  sprintf("%s: %s uses %s, from %s", homes[i], defined[i], defined[used], homes[used])
})
tested <- sub("^test-", "", dir("tests/testthat", "^test-"))
faults <- c(
  sprintf("Defined twice: %s", unique(defined[duplicated(defined)])),
  sprintf("In no family: %s", unique(homes[is.na(ranks)])), unlist(upward),
  sprintf("No source for test-%s", setdiff(tested[!startsWith(tested, "package-")], homes))
)
writeLines(faults)
