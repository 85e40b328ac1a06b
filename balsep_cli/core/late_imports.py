"""A quicker import of SciPy, which is most of a small solve."""

import importlib.util
import sys

import numpy as np

# SciPy copies every name of NumPy, and so loads these, though neither it nor balsep then uses them.
UNUSED = "f2py", "testing", "polynomial", "char", "fft", "ctypeslib"


def defer_unused_numpy() -> None:
    """Each of these modules is then loaded when something first looks into it."""
    for name in UNUSED:
        path = f"numpy.{name}"
        if path not in sys.modules and (spec := importlib.util.find_spec(path)) and spec.loader:
            spec.loader = importlib.util.LazyLoader(spec.loader)
            module = sys.modules[path] = importlib.util.module_from_spec(spec)
            spec.loader.exec_module(module)
            setattr(np, name, module)
