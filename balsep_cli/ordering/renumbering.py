"""A large graph that is numbered at random is renumbered, or every pass over it would miss the cache."""

import numpy as np

from balsep_cli.arrays import Indices
from balsep_cli.core.stop import Stop
from balsep_cli.core.workspace import workspace
from balsep_cli.graph import Cliques, Graph
from balsep_cli.ordering import kernels
from balsep_cli.ordering.symbolic import positions_in, without_cliques

# A smaller graph fits the cache.
LEAST_VERTICES = 30_000
# An edge is near if it spans less than this share of the numbers. Renumber if fewer than this share are.
NEAR_SPAN, FEW_NEAR, SAMPLED_ARCS = 0.02, 0.25, 1000
# The search does not spread through a row of this many times the mean length, which leads everywhere.
HUB_FACTOR = 10


def renumbered(graph: Graph, stop: Stop) -> tuple[Graph, Indices]:
    """The graph to work on, and the given vertex for each of its own."""
    n, sequence = graph.vertices, np.arange(graph.vertices, dtype=np.int32)
    if n < LEAST_VERTICES or not _is_scattered(plain := without_cliques(graph, sequence)):
        return graph, sequence
    longest = HUB_FACTOR * (len(plain.indices) // n + 1)
    with workspace(0, stop) as space:
        sequence = kernels.nearby_sequence(space, plain.indptr, plain.indices, longest)
    position = positions_in(sequence, n)
    if graph.cliques is not None:
        cliques = Cliques(graph.cliques.starts, position.take(graph.cliques.members))
        return Graph(graph.indptr, graph.indices, graph.weights, cliques=cliques), sequence
    rows = kernels.renumbered_rows(graph.indptr, graph.indices, sequence, position)
    return Graph(*rows, graph.weights), sequence


def _is_scattered(graph: Graph) -> bool:
    arcs = np.arange(0, len(graph.indices), 1 + len(graph.indices) // SAMPLED_ARCS, dtype=np.int32)
    spans = np.abs(np.searchsorted(graph.indptr, arcs, side="right") - 1 - graph.indices.take(arcs))
    return bool(np.count_nonzero(spans < NEAR_SPAN * graph.vertices) < FEW_NEAR * len(arcs))
