"""Band flows: the lightest balanced cut that piercing finds near a separator."""

import numpy as np

from balsep_cli.problem import SEPARATOR, Problem
from balsep_cli.solver.refine._band import Band
from balsep_cli.solver.refine.candidate import Candidate, kernel_seed
from balsep_cli.solver.stop import Stop

# Vertices for the square of the separator's, in a typical planar mesh.
PLANAR = 4
# Adjacency entries in a band, at 32 bytes each.
MAX_SLOTS = 1_500_000
# Chance in the order of piercing, in steps of distance from the old separator.
NOISE = 1.0
# Arc visits for each adjacency entry before a band is given up.
PATIENCE = 300


def recut_band(
    problem: Problem, start: Candidate, width: float, reach: float, rng: np.random.Generator, stop: Stop
) -> Candidate:
    """Never heavier than `start`. Each side lends the band about `width` times the separator's vertices.

    It lends no more than the other side has room for, plus the share `reach` of the total size.
    """
    labels = start.labels.copy()
    # A flow costs about the band times the separator, so one that is thinner than in a plane affords more.
    width *= max(1.0, problem.n / max(np.count_nonzero(labels == SEPARATOR), 1) ** 2 / PLANAR)
    band = Band(problem, labels, width, reach, MAX_SLOTS, kernel_seed(rng), stop.flag)
    weight = band.recut(NOISE, PATIENCE)
    return start if weight is None else Candidate(labels, weight)
