import numpy as np
from numpy.typing import NDArray

from balsep_cli.problem import Problem

def neighbour_sums(problem: Problem, values: NDArray[np.float32]) -> NDArray[np.float32]:
    """The adjacency matrix times `values`, without storing the matrix's entries."""
