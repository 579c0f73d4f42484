#!/usr/bin/env bash
# Runs the whole test suite under AddressSanitizer and UndefinedBehaviorSanitizer.
set -euo pipefail

work=$PWD/build/sanitize
mkdir -p "$work"
cat >"$work/Makevars" <<END
CC = gcc -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all
CFLAGS = -g -O1 -fno-omit-frame-pointer
END
R_MAKEVARS_USER=$work/Makevars R CMD INSTALL --preclean --clean --no-test-load -l "$work" .

# R is not built with the sanitizer, so its runtime must come first, and the C++
# runtime with it for the peers that throw. R never frees its own heap at exit.
LD_PRELOAD="$(gcc -print-file-name=libasan.so) $(gcc -print-file-name=libstdc++.so)" \
  ASAN_OPTIONS=detect_leaks=0:allocator_may_return_null=1 R_LIBS=$work Rscript tools/test.R "$@"
