"""The smaller graph that is really ordered: without dense rows and hanging trees, and with twins merged."""

import math
from dataclasses import dataclass

import numpy as np

from balsep_cli.arrays import Amounts, Indices
from balsep_cli.graph import Graph
from balsep_cli.ordering._reduce import peel, quotient, twins
from balsep_cli.solver.bisect._workspace import workspace
from balsep_cli.solver.runtime.stop import Stop

ORDINARY, LAST, DENSE = 0, 1, 2
# Each elimination next to a row reads all of it, so a row costs its degree squared. A row is dense past this
# many times the square root of the rows, or where it and the sparser ones cost so much for each entry.
DENSITY, STEPS_PER_ENTRY = 10, 100
# It must also have this many times the median degree: in a matrix that is dense all over, none stands out.
ABOVE_MEDIAN = 10


@dataclass(frozen=True, eq=False)
class Reduced:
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


def reduce_graph(graph: Graph, last: Indices, stop: Stop) -> Reduced:
    n, degrees = graph.vertices, np.diff(graph.indptr)
    kinds = np.zeros(n, np.int8)
    kinds[last] = LAST
    dense = _dense_rows(degrees)
    dense_before_last = dense[kinds[dense] != LAST]
    kinds[dense] = DENSE
    peeled, carrier = peel(graph.indptr, graph.indices, kinds)
    stays = kinds == ORDINARY
    stays[peeled] = False
    with workspace(0, stop) as space:
        sets = twins(space, graph.indptr, graph.indices)
    is_used = np.zeros(n, bool)
    is_used[sets[stays]] = True
    group_of = np.where(stays, np.cumsum(is_used, dtype=np.int32).take(sets) - 1, -1)
    core, halo = int(np.count_nonzero(is_used)), last[kinds[last] == LAST]
    group_of[halo] = np.arange(core, core + len(halo))
    rows = quotient(graph.indptr, graph.indices, group_of, core + len(halo))
    return Reduced(*rows, core, group_of, peeled, carrier[peeled], dense_before_last, last)


def _dense_rows(degrees: Indices) -> Indices:
    """The densest last."""
    if degrees.max(initial=0) <= min(STEPS_PER_ENTRY, DENSITY * math.sqrt(len(degrees))):
        return np.empty(0, np.int32)
    rows = np.argsort(degrees, kind="stable").astype(np.int32)
    rising = degrees.take(rows).astype(np.float64)
    is_costly = np.cumsum(rising**2) > STEPS_PER_ENTRY * rising.sum()
    stands_out = rising > ABOVE_MEDIAN * rising[len(rows) // 2]
    return rows.compress(stands_out & (is_costly | (rising > DENSITY * math.sqrt(len(rows)))))
