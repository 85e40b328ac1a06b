from balsep_cli.arrays import Indices, Labels
from balsep_cli.problem import Problem

class Mover:
    """Changes `labels` in place. No edge may join their sides."""

    @property
    def weight(self) -> int: ...
    def __init__(self, problem: Problem, labels: Labels, seed: int, stop: Indices) -> None: ...
    def is_balanced(self) -> bool: ...
    def descend(self, patience: int) -> None:
        """Restore the balance, then run passes that each give up after `patience` moves without a gain."""
    def anneal(self, steps: int, hot: float, cold: float, stiffness: float, seeding: float) -> None:
        """End in the lightest balanced state met. A share `seeding` of the steps add any vertex."""
    def grow_best(self, tries: int, patience: int) -> None:
        """Grow side A greedily from random vertices, and keep a result that beats the present labels."""
