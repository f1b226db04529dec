#!/usr/bin/env bash
# Installs into a virtual environment, which it makes if need be, at the versions in constraints.txt:
# tools/venv.sh FOLDER PIP_ARGUMENT...   PYTHON names the interpreter.
set -euo pipefail
venv=$1
shift

[ -x "$venv/bin/pip" ] || "${PYTHON:-python3}" -m venv "$venv"
"$venv/bin/pip" install --quiet --disable-pip-version-check \
  --constraint "$(dirname "$0")/../constraints.txt" "$@"
