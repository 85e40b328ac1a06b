"""Minimum balanced vertex separators, with a checkable lower bound, and orders for sparse matrices."""

from importlib import import_module
from typing import TYPE_CHECKING

from balsep_cli.errors import InputError
from balsep_cli.version import VERSION

if TYPE_CHECKING:
    from balsep_cli.api.order_result import Ordering
    from balsep_cli.api.ordering import order
    from balsep_cli.api.reading import read_graph
    from balsep_cli.api.result import Interrupted, Result
    from balsep_cli.api.solving import solve
    from balsep_cli.api.verifying import Verification, verify
    from balsep_cli.graph import Graph
    from balsep_cli.ordering.order import OrderProgress
    from balsep_cli.solver.runtime.events import Progress

__version__ = VERSION
__all__ = [
    "Graph",
    "InputError",
    "Interrupted",
    "OrderProgress",
    "Ordering",
    "Progress",
    "Result",
    "Verification",
    "order",
    "read_graph",
    "solve",
    "verify",
]

# Loaded on first use, so that `balsep --help` does not wait for NumPy.
_HOMES = {
    "Graph": "graph",
    "Interrupted": "api.result",
    "OrderProgress": "ordering.order",
    "Ordering": "api.order_result",
    "Progress": "solver.runtime.events",
    "Result": "api.result",
    "Verification": "api.verifying",
    "order": "api.ordering",
    "read_graph": "api.reading",
    "solve": "api.solving",
    "verify": "api.verifying",
}

if not TYPE_CHECKING:  # A type checker would take a module's __getattr__ to mean that every name exists.

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
