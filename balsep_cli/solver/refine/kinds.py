"""What tells a network from a mesh."""

import numpy as np

from balsep_cli.arrays import Amounts, Indices
from balsep_cli.solver.refine import tuning


def is_uneven(values: Amounts | Indices) -> bool:
    reals = values.astype(np.float64)
    return bool(len(reals) * np.square(reals).sum() > (1 + tuning.HUB_SPREAD**2) * reals.sum() ** 2)
