from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from balsep_cli.arrays import Indices, Labels
from balsep_cli.problem import Problem
from balsep_cli.solver.bisect._workspace import Workspace
from balsep_cli.solver.bisect.recipe import Recipe

def bisect(
    space: Workspace, problem: Problem, recipe: Recipe, limits: Sequence[int]
) -> list[tuple[Labels, int]]:
    """For each limit on a side, in the place of the problem's own: a valid partition and its weight."""

def descend(space: Workspace, problem: Problem, labels: Labels, patience: int, idle_passes: int) -> int:
    """Balance and improve labels whose sides have no edge between them, in place. Returns the weight."""

def sweep_from(space: Workspace, problem: Problem, start: int) -> tuple[Labels, int]:
    """The lightest balanced frontier of a search from `start`, and the vertex that it reaches last."""

def recut_band(
    space: Workspace, problem: Problem, labels: Labels, width: float, reach: float, patience: float
) -> int:
    """Improve a valid partition by a band flow, in place. Returns the weight."""

class Hierarchy:
    """The levels down to about `vertices`, for a cut that is made elsewhere. They live in `space`."""

    def __init__(
        self,
        space: Workspace,
        problem: Problem,
        vertices: int,
        eager: bool = True,
        blocks: Labels | None = None,
    ) -> None: ...
    def coarsest(self) -> Problem: ...
    def ties(self) -> NDArray[np.float32]:
        """Those of the coarsest level, for each adjacency entry."""

    def groups(self) -> Indices:
        """Each vertex's group on the coarsest level."""

    def uncoarsen(self, labels: Labels, recipe: Recipe) -> tuple[Labels, int]:
        """Refine labels of the coarsest level on each level in turn. Returns them with their weight."""
