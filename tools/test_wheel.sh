#!/usr/bin/env bash
# Tests the wheel from tools/build_wheel.sh in a bare Debian root that has only Python, and that
# building from source there stops with the command that installs what it needs. Run it as root, on
# Debian 12. MIRROR names where debootstrap fetches from.
set -euo pipefail
cd "$(dirname "$0")/.."

command -v debootstrap >/dev/null || apt-get install -y -qq debootstrap >/dev/null
root=$(mktemp -d "$PWD/build-wheel/root.XXXXXX")
trap 'rm -rf --one-file-system "$root"' EXIT
debootstrap --variant=minbase --include=python3,python3-venv bookworm "$root" ${MIRROR:+"$MIRROR"} \
  >/dev/null
rm -rf "$root/usr/share/zoneinfo"

# Everything is fetched here, so the root needs no network.
wheel=(dist/portable/powereq-*.whl)
mapfile -t build_needs < <(tools/python/wheel/build_needs.py)
build-wheel/venv/bin/pip download -q --constraint constraints.txt --dest "$root/wheels" \
  "${wheel[0]}" "${build_needs[@]}" cmake ninja
mkdir "$root/source"
git ls-files -z | xargs -0 cp --parents --target-directory "$root/source"

# The command finds its own files through /proc, which goes when this namespace does.
unshare --mount --pid --fork --mount-proc="$root/proc" \
  chroot "$root" /usr/bin/env -i PATH=/venv/bin:/usr/bin:/bin HOME=/root bash -euo pipefail <<'BARE'
python3 -m venv /venv
install() { pip install --no-index --find-links /wheels "$@"; }

if install /source >/source.log 2>&1; then echo "It built with no compiler." && exit 1; fi
grep 'sudo apt-get install g++ .* python3-dev$' /source.log

install -q powereq
cd /root
powereq init market
grep -q 'time_zone = "Europe/' market/scenario.toml # So it needs the carried time zones.
powereq solve market --out out --quiet
powereq verify market out
python - <<'PYTHON'
from importlib import metadata

import powereq

market = powereq.read_scenario("market")
assert powereq.verify(powereq.read_results(market, "out"))
assert powereq.verify(powereq.solve(market, kkt="sparse"))  # It loads CHOLMOD.
points = powereq.sweep(powereq.generate(plants=30), {"carbon.price": [5, 50]}).points
assert points.mean_spot_price.is_monotonic_increasing and (points.status == "optimal").all()
assert any(file.name.startswith("libcholmod") and file.suffix == ".txt"
           for file in metadata.files("powereq"))
PYTHON
BARE
echo "The wheel works with only Python."
