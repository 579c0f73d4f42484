#!/usr/bin/env bash
# R CMD check --as-cran. With all of Suggests it checks all but the tests, which `make test`
# runs. `tools/check.sh bare`, on an R that has only testthat, checks all but the vignettes.
set -euo pipefail

root=$PWD
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

# The check must not look for CRAN, Bioconductor or a clock.
mkdir -p repository/src/contrib
touch repository/src/contrib/PACKAGES
cat >profile <<END
options(repos = sapply(
  c("CRAN", "BioCsoft", "BioCann", "BioCexp"), function(name) "file://$work/repository"
))
END
export R_PROFILE_USER=$work/profile R_CRAN_WEB=file://$work/repository
export R_CRAN_SRC=file://$work/repository
export _R_CHECK_CRAN_INCOMING_=false _R_CHECK_CRAN_INCOMING_REMOTE_=false
export _R_CHECK_SYSTEM_CLOCK_=false
# Flags that R itself was built with are not the package's.
_R_CHECK_COMPILATION_FLAGS_KNOWN_=$(R CMD config CFLAGS)
export _R_CHECK_COMPILATION_FLAGS_KNOWN_

check() {
  R CMD check --as-cran --no-manual "$@" bsplinec_*.tar.gz ||
    { tail -n 200 bsplinec.Rcheck/tests/*.fail 2>/dev/null; exit 1; }
  grep -qx 'Status: OK' bsplinec.Rcheck/00check.log
}

if [ "${1:-}" = bare ]; then
  R CMD build --no-build-vignettes "$root"
  _R_CHECK_FORCE_SUGGESTS_=false check --ignore-vignettes
  R_LIBS=$work/bsplinec.Rcheck Rscript "$root/tools/without-suggests.R"
else
  R CMD build "$root"
  echo "== the README's links lead to files in the tarball"
  tar -tzf bsplinec_*.tar.gz >contents
  grep -qx bsplinec/build/vignette.rds contents || { echo "No index of vignettes."; exit 1; }
  grep -oP '\]\(\K[^)#:]+(?=\))' "$root/README.md" | while read -r link; do
    grep -qE "^bsplinec/$link/?$" contents || { echo "$link is not in the tarball."; exit 1; }
  done
  check --no-tests
fi
