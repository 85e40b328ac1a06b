from balsep_cli.arrays import Amounts, Indices, Labels
from balsep_cli.core.workspace import Workspace
from balsep_cli.problem import Problem
from balsep_cli.solver.refine.annealing import Schedule

def number_core(
    indptr: Indices, indices: Indices, sizes: Amounts, roots: Indices, piece: Indices, filler: int
) -> tuple[Indices, Indices, Indices, Indices, int]:
    """The core's adjacency, its vertices, each vertex's home, and the largest component's size.

    `roots` is that of `peel_leaves`. Each small component becomes a piece, in `piece` and `sizes`.
    """

def reinsert_greedily(
    space: Workspace, problem: Problem, labels: Labels, noise: float
) -> tuple[Indices, Amounts]:
    """Put back vertices labelled SEPARATOR, first those that save most for what they add to a component.

    Returns each vertex's component, or -1 in the separator that is left, and each component's size.
    """

def anneal_side(space: Workspace, problem: Problem, labels: Labels, side: int, schedule: Schedule) -> Labels:
    """The best state that annealing this side meets. No edge joins its sides, but one may be too large."""
