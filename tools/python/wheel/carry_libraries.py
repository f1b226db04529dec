#!/usr/bin/env python3
"""Runs auditwheel so that it carries every library but the C and C++ runtimes.

carry_libraries.py AUDITWHEEL_ARGUMENT...

By itself it counts on all that the manylinux standard lists, such as libexpat, which slim images
lack. It has no option for that, so it is given a policy with shorter lists.
"""

import json
import sys
import tempfile
from pathlib import Path

from auditwheel import policy
from auditwheel.libc import Libc
from auditwheel.main import main

RUNTIMES = {"libc", "libm", "libdl", "librt", "libpthread", "libgcc_s", "libstdc++"}

policies = json.loads(policy._POLICY_JSON_MAP[Libc.GLIBC].read_text("utf-8"))
for one in policies:
    one["lib_whitelist"] = [name for name in one["lib_whitelist"] if name.split(".")[0] in RUNTIMES]
with tempfile.TemporaryDirectory() as folder:
    policy._POLICY_JSON_MAP[Libc.GLIBC] = file = Path(folder, "policy.json")
    file.write_text(json.dumps(policies), "utf-8")
    sys.exit(main())
