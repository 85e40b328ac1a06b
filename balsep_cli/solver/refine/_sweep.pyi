import numpy as np
from numpy.typing import NDArray

from balsep_cli.arrays import Labels
from balsep_cli.problem import Problem

def sweep_from(problem: Problem, start: int) -> tuple[Labels, int]:
    """The lightest balanced frontier of a search from `start`, and the vertex that it reaches last."""

def neighbour_sums(problem: Problem, values: NDArray[np.float32]) -> NDArray[np.float32]:
    """The adjacency matrix times `values`, without storing the matrix's entries."""
