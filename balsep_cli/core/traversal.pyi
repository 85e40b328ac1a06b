import numpy as np
from numpy.typing import NDArray

from balsep_cli.arrays import Amounts, Indices
from balsep_cli.graph import Graph
from balsep_cli.problem import Problem

def components(
    rows: Problem | Graph, weights: Amounts | None = None, excluded: NDArray[np.bool_] | None = None
) -> tuple[Indices, Indices, Indices, Amounts]:
    """The components without the excluded vertices, as (component_of, order, ends, sizes).

    Component k is `order[ends[k]:ends[k + 1]]`. Its size adds up the weights, or counts its vertices.
    An excluded vertex has a negative number.
    """

def count_components(rows: Graph) -> int: ...
def clustered(rows: Problem, order: Indices) -> Indices:
    """The same vertices in small clusters, for the cache. Each grows from the first vertex that is left."""

def hops_from(rows: Problem, start: int) -> Indices:
    """The fewest edges from `start` to each vertex, or -1 where there is no path."""

def peel_leaves(
    indptr: Indices, indices: Indices, degrees: Indices, costs: Amounts, sizes: Amounts, max_size: int
) -> tuple[Indices, Indices, Indices]:
    """Remove vertices with at most one neighbour left, the parent, for as long as there are any.

    A vertex stays if its size is above `max_size`, or if its parent is dearer. Else its size is added to its
    parent's, in place, and its degree becomes -1. A vertex that starts at -1 is no one's neighbour.
    Returns the peeled vertices in order; each vertex's root, where its parents end; and its top, the last
    vertex before that root. A vertex without a parent is its own root and top.
    """
