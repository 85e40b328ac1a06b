"""Separators read straight off an ordering of the vertices."""

import numpy as np

from balsep_cli.arrays import Labels
from balsep_cli.problem import SEPARATOR, SIDE_A, Problem


def first_partition(problem: Problem) -> Labels:
    """An answer that needs no search: side A takes the dearest vertices that fit, and B stays empty."""
    order = np.argsort(problem.sizes / (problem.costs + 0.5), kind="stable")
    labels = np.full(problem.n, SEPARATOR, dtype=np.int8)
    labels[order[np.cumsum(problem.sizes[order]) <= problem.max_side]] = SIDE_A
    return labels
