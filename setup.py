"""Builds the Cython kernels. BALSEP_BOUNDS_CHECKS=1 compiles them with index checks, for the tests."""

import os
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

CHECKED = os.environ.get("BALSEP_BOUNDS_CHECKS") == "1"
# Fused multiply-adds would make results differ between processors.
FLAGS = [] if sys.platform == "win32" else ["-O1" if CHECKED else "-O3", "-g0", "-ffp-contract=off"]
# Kernels that work on bare pointers are checked by locked pages around each array of a workspace.
MACROS = [("BALSEP_FENCED", "1")] if CHECKED else []
DIRECTIVES = {
    "language_level": 3,
    "boundscheck": CHECKED,
    "initializedcheck": CHECKED,
    "wraparound": False,
    "cdivision": True,
}
# Cython generates its memoryview support here, once. A copy in each kernel would be most of the build.
SHARED = Path("balsep_cli/_cython_shared.c")


def module_name(source: Path) -> str:
    return ".".join(source.with_suffix("").parts)


class BuildKernels(build_ext):
    """Runs Cython only for a real build, and always afresh, so that checked and plain never mix."""

    def run(self) -> None:
        translated = cythonize(
            self.extensions,
            build_dir="build/cython",
            force=True,
            shared_utility_qualified_name=module_name(SHARED),
            compiler_directives=DIRECTIVES,
        )
        sources = {extension.name: extension.sources for extension in translated}
        for extension in self.extensions:
            extension.sources = sources[extension.name]
        self.force, self.parallel = True, os.cpu_count()
        super().run()

    def get_source_files(self) -> list[str]:
        return [source for source in super().get_source_files() if source.endswith(".pyx")]


setup(
    cmdclass={"build_ext": BuildKernels},
    ext_modules=[
        Extension(module_name(source), [source.as_posix()], extra_compile_args=FLAGS, define_macros=MACROS)
        for source in [SHARED, *sorted(Path("balsep_cli").rglob("*.pyx"))]
    ],
)
