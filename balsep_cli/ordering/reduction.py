"""The smaller graph that is really ordered: without full rows and hanging trees, and with twins merged."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from balsep_cli.arrays import Amounts, Indices
from balsep_cli.core.stop import Stop
from balsep_cli.core.traversal import peel_leaves
from balsep_cli.core.workspace import workspace
from balsep_cli.formats.build import edge_pairs, from_edges
from balsep_cli.graph import Graph
from balsep_cli.ordering import tuning
from balsep_cli.ordering.cliques import with_cliques
from balsep_cli.ordering.kernels import compress, twins


@dataclass(frozen=True, eq=False)
class CompressedGraph:
    """The vertices are numbered stage by stage, and list no neighbour in an earlier stage.

    A weight is the rows that a vertex stands for, which is 0 for a clique. `stages` has the ranges that leave
    a choice. `group_of` maps the graph's vertices to these, or to -1. `peeled` go first and make no fill, and
    `carrier` has the vertex here that each hangs from, or -1.
    """

    indptr: Indices
    indices: Indices
    weights: Amounts
    stages: list[range]
    group_of: Indices
    peeled: Indices
    carrier: Indices


def reduce_graph(graph: Graph, stage_of: Indices, stop: Stop) -> CompressedGraph:
    rows = graph.vertices
    graph, stage_of = with_cliques(*_with_full_rows_last(graph, stage_of))
    n = graph.vertices
    is_clique = np.arange(n) >= rows
    peeled, roots = _hanging_trees(graph, is_clique | (stage_of > 0))
    with workspace(0, stop) as space:
        keys = (2 * stage_of.astype(np.int64) + is_clique) * n + twins(space, graph.indptr, graph.indices)
    stays = np.delete(np.arange(n, dtype=np.int32), peeled)
    group_of = np.full(n, -1, np.int32)
    _, places, group_of[stays] = np.unique(keys.take(stays), return_index=True, return_inverse=True)
    first = stays.take(places)
    stage_starts = np.append(0, np.cumsum(np.bincount(stage_of.take(first)))).astype(np.int32)
    adjacency = compress(
        graph.indptr, graph.indices, group_of, first, stage_starts.take(stage_of.take(first))
    )
    weights = np.bincount(group_of[:rows] + 1, minlength=len(first) + 1)[1:]
    stages = [range(*stage_starts[k : k + 2]) for k in np.flatnonzero(np.diff(stage_starts) > 1)]
    return CompressedGraph(*adjacency, weights, stages, group_of[:rows], peeled, group_of.take(roots))


def with_short_rows_first(
    graph: Graph, stage_of: Indices, reduced: CompressedGraph, stop: Stop
) -> CompressedGraph:
    """Where many rows have only much longer neighbours, as points have cameras, they become the first stage.

    No good separator holds them, and what they leave is a far smaller graph to cut.
    """
    lengths = np.diff(reduced.indptr)
    if not reduced.stages or lengths.max() < tuning.SHORT_ROW_FACTOR * max(lengths.min(), 2):
        return reduced
    shortest_around = np.minimum.reduceat(np.append(lengths.take(reduced.indices), 0), reduced.indptr)[:-1]
    is_short = (lengths > 0) & (shortest_around >= tuning.SHORT_ROW_FACTOR * lengths)
    if np.count_nonzero(is_short) < tuning.SHORT_ROWS_SHARE * len(lengths):
        return reduced
    # The hanging trees, which are in the group -1, must stay first.
    goes_first = np.append(is_short, True).take(reduced.group_of) & (stage_of == 0)
    return reduce_graph(graph, np.where(goes_first, 0, stage_of + 1), stop)


def _with_full_rows_last(graph: Graph, stage_of: Indices) -> tuple[Graph, Indices]:
    """A few rows that are next to all the others end their stage, and lose their edges."""
    degrees, n = np.diff(graph.indptr), graph.vertices
    is_full = 10 * degrees.astype(np.int64) >= 9 * n
    if not 0 < (count := np.count_nonzero(is_full)) <= n // 10:
        return graph, stage_of
    edges = edge_pairs(graph)
    full_ends = is_full.take(edges).sum(axis=1)
    if np.count_nonzero(full_ends == 1) < count * (n - count):
        return graph, stage_of
    return from_edges(n, *edges[full_ends == 0].T.copy()), 2 * stage_of + is_full


def _hanging_trees(graph: Graph, must_stay: NDArray[np.bool_]) -> tuple[Indices, Indices]:
    """The vertices that peel off as leaves, and their roots."""
    # Only those of the size 0 may go, and costs play no part.
    costs, sizes = np.zeros(graph.vertices, np.int64), must_stay.astype(np.int64)
    peeled, roots, _ = peel_leaves(graph.indptr, graph.indices, np.diff(graph.indptr), costs, sizes, 0)
    return peeled, roots[peeled]
