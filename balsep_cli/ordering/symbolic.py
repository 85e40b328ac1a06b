"""The shape of the Cholesky factor L under an order, and what it costs, without forming L."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from balsep_cli.arrays import Amounts, Indices
from balsep_cli.formats.build import from_edges
from balsep_cli.graph import Cliques, Graph
from balsep_cli.ordering import kernels


@dataclass(frozen=True)
class Costs:
    """L's nonzeros with the diagonal, the sum of its squared column counts, and its tree's height.

    `width` is its largest column without the diagonal, and `supernodes` counts the fundamental ones.
    """

    nonzeros: int
    flops: int
    height: int
    width: int
    supernodes: int


@dataclass(frozen=True, eq=False)
class Factor:
    """The columns, in a postorder of the elimination tree: their vertices, parents and counts.

    That changes no cost. Among siblings the longest column is last, where a solver can join it to the parent.
    `graph` has no cliques, and the same factor as the graph that was analysed.
    """

    graph: Graph
    order: Indices
    parent: Indices
    counts: Amounts
    height: int

    @cached_property
    def costs(self) -> Costs:
        counts, supernodes = self.counts, len(self.supernode_starts) - 1
        width = int(counts.max(initial=1)) - 1
        return Costs(int(counts.sum()), sum_of_squares(counts), self.height, width, supernodes)

    @cached_property
    def children(self) -> Amounts:
        return np.bincount(self.parent + 1, minlength=len(self.parent) + 1)[1:]

    @cached_property
    def supernode_starts(self) -> Indices:
        """Of the fundamental ones, then the end. A column is in its only child's if it adds no row."""
        begins = np.ones(len(self.order) + 1, bool)
        begins[1:-1] = (self.children[1:] != 1) | (self.counts[1:] != self.counts[:-1] - 1)
        return np.flatnonzero(begins).astype(np.int32)

    def rows_below(self, columns: Indices, lengths: Amounts) -> Cliques:
        """The vertices of the first `lengths` nonzeros under the diagonal, in each of these columns."""
        starts = np.concatenate([[0], np.cumsum(lengths)])
        permuted = _permuted(self.graph, self.order)
        return Cliques(starts, kernels.column_rows(*permuted, self.parent, columns, starts))


def positions_in(order: Indices, vertices: int) -> Indices:
    """Each vertex's position. Raises ValueError unless the order holds every vertex once."""
    position = np.full(vertices, -1, np.int32)
    if order.shape == position.shape and order.min(initial=0) >= 0 and order.max(initial=-1) < vertices:
        position[order] = np.arange(vertices, dtype=np.int32)
    if len(order) != vertices or position.min(initial=0) < 0:
        raise ValueError("the order is not a permutation of the vertices")
    return position


def analyse(graph: Graph, order: Indices) -> Factor:
    graph, n = without_cliques(graph, order), graph.vertices
    permuted = _permuted(graph, order)
    parent = kernels.elimination_tree(*permuted)
    rank, size, height = kernels.postorder(parent, np.arange(n, dtype=np.int32))
    counts = kernels.column_counts(*permuted, parent, rank, size)
    # NumPy sorts 16 bits in linear time.
    by_count = np.argsort(np.minimum(counts, 2**16 - 1).astype(np.uint16), kind="stable")
    rank, _, _ = kernels.postorder(parent, by_count.astype(np.int32))
    columns = positions_in(rank, n)
    parent = np.append(rank, np.int32(-1)).take(parent.take(columns))
    return Factor(graph, order.take(columns), parent, counts.take(columns), height)


def sum_of_squares(counts: Amounts) -> int:
    """Exact past 64 bits: each square fits, and so do the sums of the squares' halves."""
    squares = counts * counts
    return (int((squares >> 32).sum()) << 32) + int((squares & 0xFFFFFFFF).sum())


def factor_pixels(graph: Graph, order: Indices, pixels: int) -> NDArray[np.bool_]:
    permuted = _permuted(without_cliques(graph, order), order)
    return kernels.factor_pixels(*permuted, kernels.elimination_tree(*permuted), pixels)


def _permuted(graph: Graph, order: Indices) -> tuple[Indices, Indices, Indices, Indices]:
    return graph.indptr, graph.indices, order, positions_in(order, graph.vertices)


def without_cliques(graph: Graph, order: Indices) -> Graph:
    """A clique fills as a star does whose centre is its first vertex."""
    if graph.cliques is None:
        return graph
    starts, members = graph.cliques
    firsts = np.minimum.reduceat(positions_in(order, graph.vertices).take(members), starts[:-1])
    return from_edges(graph.vertices, np.repeat(order.take(firsts), np.diff(starts)), members)
