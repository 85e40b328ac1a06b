from balsep_cli.arrays import Indices, Labels
from balsep_cli.problem import Problem

class Band:
    def __init__(
        self,
        problem: Problem,
        labels: Labels,
        width: float,
        reach: float,
        max_slots: int,
        seed: int,
        stop: Indices,
    ) -> None: ...
    def recut(self, noise: float, patience: float) -> int | None:
        """Write a balanced cut that is no heavier into `labels`, and return its weight, if one is found."""
