#!/usr/bin/env bash
# Runs the thread team, the dense kernels and small solves under ThreadSanitizer, in build-threads/.
# Then runs the tests of BLAS with Debian's other two builds of OpenBLAS, which are unpacked there
# and not installed. Run `tools/setup.sh test` first.
set -euo pipefail
cd "$(dirname "$0")/.."
folder=$PWD/build-threads

cmake -S tests/thread_sanitizer -B "$folder" -G Ninja --log-level=WARNING >/dev/null
cmake --build "$folder" --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}"

# The sanitizer cannot start among the widely random addresses of newer kernels.
launcher=(setarch "$(uname -m)" --addr-no-randomize)
"${launcher[@]}" true 2>/dev/null || launcher=()
run() {
  TSAN_OPTIONS=halt_on_error=1 "${launcher[@]}" "$folder/test_threads" --gtest_brief=1 "$@"
}
# Threads share a kernel's work in the same way at every vector width.
run --gtest_filter='-Width/*/0:Width/*/1:*BadPivot*:*NoRoom*:*OpenMp*'

for build in openmp serial; do
  unpacked=$folder/openblas-$build
  if [ ! -d "$unpacked" ]; then
    if ! (cd "$folder" && apt-get download -qq "libopenblas0-$build" 2>/dev/null); then
      echo "Skipped: the $build build of OpenBLAS, which apt-get could not download."
      continue
    fi
    dpkg-deb --extract "$folder/libopenblas0-$build"_*.deb "$unpacked"
    rm "$folder/libopenblas0-$build"_*.deb
  fi
  echo "With the $build build of OpenBLAS:"
  libraries=("$unpacked"/usr/lib/*/openblas-"$build")
  [ -e "${libraries[0]}/libopenblas.so.0" ]
  LD_LIBRARY_PATH=${libraries[0]} OMP_NUM_THREADS=4 run --gtest_filter='Blas.*-*NoRoom*'
done
