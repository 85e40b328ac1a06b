import numpy as np
from numpy.typing import NDArray

from balsep_cli.arrays import Amounts, Indices, Reals
from balsep_cli.problem import Problem

class Grower:
    lengths: NDArray[np.float32]
    mass: float
    estimate: float
    def __init__(
        self, problem: Problem, costs: Reals, widths: NDArray[np.uint8], stop_flag: Indices
    ) -> None: ...
    def grow_trees(
        self, roots: Indices, steps: Reals, bonus: int, rows: NDArray[np.uint32]
    ) -> tuple[Amounts, Reals]: ...
    def survey_forest(self, roots: Indices, marked: NDArray[np.uint8]) -> tuple[Amounts, int]: ...
    def keep_forest(self, root_count: int, step: float, row: NDArray[np.uint32]) -> float: ...
