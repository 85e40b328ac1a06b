"""Builds the Cython kernels. BALSEP_BOUNDS_CHECKS=1 compiles them with index checks, for the tests."""

import os
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

checked = os.environ.get("BALSEP_BOUNDS_CHECKS") == "1"
# Fused multiply-adds would make results differ between processors.
flags = [] if sys.platform == "win32" else ["-O1" if checked else "-O3", "-g0", "-ffp-contract=off"]
kernels = [
    Extension(".".join(source.with_suffix("").parts), [source.as_posix()], extra_compile_args=flags)
    for source in sorted(Path("balsep_cli").rglob("*.pyx"))
]
setup(
    ext_modules=cythonize(
        kernels,
        build_dir="build/checked" if checked else "build/plain",
        compiler_directives={
            "language_level": 3,
            "boundscheck": checked,
            "initializedcheck": checked,
            "wraparound": False,
            "cdivision": True,
        },
    ),
    options={"build_ext": {"parallel": os.cpu_count(), "force": True}},
)
