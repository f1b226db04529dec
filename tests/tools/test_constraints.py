"""constraints.txt leaves no package free to move."""

import re
import tomllib
from importlib import metadata
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).parents[2]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())
PINS = dict(re.findall(r"^([^#\s]+)==(\S+)$", (ROOT / "constraints.txt").read_text(), re.MULTILINE))


def needs_of(name):
    """Of a package that only another script installs, nothing more is known here."""
    try:
        return metadata.requires(name) or []
    except metadata.PackageNotFoundError:
        return []


def test_all_that_the_scripts_install_is_pinned():
    project = PROJECT["project"]
    wanted = [*PROJECT["build-system"]["requires"], *project["dependencies"]]
    wanted += [text for extra in project["optional-dependencies"].values() for text in extra]
    wanted += (ROOT / "bench/requirements.txt").read_text().split()
    waiting, seen = [Requirement(text) for text in wanted], set()
    while waiting:
        requirement = waiting.pop()
        name = canonicalize_name(requirement.name)
        if name == "powereq" or requirement in seen:
            continue
        seen.add(requirement)
        assert name in PINS
        assert requirement.specifier.contains(PINS[name]), requirement
        extras = [{"extra": extra} for extra in ("", *requirement.extras)]
        needs = map(Requirement, needs_of(name))
        waiting += [n for n in needs if not n.marker or any(map(n.marker.evaluate, extras))]
    assert len(seen) > len(wanted)


def test_the_citation_is_of_this_version():
    version = re.search(r"project\(powereq VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text())[1]
    assert f"\nversion: {version}\n" in (ROOT / "CITATION.cff").read_text()
