import numpy as np
from numpy.typing import NDArray

from balsep_cli.arrays import Labels
from balsep_cli.problem import Problem

def boundary_separator(problem: Problem, sides: Labels, giving: int) -> Labels:
    """`sides`, with the vertices of side `giving` that touch the other side as the separator."""

class EdgeCut:
    """Changes `labels`, which are 0 or 1, in place. The balance is kept or restored where sizes allow."""

    @property
    def weight(self) -> float: ...
    def __init__(self, problem: Problem, ties: NDArray[np.float32], labels: Labels, seed: int) -> None: ...
    def descend(self, patience: int) -> None: ...
    def grow_best(self, tries: int, patience: int) -> None:
        """Replace the labels by the best of several sides grown greedily from random vertices."""
