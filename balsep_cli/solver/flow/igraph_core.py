"""igraph's compiled core, without the Python package around it.

That package imports matplotlib.pyplot wherever it is installed, which takes longer than a small solve.
"""

import importlib
import importlib.util
import sys
import threading
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType

CORE = "igraph._igraph"


class _SharedCore(MetaPathFinder, Loader):
    """The core can be initialised only once, so a later `import igraph` is handed the same module."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._module: ModuleType | None = None

    def load(self) -> ModuleType:
        with self._lock:
            if self._module is None and "igraph" not in sys.modules:
                self._load_alone()
        return self._module or importlib.import_module(CORE)

    def _load_alone(self) -> None:
        package = importlib.util.find_spec("igraph")
        spec = PathFinder.find_spec(CORE, (package and package.submodule_search_locations) or [])
        if spec is None or spec.loader is None:
            return
        sys.meta_path.insert(0, self)
        try:
            self._module = importlib.util.module_from_spec(spec)
        except ImportError:  # Some builds need the package to find their libraries.
            sys.meta_path.remove(self)
            return
        spec.loader.exec_module(self._module)
        sys.modules.pop(CORE, None)  # Left there, it would never become an attribute of the package.

    def find_spec(self, fullname: str, path: object = None, target: object = None) -> ModuleSpec | None:
        if fullname != CORE:
            return None
        with self._lock:
            return ModuleSpec(CORE, self) if self._module else None

    def create_module(self, spec: ModuleSpec) -> ModuleType | None:
        return self._module

    def exec_module(self, module: ModuleType) -> None:
        """It has run already."""


load_core = _SharedCore().load
