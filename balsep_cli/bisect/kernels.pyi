from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from balsep_cli.arrays import Indices, Labels
from balsep_cli.bisect.recipe import Recipe
from balsep_cli.core.workspace import Workspace
from balsep_cli.problem import Problem

def bisect(
    space: Workspace, problem: Problem, recipe: Recipe, limits: Sequence[int], ballast: int = 0
) -> list[tuple[Labels, int]]:
    """For each limit on a side, in the place of the problem's own: a valid partition and its weight.

    Side A counts as larger by the `ballast`.
    """

def refine_cut(space: Workspace, problem: Problem, labels: Labels, recipe: Recipe, ballast: int) -> int:
    """`fm_refine` and then `recut_band`, as the recipe has them."""

def fm_refine(space: Workspace, problem: Problem, labels: Labels, patience: int, idle_passes: int) -> int:
    """Balance and improve labels whose sides have no edge between them, in place. Returns the weight."""

def sweep_from(space: Workspace, problem: Problem, start: int) -> tuple[Labels, int]:
    """The lightest balanced frontier of a search from `start`, and the vertex that it reaches last."""

def recut_band(space: Workspace, problem: Problem, labels: Labels, recipe: Recipe) -> int:
    """Improve a valid partition by a band flow, in place. Returns the weight."""

def contract_groups(space: Workspace, problem: Problem, group_of: Indices, groups: int) -> Problem:
    """The problem whose vertices are these groups, each with its members' total cost and size."""

class Hierarchy:
    """The levels down to about `vertices`, for a cut that is made elsewhere. They live in `space`."""

    def __init__(
        self, space: Workspace, problem: Problem, vertices: int, blocks: Labels | None = None
    ) -> None: ...
    def coarsest(self) -> Problem: ...
    def edge_weights(self) -> NDArray[np.float32]:
        """Those of the coarsest level, for each arc."""

    def groups(self) -> Indices:
        """Each vertex's group on the coarsest level."""

    def uncoarsen(self, labels: Labels, recipe: Recipe) -> tuple[Labels, int]:
        """Refine labels of the coarsest level on each level in turn. Returns them with their weight."""
