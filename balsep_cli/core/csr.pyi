import numpy as np
from numpy.typing import NDArray

from balsep_cli.arrays import Indices
from balsep_cli.core.stop import Stop
from balsep_cli.problem import Problem

def neighbour_sums(problem: Problem, values: NDArray[np.float32]) -> NDArray[np.float32]:
    """The adjacency matrix times `values`, without storing the matrix's entries."""

def reverse_arcs(indptr: Indices, indices: Indices, stop: Stop) -> Indices:
    """For the arc from v to u, the arc from u to v. Raises `Stopped`."""
