"""The digest by which an executor's workers know their build."""

import subprocess
from pathlib import Path

SCRIPT = Path(__file__).parents[2] / "cmake/BuildDigest.cmake"


def digest(folder, source, compiler="GNU 12"):
    folder.mkdir()
    (folder / "a.cpp").write_text(source)
    (folder / "list").write_text("a.cpp\n")
    options = ["-DLIST=list", "-DOUTPUT=out", f"-DCOMPILER={compiler}"]
    subprocess.run(["cmake", *options, "-P", SCRIPT], cwd=folder, check=True)
    return (folder / "out").read_text()


def test_it_follows_the_source_and_the_compiler_but_not_the_place(tmp_path):
    first = digest(tmp_path / "first", "int a;")
    assert digest(tmp_path / "moved", "int a;") == first
    assert digest(tmp_path / "edited", "int b;") != first
    assert digest(tmp_path / "clang", "int a;", "Clang 14") != first
