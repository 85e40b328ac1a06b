from typing import TypedDict

from balsep_cli.arrays import Amounts, Indices, Labels
from balsep_cli.ordering.efforts import Effort
from balsep_cli.ordering.reduction import Reduced
from balsep_cli.solver.bisect._workspace import Workspace

# The nonzeros and flops of an order, then those that the greedy orders came to within it.
Bill = tuple[float, ...]

class Part(TypedDict):
    start: int
    stop: int
    connected: bool
    seed: int

class Steps:
    """An order of the graph, at first 0 to n - 1. Threads may work on parts that no edge joins."""

    @property
    def order(self) -> Indices: ...
    @property
    def position(self) -> Indices: ...
    @property
    def subtree(self) -> Indices:
        """At the last position of each node of the separator tree, where its subtree starts. Else -1."""

    def __init__(self, graph: Reduced, effort: Effort, pilot: Effort) -> None: ...
    def dissect(self, space: Workspace, part: Part) -> Bill:
        """Order the part from top to bottom."""

    def divide(
        self, space: Workspace, part: Part, bundle: int, offered: Labels | None = None
    ) -> tuple[list[Part], Bill]:
        """Place the part's separator, for which `offered` competes. Returns what is left, and its bill."""

    def conclude(self, space: Workspace, part: Part, total: Bill) -> Bill:
        """Once all of a divided part is ordered: order it greedily instead, if that is cheaper."""

    def minimum_degree(self, space: Workspace, part: Part) -> tuple[float, float]:
        """Order the part by approximate minimum degree alone. Returns its nonzeros and flops."""

    def cardinality_search(self, space: Workspace, part: Part) -> None:
        """Order the part with no fill, if it is chordal."""

    def graph_of(self, space: Workspace, part: Part) -> tuple[Indices, Indices, Amounts, Amounts]:
        """The adjacency, costs and sizes that the bisector gets for this part."""
