import subprocess
import sys
from pathlib import Path

import balsep_cli
from balsep_cli.core.workspace import IS_CHECKED

# The two ends of an edge are on different sides, which no caller may pass.
MISUSE = """
import numpy as np
from balsep_cli.bisect.kernels import fm_refine
from balsep_cli.core.stop import Stop
from balsep_cli.core.workspace import workspace
from balsep_cli.problem import Problem

ones = np.ones(2, np.int64)
edge = Problem(np.array([0, 1, 2], np.int32), np.array([1, 0], np.int32), ones, ones, 1)
fm_refine(workspace(0, Stop()), edge, np.array([0, 1], np.int8), 10, 1)
"""


def test_only_the_checked_build_aborts_on_a_broken_invariant():
    child = subprocess.run([sys.executable, "-c", MISUSE], capture_output=True, text=True, check=False)
    assert bool(child.returncode) == IS_CHECKED
    assert ("broken invariant: no edge joins the sides" in child.stderr) == IS_CHECKED


def test_the_plain_build_holds_no_code_for_invariants():
    binaries = [path.read_bytes() for path in Path(balsep_cli.__file__).parent.rglob("kernels.*.so")]
    assert binaries
    assert any(b"broken invariant" in binary for binary in binaries) == IS_CHECKED
