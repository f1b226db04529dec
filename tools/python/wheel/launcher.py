#!python
"""Starts the command, which lies beside the package so that it finds the carried libraries."""

import os
import signal
import sys
from importlib.util import find_spec
from pathlib import Path

package = find_spec("powereq")
if package is None or package.origin is None:
    sys.exit(f"powereq: its package is not on the path of {sys.executable}")
signal.signal(signal.SIGPIPE, signal.SIG_DFL)  # Python ignores it, and the command would inherit.
os.execv(Path(package.origin).parents[1] / "powereq.scripts/powereq", sys.argv)
