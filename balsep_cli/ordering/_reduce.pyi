from balsep_cli.arrays import Amounts, Indices, Labels
from balsep_cli.solver.bisect._workspace import Workspace

def peel(indptr: Indices, indices: Indices, kinds: Labels) -> tuple[Indices, Indices]:
    """The ordinary vertices that go with at most one neighbour left, in that order, and each one's carrier.

    Dense rows are no neighbours. A vertex that stays carries itself, and -1 means that no ordinary one does.
    """

def twins(space: Workspace, indptr: Indices, indices: Indices) -> Indices:
    """Each vertex's set of twins, numbered from 0."""

def quotient(
    indptr: Indices, indices: Indices, group_of: Indices, groups: int
) -> tuple[Indices, Indices, Amounts]:
    """The adjacency and the sizes of groups of twins. Vertices of the group -1 are left out."""
