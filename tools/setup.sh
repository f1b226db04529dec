#!/usr/bin/env bash
# Installs the Debian packages that are missing.
#
#   tools/setup.sh            what the build needs
#   tools/setup.sh test       and what the tests and benchmarks need
#   tools/setup.sh test lint  and the linters
set -euo pipefail

packages=(g++ make cmake ninja-build ccache tzdata zlib1g-dev libeigen3-dev libsuitesparse-dev
  libfmt-dev libcli11-dev libtomlplusplus-dev nlohmann-json3-dev
  libexpat1-dev libzip-dev libjs-chart.js)
for group in "$@"; do
  case $group in
    test) packages+=(git libgtest-dev libgmock-dev libbenchmark-dev chromium python3-dev python3-venv) ;;
    lint) packages+=(clang-format clang-tidy python3-venv) ;;
    *) echo "usage: tools/setup.sh [test] [lint]" >&2 && exit 2 ;;
  esac
done

if ! command -v dpkg-query >/dev/null; then
  echo "This is not Debian. Going on, in the hope that these are installed: ${packages[*]}" >&2
  exit 0
fi

missing=()
for package in "${packages[@]}"; do
  status=$(dpkg-query --show --showformat='${db:Status-Status}' "$package" 2>/dev/null || true)
  [ "$status" = installed ] || missing+=("$package")
done
[ ${#missing[@]} -gt 0 ] || exit 0

echo "Installing ${missing[*]}" >&2
as_root=(env DEBIAN_FRONTEND=noninteractive)
[ "$(id -u)" = 0 ] || as_root=(sudo "${as_root[@]}")
"${as_root[@]}" apt-get update -qq
"${as_root[@]}" apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
