"""The quotient of a problem by some vertices: those vertices, and one more for each component without them.

A partition of the quotient is one of the problem, of the same weight. So the quotient by a few separators
holds every cut that can be put together from their pieces, and is far smaller than the graph.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from balsep_cli.arrays import Indices, Labels
from balsep_cli.bisect.kernels import contract_groups
from balsep_cli.core.stop import Stop
from balsep_cli.core.traversal import components
from balsep_cli.core.workspace import workspace
from balsep_cli.problem import Problem
from balsep_cli.solver.refine.reduction import Reduction, reduce_problem


@dataclass(frozen=True, eq=False)
class Quotient:
    group_of: Indices
    reduction: Reduction

    @classmethod
    def of(cls, problem: Problem, kept: NDArray[np.bool_], stop: Stop) -> "Quotient":
        group_of, _, _, sizes = components(problem, excluded=kept)
        groups = len(sizes) + int(np.count_nonzero(kept))
        group_of[kept] = np.arange(len(sizes), groups)
        with workspace(0, stop) as space:
            return cls(group_of, reduce_problem(contract_groups(space, problem, group_of, groups)))

    @property
    def problem(self) -> Problem:
        return self.reduction.core

    def project(self, labels: Labels) -> Labels:
        """The labels' separator must lie among the kept vertices."""
        grouped = np.empty(self.reduction.whole.n, np.int8)
        grouped[self.group_of] = labels
        return self.reduction.project(grouped)

    def lift(self, labels: Labels) -> Labels:
        return self.reduction.lift(labels).take(self.group_of)
