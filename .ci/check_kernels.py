"""Fails unless each kernel of a source folder imports, in this environment, as a build with bounds checks."""

import sys
from importlib import import_module
from pathlib import Path

# Cython compiles this message into a module only where an index is checked.
BOUNDS_ERROR = b"Out of bounds on buffer access"

source = Path(sys.argv[1])
kernels = [".".join(path.relative_to(source).with_suffix("").parts) for path in source.rglob("*.pyx")]
if not kernels:
    sys.exit(f"no kernels in {source}")
for kernel in kernels:
    binary = Path(import_module(f"balsep_cli.{kernel}").__file__).resolve()
    if not binary.is_relative_to(Path(sys.prefix).resolve()):
        sys.exit(f"{kernel} comes from {binary}, not from the installed wheel")
    if BOUNDS_ERROR not in binary.read_bytes():
        sys.exit(f"{binary} has no bounds checks")
if not import_module("balsep_cli.core.workspace").IS_CHECKED:
    sys.exit("the workspace has no fences, and no invariant is checked")
print(f"{len(kernels)} extensions, all from the checked build")
