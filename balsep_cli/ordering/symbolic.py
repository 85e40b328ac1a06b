"""What an order costs: the size of the Cholesky factor L and the work to compute it, without forming it."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from balsep_cli.arrays import Amounts, Indices
from balsep_cli.graph import Graph
from balsep_cli.ordering import kernels


@dataclass(frozen=True)
class Costs:
    """L's nonzeros with the diagonal, the sum of its squared column counts, and its tree's height."""

    nonzeros: int
    flops: int
    height: int


def positions_in(order: Indices, vertices: int) -> Indices:
    """Each vertex's position. Raises ValueError unless the order holds every vertex once."""
    position = np.full(vertices, -1, np.int32)
    if order.shape == position.shape and order.min(initial=0) >= 0 and order.max(initial=-1) < vertices:
        position[order] = np.arange(vertices, dtype=np.int32)
    if len(order) != vertices or position.min(initial=0) < 0:
        raise ValueError("the order is not a permutation of the vertices")
    return position


def analyse(graph: Graph, order: Indices) -> tuple[Costs, Indices]:
    """The costs, and each column's rank in a postorder of the elimination tree."""
    permuted = graph.indptr, graph.indices, order, positions_in(order, graph.vertices)
    parent = kernels.elimination_tree(*permuted)
    rank, size, height = kernels.postorder(parent)
    counts = kernels.column_counts(*permuted, parent, rank, size)
    return Costs(int(counts.sum()), sum_of_squares(counts), height), rank


def sum_of_squares(counts: Amounts) -> int:
    """Exact past 64 bits: each square fits, and so do the sums of the squares' halves."""
    squares = counts * counts
    return (int((squares >> 32).sum()) << 32) + int((squares & 0xFFFFFFFF).sum())


def factor_pixels(graph: Graph, order: Indices, pixels: int) -> NDArray[np.bool_]:
    permuted = graph.indptr, graph.indices, order, positions_in(order, graph.vertices)
    return kernels.factor_pixels(*permuted, kernels.elimination_tree(*permuted), pixels)
