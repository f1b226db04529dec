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
CXX=${CXX:-c++} CMAKE_GENERATOR=Ninja SKBUILD_BUILD_DIR=$work/cmake \
  pip wheel -q --no-build-isolation --no-deps --wheel-dir $work/plain .

# CHOLMOD loads BLAS and LAPACK, which powereq never calls, so the smallest build of them will do.
# auditwheel looks for them beside CHOLMOD first, where the system's own choice would be found.
libraries=/usr/lib/$(c++ -print-multiarch)
mkdir $work/chosen
cp --no-dereference "$libraries"/{libcholmod,blas/libblas,lapack/liblapack}.so.* $work/chosen
LD_LIBRARY_PATH=$PWD/$work/chosen auditwheel repair --wheel-dir $work/repaired $work/plain/*.whl

wheel unpack --dest $work/unpacked $work/repaired/*.whl
tools/python/wheel/add_carried_files.py $work/unpacked/* "$libraries"{/blas,/lapack,}
mkdir -p dist/portable
wheel pack --dest-dir dist/portable $work/unpacked/*
