"""The reference engine: igraph's maximum flow on the explicit split graph."""

import numpy as np

from balsep_cli.arrays import Amounts, Indices
from balsep_cli.core.stop import Stop
from balsep_cli.problem import SEPARATOR, SIDE_A, SIDE_B
from balsep_cli.solver.flow.contract import Flow
from balsep_cli.solver.flow.igraph_core import load_core


class IgraphEngine:
    """Vertex v's entry is node v and its exit n + v.

    A flow holds the GIL and cannot be stopped midway. It changes nothing here, so threads may share one.
    """

    name = "igraph"

    def __init__(self, indptr: Indices, indices: Indices, stop: Stop) -> None:
        self._stop, self._n, self._arcs = stop, len(indptr) - 1, len(indices)
        n = self._n
        entries, exits = np.arange(n), np.arange(n, 2 * n)
        tails = np.concatenate([entries, np.full(n, 2 * n), exits, np.repeat(exits, np.diff(indptr))])
        heads = np.concatenate([exits, entries, np.full(n, 2 * n + 1), indices])
        # igraph would unfold an array into a list for each arc, which takes three times as long.
        arcs = zip(tails.tolist(), heads.tolist(), strict=True)
        self._network = load_core().GraphBase(2 * n + 2, arcs, True)

    def max_flow(self, capacity: Amounts, supply: Amounts, demand: Amounts) -> Flow:
        self._stop.check()
        n = self._n
        # Infinity would give NaN. Cutting off the source is cheaper than this, so no minimum cut has it.
        unbounded = np.full(self._arcs, supply.sum() + 1)
        limits = np.concatenate([capacity, supply, demand, unbounded]).astype(np.float64).tolist()
        value, amounts, _, source_side = self._network.maxflow(2 * n, 2 * n + 1, limits)
        _, supplied, absorbed, on_arcs = np.split(np.array(amounts).astype(np.int64), [n, 2 * n, 3 * n])
        at_source = np.zeros(2 * n + 2, dtype=bool)
        at_source[source_side] = True
        labels = np.where(at_source[:n], np.where(at_source[n : 2 * n], SIDE_A, SEPARATOR), SIDE_B)
        return Flow(int(value), supplied, absorbed, on_arcs, labels.astype(np.int8))
