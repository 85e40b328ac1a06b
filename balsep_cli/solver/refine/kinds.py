"""What tells a network from a mesh."""

import numpy as np

from balsep_cli.arrays import Indices
from balsep_cli.solver.refine import tuning


def is_uneven(degrees: Indices) -> bool:
    squares, total = np.einsum("i,i", degrees, degrees, dtype=np.float64), degrees.sum(dtype=np.float64)
    return bool(len(degrees) * squares > (1 + tuning.HUB_SPREAD**2) * total**2)
