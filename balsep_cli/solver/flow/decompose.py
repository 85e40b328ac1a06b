"""Flow decomposition: the two ends of each path and the load on each vertex, without listing the paths."""

from dataclasses import dataclass

import numpy as np

from balsep_cli.arrays import Amounts, Indices
from balsep_cli.solver.flow._decompose import cancel_cycles, pass_units


@dataclass(frozen=True, eq=False)
class Paths:
    """An acyclic flow of `units[k]` on the adjacency's slot `arcs[k]`, and the paths that make it up.

    `counts[k]` units run from `starts[k]` to `ends[k]`. `load[v]` counts the units on v's edges.
    """

    arcs: Indices
    units: Indices
    starts: Indices
    ends: Indices
    counts: Indices
    load: Indices
    seed: int


def decompose(indptr: Indices, indices: Indices, on_arcs: Amounts, seed: int) -> Paths:
    """Split a flow into paths, after cancelling its cycles. Memory grows with `on_arcs.sum()`.

    At each vertex the units queue in the order of the arcs that brought them, with the vertex's own last.
    The queue is turned by an amount that `seed` decides. The units leave in the order of the vertex's arcs,
    and those left over end there. A certificate's reader follows the same rule, so the flow and the seed
    tell it the paths. Without the turns a flow would only mirror its sources, and H would mix far less.
    """
    n = len(indptr) - 1
    on_arcs = on_arcs.copy()
    order = cancel_cycles(indptr, indices, on_arcs)
    arcs = np.flatnonzero(on_arcs).astype(np.int32)
    units, heads = on_arcs[arcs], indices[arcs]
    first_arc = np.searchsorted(arcs, indptr).astype(np.int64)
    leaving = np.diff(np.append(0, np.cumsum(units))[first_arc])
    arriving = np.bincount(heads, units, n).astype(np.int64)
    numbers = np.arange(1, n + 1, dtype=np.uint32)
    turns = (numbers * numbers * np.uint32(seed)).astype(np.int64) * np.maximum(arriving, leaving) >> 32
    starts, ends, counts = pass_units(order, first_arc, heads, units, arriving, leaving, turns)
    return Paths(
        arcs, units.astype(np.int32), starts, ends, counts, (arriving + leaving).astype(np.int32), seed
    )
