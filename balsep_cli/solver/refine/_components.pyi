from balsep_cli.arrays import Amounts, Indices, Labels
from balsep_cli.problem import Problem
from balsep_cli.solver.bisect._workspace import Workspace

class Components:
    """The components left without the vertices labelled SEPARATOR."""

    def __init__(self, problem: Problem, labels: Labels) -> None: ...
    def reinsert(self, space: Workspace, noise: float) -> None:
        """Put separator vertices back, first those that save most for what they add to a component."""
    def pieces(self) -> tuple[Indices, Amounts]:
        """Each vertex's component, or -1 in the separator, and each component's size."""
