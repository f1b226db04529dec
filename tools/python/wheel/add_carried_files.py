#!/usr/bin/env python3
"""Adds time-zone data and licence notices to a wheel that auditwheel has repaired.

add_carried_files.py UNPACKED_WHEEL LIBRARY_FOLDER...
"""

import re
import shutil
import subprocess
import sys
from importlib import metadata, resources
from pathlib import Path

BUILD_PACKAGES = Path(__file__).parents[3] / "cmake/debian-packages.txt"
COMMON_LICENCES = Path("/usr/share/common-licenses")

INTRODUCTION = """\
This wheel carries the software below, each under the terms in its file here.

powereq's own source is under the MIT licence. Debian's CHOLMOD includes modules under the GPL,
version 2 or later. So whoever passes this wheel on must offer it under the GPL's terms, with its
source: powereq's, and for each Debian package what `apt-get source NAME=VERSION` fetches.

"""


def dpkg_query(*arguments: str) -> str:
    return subprocess.run(
        ["dpkg-query", *arguments], stdout=subprocess.PIPE, text=True, check=True
    ).stdout


def package_of(carried: Path, folders: list[Path]) -> str:
    """auditwheel puts a hash in the name of each library that it copies."""
    name = re.sub(r"-[0-9a-f]{8}(?=\.)", "", carried.name)
    original = next((folder / name for folder in folders if (folder / name).exists()), None)
    if original is None:
        sys.exit(f"the wheel carries {name}, whose package and licence were not found")
    # dpkg may know the file under /lib or under /usr/lib.
    return dpkg_query("--search", "*" + str(original).removeprefix("/usr")).split(":")[0]


def add_debian_notices(packages: set[str], notices: Path) -> list[str]:
    lines = []
    for package in sorted(packages):
        notice = Path("/usr/share/doc", package, "copyright").read_text("utf-8")
        (notices / f"{package}.txt").write_text(notice, "utf-8")
        # Debian keeps the text of the usual licences apart.
        for name in re.findall(rf"{COMMON_LICENCES}/([\w.+-]*\w)", notice):
            if (COMMON_LICENCES / name).exists():
                shutil.copyfile(COMMON_LICENCES / name, notices / f"{name}.txt")
        source = dpkg_query("--show", "--showformat=${source:Package}=${source:Version}", package)
        lines.append(f"{package}, from Debian's {source}")
    return lines


def add_python_notices(name: str, notices: Path) -> str:
    texts = [
        f"{file}\n\n{file.read_text('utf-8')}"
        for file in metadata.files(name) or []
        if file.name.startswith("LICENSE")
    ]
    if not texts:
        sys.exit(f"{name} has no licence file")
    (notices / f"{name}.txt").write_text("\n\n".join(texts), "utf-8")
    return f"{name} {metadata.version(name)}, from PyPI"


def main(wheel: Path, folders: list[Path]) -> None:
    # PyPI's files are "slim", and cctz misreads some of those.
    source = str(resources.files("tzdata") / "zoneinfo" / "tzdata.zi")
    zones = wheel / "powereq" / "zoneinfo"
    subprocess.run(["/usr/sbin/zic", "-b", "fat", "-d", zones, source], check=True)
    notices = next(wheel.glob("*.dist-info")) / "licenses" / "carried"
    notices.mkdir()
    libraries = sorted((wheel / "powereq.libs").iterdir())
    packages = {library.name: package_of(library, folders) for library in libraries}
    # Any library that the build uses may be compiled in, with no file to stand for it.
    built_with = re.findall(r"^(?:lib.*|.*-dev)$", BUILD_PACKAGES.read_text("utf-8"), re.MULTILINE)
    lines = add_debian_notices({*packages.values(), *built_with}, notices)
    lines += [add_python_notices(name, notices) for name in ("nanobind", "tzdata")]
    lines += ["", *(f"{library} is in {package}" for library, package in packages.items())]
    (notices / "README.txt").write_text(INTRODUCTION + "\n".join(lines) + "\n", "utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]), [Path(folder) for folder in sys.argv[2:]])
