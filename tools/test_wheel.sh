#!/usr/bin/env bash
# Tests the wheel from tools/build_wheel.sh in a root whose only libraries are the C and C++ runtimes,
# in a virtual environment and after `pip install --user`. It also tests that building from source
# in a bare Debian stops with the command that installs what it needs. Run it as root, on Debian 12.
# MIRROR names where debootstrap fetches from.
set -euo pipefail
cd "$(dirname "$0")/.."

command -v debootstrap >/dev/null || apt-get install -y -qq debootstrap >/dev/null
root=$(mktemp -d "$PWD/build-wheel/root.XXXXXX")
trap 'rm -rf --one-file-system "$root"' EXIT
chmod 755 "$root"
debootstrap --variant=minbase --include=python3,python3-venv bookworm "$root" ${MIRROR:+"$MIRROR"} \
  >/dev/null

# Everything is fetched here, so the root needs no network.
wheel=(dist/portable/powereq-*.whl)
mapfile -t build_needs < <(tools/python/wheel/build_needs.py)
build-wheel/venv/bin/pip download -q --constraint constraints.txt --dest "$root/wheels" \
  "${wheel[0]}" "${build_needs[@]}" cmake ninja
mkdir "$root/source" "$root/home/user"
git ls-files -z | xargs -0 cp --parents --target-directory "$root/source"
chown 1000:1000 "$root" "$root/home/user"

# As an ordinary user. The command finds its own files through /proc, which goes with the namespace.
in_root() {
  env -i PATH=/usr/sbin:/usr/bin HOME=/home/user \
    unshare --mount --pid --fork --mount-proc="$root/proc" chroot --userspec=1000:1000 "$root" "$@"
}

in_root bash -euo pipefail <<'BARE'
python3 -m venv /venv
export PIP_NO_INDEX=1 PIP_FIND_LINKS=/wheels
if /venv/bin/pip install /source >/source.log 2>&1; then echo "It built with no compiler." && exit 1; fi
grep 'sudo apt-get install g++ .* python3-dev$' /source.log

/venv/bin/pip install -q --no-compile powereq
/venv/bin/pip --python /usr/bin/python3 install -q --no-compile --user --break-system-packages \
  --no-warn-script-location powereq
BARE

# Debian's Python needs libexpat and others, so they go where only the interpreter looks.
system=/usr/lib/$(c++ -print-multiarch)
mv "$root$system" "$root/usr/lib/for-python"
mkdir "$root$system"
for name in 'ld-linux*' libc libm libdl librt libpthread libgcc_s libstdc++; do
  cp --dereference "$root"/usr/lib/for-python/$name.so* "$root$system"
done
mv "$root/usr/lib/for-python/gconv" "$root$system" # The encodings, a part of the C runtime.
build-wheel/venv/bin/patchelf --force-rpath --set-rpath /usr/lib/for-python \
  "$(realpath "$root/usr/bin/python3")"
rm -rf "$root/etc/ld.so.cache" "$root/usr/share/zoneinfo"

in_root /venv/bin/python /source/tests/package/use_wheel.py /venv/bin/powereq
in_root /usr/bin/python3 /source/tests/package/use_wheel.py /home/user/.local/bin/powereq
echo "The wheel works with only Python and the runtimes."
