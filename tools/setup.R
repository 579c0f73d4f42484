# Installs what a task needs: `Rscript tools/setup.R TASK ...`. It takes Debian's
# built packages where it can, and CRAN's otherwise.

suggests <- trimws(gsub("\\(.*", "", strsplit(read.dcf("DESCRIPTION", "Suggests"), ",")[[1]]))
r_packages <- list(
  demo = "MASS", test = setdiff(suggests, c("knitr", "rmarkdown")),
  bench = c("Matrix", "gmp", "splines2"), docs = c("roxygen2", "jsonlite"), lint = "lintr",
  check = c(suggests, "remotes", "IRkernel")
)
debian_packages <- list(
  bench = c("python3-scipy", "r-cran-interp", "r-cran-rcpparmadillo"),
  lint = c("clang", "clang-format", "clang-tidy", "libomp-dev"),
  check = c("pandoc", "qpdf", "git", "jupyter-nbconvert", "jupyter-client"),
  compilers = c(
    "clang", "libomp-dev", "libclang-rt-dev", "qemu-user", "gcc-aarch64-linux-gnu",
    "libc6-dev-arm64-cross", "gcc-mingw-w64-x86-64"
  )
)

quietly <- function(command) system(command, ignore.stdout = TRUE, ignore.stderr = TRUE) == 0

apt_install <- function(packages) {
  if (!nzchar(Sys.which("apt-get"))) {
    return(invisible())
  }
  has <- function(package) quietly(paste("dpkg -s", package, "2>&1 | grep 'ok installed'"))
  packages <- Filter(Negate(has), packages)
  apt <- "env DEBIAN_FRONTEND=noninteractive apt-get -qq"
  if (Sys.info()[["effective_user"]] != "root") apt <- paste("sudo -n", apt)
  if (length(packages) > 0 && quietly(paste(apt, "update"))) {
    known <- Filter(function(package) quietly(paste("apt-cache show", package)), packages)
    system(paste(apt, "install -y --no-install-recommends", paste(known, collapse = " ")))
  }
}

ensure_writable_library <- function() {
  if (file.access(.libPaths()[1], 2) != 0) {
    personal <- strsplit(Sys.getenv("R_LIBS_USER"), .Platform$path.sep)[[1]][1]
    dir.create(personal, recursive = TRUE, showWarnings = FALSE)
    .libPaths(c(personal, .libPaths()))
  }
}

cran_install <- function(packages) {
  repos <- getOption("repos")
  if ("@CRAN@" %in% repos) utils::chooseCRANmirror(ind = 1, local.only = TRUE)
  utils::install.packages(packages)
}

absent <- function(packages) Filter(function(name) !nzchar(system.file(package = name)), packages)

tasks <- commandArgs(trailingOnly = TRUE)
wanted <- unique(unlist(r_packages[tasks]))
ensure_writable_library()
apt_install(c(sprintf("r-cran-%s", tolower(absent(wanted))), unlist(debian_packages[tasks])))
if (length(absent(wanted)) > 0) cran_install(absent(wanted))
if (length(absent(wanted)) > 0) stop("Could not install ", toString(absent(wanted)))

# The benchmark prefers the current splines2, and keeps it in the first library.
if ("bench" %in% tasks && utils::packageVersion("splines2") < "0.5") try(cran_install("splines2"))
