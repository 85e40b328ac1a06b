"""The smaller graph that is really ordered: without dense rows and hanging trees, and with twins merged."""

import math
from dataclasses import dataclass

import numpy as np

from balsep_cli.arrays import Amounts, Indices, Labels
from balsep_cli.core.stop import Stop
from balsep_cli.core.traversal import peel_leaves
from balsep_cli.core.workspace import workspace
from balsep_cli.graph import Graph
from balsep_cli.ordering import tuning
from balsep_cli.ordering.kernels import compress, twins

ORDINARY, LAST, DENSE = 0, 1, 2


@dataclass(frozen=True, eq=False)
class CompressedGraph:
    """The first `core` vertices are to be ordered. The others are rows that the caller wants last.

    `group_of` maps the graph's vertices to these, or to -1. `peeled` go first and make no fill; `carrier`
    has the vertex that each hangs from, or -1.
    """

    indptr: Indices
    indices: Indices
    weights: Amounts
    core: int
    group_of: Indices
    peeled: Indices
    carrier: Indices
    dense: Indices
    last: Indices


def reduce_graph(graph: Graph, last: Indices, stop: Stop) -> CompressedGraph:
    n, degrees = graph.vertices, np.diff(graph.indptr)
    kinds = np.zeros(n, np.int8)
    kinds[last] = LAST
    dense = _dense_rows(degrees)
    dense_before_last = dense[kinds[dense] != LAST]
    kinds[dense] = DENSE
    peeled, roots = _hanging_trees(graph, degrees, dense, kinds)
    stays = kinds == ORDINARY
    stays[peeled] = False
    with workspace(0, stop) as space:
        sets = twins(space, graph.indptr, graph.indices)
    is_used = np.zeros(n, bool)
    is_used[sets[stays]] = True
    group_of = np.where(stays, np.cumsum(is_used, dtype=np.int32).take(sets) - 1, -1)
    core, halo = int(np.count_nonzero(is_used)), last[kinds[last] == LAST]
    group_of[halo] = np.arange(core, core + len(halo))
    rows = compress(graph.indptr, graph.indices, group_of, core + len(halo))
    return CompressedGraph(
        *rows, core, group_of, peeled, np.where(stays[roots], roots, -1), dense_before_last, last
    )


def _hanging_trees(graph: Graph, degrees: Indices, dense: Indices, kinds: Labels) -> tuple[Indices, Indices]:
    """The ordinary vertices that peel off as leaves, and their roots. Dense rows are no one's neighbours."""
    for row in dense.tolist():
        degrees[graph.indices[graph.indptr[row] : graph.indptr[row + 1]]] -= 1
    degrees[dense] = -1
    # Only ordinary vertices have the size 0, and costs play no part.
    costs, sizes = np.zeros(graph.vertices, np.int64), kinds.astype(np.int64)
    peeled, roots, _ = peel_leaves(graph.indptr, graph.indices, degrees, costs, sizes, 0)
    return peeled, roots[peeled]


def _dense_rows(degrees: Indices) -> Indices:
    """The densest last."""
    if degrees.max(initial=0) <= min(tuning.STEPS_PER_ENTRY, tuning.DENSITY * math.sqrt(len(degrees))):
        return np.empty(0, np.int32)
    rows = np.argsort(degrees, kind="stable").astype(np.int32)
    rising = degrees.take(rows).astype(np.float64)
    is_costly = np.cumsum(rising**2) > tuning.STEPS_PER_ENTRY * rising.sum()
    stands_out = rising > tuning.ABOVE_MEDIAN * rising[len(rows) // 2]
    return rows.compress(stands_out & (is_costly | (rising > tuning.DENSITY * math.sqrt(len(rows)))))
