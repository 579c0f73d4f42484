#!/usr/bin/env bash
# Fuzzes src/core with libFuzzer: `tools/fuzz.sh [SECONDS]`.
set -euo pipefail

mkdir -p build/fuzz/corpus
clang -std=c99 -g -O1 -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all -Isrc \
  src/core/*.c src/core/*/*.c tools/core/fuzz*.c -o build/fuzz/fuzzer
cd build/fuzz
./fuzzer corpus -max_total_time="${1:-600}" -max_len=2048 -timeout=20 -print_final_stats=1
