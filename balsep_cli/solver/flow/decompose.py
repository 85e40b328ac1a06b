"""Flow decomposition: the two ends of each path and the load on each vertex, without listing the paths."""

from dataclasses import dataclass

import numpy as np

from balsep_cli.arrays import Amounts, Indices
from balsep_cli.problem import Problem
from balsep_cli.proof.sdp_paths import Walks, follow
from balsep_cli.solver.flow.kernels import cancel_cycles


@dataclass(frozen=True, eq=False)
class Paths:
    """An acyclic flow of `units[k]` on the adjacency's arc `arcs[k]`, and its walks under `seed`."""

    arcs: Indices
    units: Indices
    seed: int
    walks: Walks


def decompose(problem: Problem, on_arcs: Amounts, seed: int) -> Paths:
    """Cancel the flow's cycles, in place, and split the rest into paths.

    The checker does the splitting, so the paths are those that a certificate with this flow proves. With a
    seed of 0 a flow would only mirror its sources, and H would mix far less.
    """
    cancel_cycles(problem.indptr, problem.indices, on_arcs)
    arcs = np.flatnonzero(on_arcs)
    units = on_arcs[arcs]
    return Paths(arcs.astype(np.int32), units.astype(np.int32), seed, follow(problem, arcs, units, seed))
