from typing import TypedDict

import numpy as np
from numpy.typing import NDArray

from balsep_cli.arrays import Amounts, Indices, Labels
from balsep_cli.core.workspace import Workspace
from balsep_cli.ordering.reduction import CompressedGraph
from balsep_cli.ordering.tuning import Effort

class FactorCost(TypedDict):
    nonzeros: float
    flops: float
    supernodes: float
    width: float

class PartCost(TypedDict):
    best: FactorCost
    greedy: list[FactorCost]
    pieces: int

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
    def node_ends(self) -> Labels:
        """1 at the last position of each separator and each leaf."""

    def __init__(self, graph: CompressedGraph, effort: Effort, pilot: Effort) -> None: ...
    def dissect(self, space: Workspace, part: Part) -> PartCost:
        """Order the part from top to bottom."""

    def divide(
        self, space: Workspace, part: Part, bundle: int, offered: Labels | None = None
    ) -> tuple[list[Part], PartCost]:
        """Place the part's separator, for which `offered` competes. Returns what is left, and its cost.

        A strip under a border may be ordered whole instead, and then nothing is left.
        """

    def conclude(self, space: Workspace, part: Part, costs: list[PartCost]) -> PartCost:
        """Once all of a divided part is ordered: order it greedily instead, if that is cheaper."""

    def minimum_degree(self, space: Workspace, part: Part) -> None:
        """Order the part by approximate minimum degree alone."""

    def cardinality_search(self, space: Workspace, part: Part) -> None:
        """Order the part with no fill, if it is chordal."""

    def graph_of(self, space: Workspace, part: Part) -> tuple[Indices, Indices, Amounts, Amounts]:
        """The adjacency, costs and sizes that the bisector gets for this part."""

def nearby_sequence(space: Workspace, indptr: Indices, indices: Indices, longest: int) -> Indices:
    """The vertices in the order of breadth-first searches that do not spread through longer rows."""

def renumbered_rows(
    indptr: Indices, indices: Indices, order: Indices, position: Indices
) -> tuple[Indices, Indices]:
    """The adjacency with each vertex numbered by its position."""

def twins(space: Workspace, indptr: Indices, indices: Indices) -> Indices:
    """Each vertex's set of twins, numbered from 0."""

def compress(
    indptr: Indices, indices: Indices, group_of: Indices, first: Indices, lowest: Indices
) -> tuple[Indices, Indices]:
    """The adjacency of groups of twins, by the `first` vertex of each. g lists none below `lowest[g]`."""

def price_of(nonzeros: float, flops: float, supernodes: float) -> float:
    """What orders are compared by."""

def joined_supernodes(parent: Indices, counts: Amounts, starts: Indices) -> NDArray[np.bool_]:
    """For each fundamental supernode of a postorder, whether it ends one of CHOLMOD's joined ones."""

def elimination_tree(indptr: Indices, indices: Indices, order: Indices, position: Indices) -> Indices:
    """Each column's parent: the first row below the diagonal with a nonzero in it, or -1."""

def postorder(parent: Indices, visits: Indices) -> tuple[Indices, Indices, int]:
    """Each column's rank and the size of its subtree, and the tree's height. Siblings go as in `visits`."""

def column_counts(
    indptr: Indices,
    indices: Indices,
    order: Indices,
    position: Indices,
    parent: Indices,
    rank: Indices,
    size: Indices,
) -> Amounts:
    """The nonzeros in each column of the factor, with the diagonal."""

def column_rows(
    indptr: Indices,
    indices: Indices,
    order: Indices,
    position: Indices,
    parent: Indices,
    columns: Indices,
    starts: Amounts,
) -> Indices:
    """The vertices under the diagonal in these columns, from the top. `starts` gives each column its room."""

def factor_pixels(
    indptr: Indices, indices: Indices, order: Indices, position: Indices, parent: Indices, pixels: int
) -> NDArray[np.bool_]:
    """Which cells of a square picture hold a nonzero of the factor."""
