"""Uses the installed wheel, in the root that tools/test_wheel.sh makes: use_wheel.py COMMAND"""

import os
import re
import subprocess
import sys
import tempfile
from importlib import metadata
from pathlib import Path

import powereq


def run(*words):
    return subprocess.run(words, stdout=subprocess.PIPE, text=True, check=True).stdout


os.chdir(tempfile.mkdtemp())
command = sys.argv[1]
run(command, "init", "market")
# So it needs the carried time zones.
assert 'time_zone = "Europe/' in Path("market/scenario.toml").read_text()
run(command, "solve", "market", "--out", "out", "--quiet")
run(command, "verify", "market", "out")

market = powereq.read_scenario("market")
assert powereq.verify(powereq.read_results(market, "out"))
assert powereq.verify(powereq.solve(market, kkt="sparse"))  # It loads CHOLMOD.
points = powereq.sweep(powereq.generate(plants=30), {"carbon.price": [5, 50]}).points
assert points.mean_spot_price.is_monotonic_increasing and (points.status == "optimal").all()

# The extension could borrow a library of the interpreter's, so the loader is asked about it alone.
loader = next(Path("/usr/lib").glob("*/ld-linux*"))
assert "powereq.libs/libexpat" in run(loader, "--list", powereq._core.__file__)

files = metadata.files("powereq")
notices = next(file for file in files if file.match("carried/README.txt")).locate()
licensed = dict(re.findall(r"^(\S+) is in (\S+)$", notices.read_text(), re.MULTILINE))
for library in (file for file in files if file.parts[0] == "powereq.libs"):
    assert notices.with_name(f"{licensed[library.name]}.txt").read_text()
