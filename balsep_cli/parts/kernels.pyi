import numpy as np
from numpy.typing import NDArray

from balsep_cli.arrays import Amounts, Indices
from balsep_cli.core.workspace import Workspace
from balsep_cli.parts.schedules import PartSchedule, SizeRange, SweepSchedule
from balsep_cli.problem import Problem

def subgraphs(
    space: Workspace, problem: Problem, groups: Indices, count: int
) -> list[tuple[Indices, Problem]]:
    """For each group from 0: its vertices in their order, and the problem on them. -1 is no group."""

def form_regions(
    space: Workspace, problem: Problem, labels: Indices, loads: Amounts, capacity: int
) -> tuple[Indices, Indices]:
    """Merge neighbouring parts at random, while their `loads`, which are changed, keep the capacity.

    Returns each vertex's region and each part's, named by one of its parts. A separator vertex is in a region
    if it touches no other, and has -1 if it does.
    """

def anneal_parts(
    space: Workspace,
    problem: Problem,
    labels: Indices,
    pinned: NDArray[np.uint8],
    count: int,
    size_range: SizeRange,
    schedule: PartSchedule,
) -> None:
    """In place. The parts may miss the range before, and just miss it after. `pinned` may be empty."""

def anneal_components(space: Workspace, problem: Problem, labels: Indices, schedule: SweepSchedule) -> None:
    """Leave the lightest separator that is met in `labels`. The components always keep `max_side`."""

def pack_components(space: Workspace, sizes: Amounts, count: int) -> Indices:
    """Each component's part, for descending sizes."""

def break_tree(space: Workspace, problem: Problem, order: Indices) -> Indices:
    """-1 or 0 for each vertex of a tree, which `order` lists with each parent before its children."""
