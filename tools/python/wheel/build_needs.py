#!/usr/bin/env python3
"""Prints what pyproject.toml needs for a build, for those that keep their own environment."""

import tomllib
from pathlib import Path

print(
    *tomllib.loads(Path("pyproject.toml").read_text("utf-8"))["build-system"]["requires"], sep="\n"
)
