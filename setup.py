"""Builds the Cython kernels, again only where their sources have changed.

BALSEP_BOUNDS_CHECKS=1 makes the checked build, which tests indices and invariants and has debug symbols.
"""

import os
import shutil
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

CHECKED = os.environ.get("BALSEP_BOUNDS_CHECKS") == "1"
BUILD = Path("build", "checked" if CHECKED else "plain")
# Fused multiply-adds would make results differ between processors.
FLAGS = ["-ffp-contract=off", *(["-O1", "-g"] if CHECKED else ["-O3", "-g0"])]
# Cython's shortcuts into the interpreter speed up no loop of ours, and are slow to compile.
SHORTCUTS = "FAST_THREAD_STATE", "USE_DICT_VERSIONS", "USE_PYLIST_INTERNALS", "USE_PYLONG_INTERNALS"
MACROS = [("BALSEP_CHECKED", str(int(CHECKED))), *((f"CYTHON_{name}", "0") for name in SHORTCUTS)]
DIRECTIVES = {
    "language_level": 3,
    "boundscheck": CHECKED,
    "initializedcheck": CHECKED,
    "wraparound": False,
    "cdivision": True,
    # Nothing pickles or inspects a kernel, and few of its calls go to Python. That code would slow the build.
    "auto_pickle": False,
    "binding": False,
    "optimize.unpack_method_calls": False,
}
# Cython generates its memoryview support here, once. A copy in each extension would be most of the build.
SHARED = Path("balsep_cli/_cython_shared.c")
HEADERS = [header.as_posix() for header in sorted(Path("balsep_cli/core").glob("*.h"))]


def module_name(source: Path) -> str:
    return ".".join(source.with_suffix("").parts)


def flags_for(source: Path) -> list[str]:
    """The shared support has no loop of ours, and is the slowest file to optimise."""
    if sys.platform == "win32":
        return []
    return ["-Og", "-g0"] if source == SHARED else FLAGS


class BuildKernels(build_ext):
    """Runs Cython only for a real build, so that an sdist holds no C."""

    def run(self) -> None:
        translated = self._translate()
        for extension in self.extensions:
            extension.sources = translated[extension.name]
        if self.inplace:
            # An editable install would compile into a temporary folder, and so from nothing each time.
            self.build_lib, self.build_temp = str(BUILD / "extensions"), str(BUILD / "objects")
        self.parallel = os.cpu_count()
        super().run()

    def copy_extensions_to_source(self) -> None:
        """Even if they are older than those in place, which may come from the other build."""
        self.force = True
        super().copy_extensions_to_source()

    def get_source_files(self) -> list[str]:
        return [source for source in super().get_source_files() if source.endswith(".pyx")]

    def _translate(self) -> dict[str, list[str]]:
        """Each extension's C file. Cython follows `cimport` and `include`, but not a change of settings."""
        folder, settings = BUILD / "c", repr([FLAGS, MACROS, DIRECTIVES])
        record = folder / "settings.txt"
        if not record.exists() or record.read_text() != settings:
            shutil.rmtree(folder, ignore_errors=True)
            folder.mkdir(parents=True)
            record.write_text(settings)
        translated = cythonize(
            self.extensions,
            build_dir=str(folder),
            shared_utility_qualified_name=module_name(SHARED),
            compiler_directives=DIRECTIVES,
            emit_linenums=CHECKED,
        )
        return {extension.name: extension.sources for extension in translated}


setup(
    cmdclass={"build_ext": BuildKernels},
    options={"build": {"build_base": str(BUILD)}},
    ext_modules=[
        Extension(
            module_name(source),
            [source.as_posix()],
            include_dirs=["balsep_cli/core"],
            depends=HEADERS,
            define_macros=MACROS,
            extra_compile_args=flags_for(source),
        )
        for source in [SHARED, *sorted(Path("balsep_cli").rglob("*.pyx"))]
    ],
)
