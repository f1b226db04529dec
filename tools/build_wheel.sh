#!/usr/bin/env bash
# Builds a wheel that needs no Debian package, into dist/portable/. PYTHON names the interpreter.
set -euo pipefail
cd "$(dirname "$0")/.."

tools/setup.sh wheel
work=build-wheel
mapfile -t build_needs < <(tools/python/wheel/build_needs.py)
tools/venv.sh $work/venv "${build_needs[@]}" auditwheel patchelf wheel tzdata
source $work/venv/bin/activate
export PIP_DISABLE_PIP_VERSION_CHECK=1

rm -rf $work/plain $work/repaired $work/unpacked $work/chosen dist/portable
CXX=${CXX:-c++} CMAKE_GENERATOR=Ninja SKBUILD_BUILD_DIR=$work \
  pip wheel -q --no-build-isolation --no-deps --wheel-dir $work/plain .

# CHOLMOD loads BLAS and LAPACK, which powereq never calls, so the smallest build of them will do.
# auditwheel looks for them beside CHOLMOD first, where the system's own choice would be found.
libraries=/usr/lib/$(c++ -print-multiarch)
mkdir $work/chosen
cp --no-dereference "$libraries"/{libcholmod,blas/libblas,lapack/liblapack}.so.* $work/chosen
# libexpat is linked again, so that it also loads under the glibc of Ubuntu 22.04.
cc -shared -fPIC -s -o $work/chosen/libexpat.so.1 -Wl,-soname,libexpat.so.1 \
  tools/python/wheel/arc4random.c -Wl,--whole-archive "$libraries/libexpat.a" -Wl,--no-whole-archive
LD_LIBRARY_PATH=$PWD/$work/chosen tools/python/wheel/carry_libraries.py repair \
  --plat "manylinux_2_35_$(uname -m)" --wheel-dir $work/repaired $work/plain/*.whl

wheel unpack --dest $work/unpacked $work/repaired/*.whl
tools/python/wheel/add_carried_files.py $work/unpacked/* "$libraries"{/blas,/lapack,}
# auditwheel's own launcher looks in the interpreter's site-packages, which `--user` does not use.
cp tools/python/wheel/launcher.py $work/unpacked/*/*.data/scripts/powereq
mkdir -p dist/portable
wheel pack --dest-dir dist/portable $work/unpacked/*
