#!/usr/bin/env bash
# Tests the core without R, on this and other processors.
set -euo pipefail

work=$PWD/build/portability
mkdir -p "$work"

core=(-std=c99 -O2 -Wall -Wextra -Werror -Isrc src/core/*.c src/core/*/*.c tools/core/*.c -lm)
echo "== the core alone: x86-64, aarch64 under qemu, and MinGW (compiled only)"
gcc -fsanitize=address,undefined -fno-sanitize-recover=all "${core[@]}" -o "$work/native"
"$work/native"
aarch64-linux-gnu-gcc -static "${core[@]}" -o "$work/aarch64"
qemu-aarch64 "$work/aarch64"
x86_64-w64-mingw32-gcc "${core[@]}" -o "$work/windows.exe"
for file in src/*.c src/support/*.c; do
  x86_64-w64-mingw32-gcc -std=c99 -Wall -Werror -fsyntax-only -Iinst/include \
    -isystem "$(Rscript -e 'cat(R.home("include"))')" "$file"
done

# The recurrence must divide two doubles at a time on ARM.
aarch64-linux-gnu-gcc -O2 -S src/core/kernels.c -o "$work/kernels.s"
grep -Eq 'fdiv\s+v[0-9]+\.2d' "$work/kernels.s"
