#!/usr/bin/env bash
# Runs the thread team, the dense kernels and small solves under ThreadSanitizer, in build-threads/.
# Run `tools/setup.sh test` first.
set -euo pipefail
cd "$(dirname "$0")/.."
folder=$PWD/build-threads

cmake -S tests/thread_sanitizer -B "$folder" -G Ninja --log-level=WARNING >/dev/null
cmake --build "$folder" --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}"

# The sanitizer cannot start among the widely random addresses of newer kernels.
launcher=(setarch "$(uname -m)" --addr-no-randomize)
"${launcher[@]}" true 2>/dev/null || launcher=()
# Threads share a kernel's work in the same way at every vector width.
TSAN_OPTIONS=halt_on_error=1 "${launcher[@]}" "$folder/test_threads" --gtest_brief=1 \
  --gtest_filter='-Width/*/0:Width/*/1:*BadPivot*'
