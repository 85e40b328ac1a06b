"""The last touch to an answer."""

import numpy as np

from balsep_cli.arrays import Labels
from balsep_cli.core.csr import neighbour_sums
from balsep_cli.problem import SEPARATOR, SIDE_A, SIDE_B, Problem


def drop_needless(problem: Problem, labels: Labels) -> Labels:
    """Move the separator's free vertices into a side where they can go. No search has a reason to."""
    free = np.flatnonzero((labels == SEPARATOR) & (problem.costs == 0))
    if not len(free):
        return labels
    labels = labels.copy()
    for side, other in ((SIDE_A, SIDE_B), (SIDE_B, SIDE_A)):
        touching = neighbour_sums(problem, (labels == other).astype(np.float32))
        movable = free[(labels[free] == SEPARATOR) & (touching[free] == 0)]
        room = problem.max_side - problem.side_size(labels, side)
        labels[movable[np.cumsum(problem.sizes[movable]) <= room]] = side
    return labels
