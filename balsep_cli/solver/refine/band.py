"""Band flows: the lightest balanced cut that piercing finds near a separator."""

from dataclasses import dataclass

import numpy as np

from balsep_cli.problem import SEPARATOR, Problem
from balsep_cli.solver.refine._band import Band
from balsep_cli.solver.refine.candidate import Candidate, kernel_seed
from balsep_cli.solver.runtime.stop import Stop

# A separator's thickness is its vertex count squared, over the graph's. This is a typical planar mesh's.
PLANAR = 0.25
# Past this thickness and share of the vertices it is no surface, and piercing would take quadratic time.
MAX_THICKNESS, MAX_SHARE = 50, 0.04
# A separator of more vertices than this gets a narrower band, or its flow would rarely finish.
LARGE = 1200
# Adjacency entries in a band, at 32 bytes each.
MAX_SLOTS = 1_500_000
# Chance in the order of piercing, in steps of distance from the old separator.
NOISE = 1.0


@dataclass(frozen=True)
class BandLimits:
    # Each side lends the band this many vertices for each of the separator's, and more to a thin one.
    width: float
    # It lends no more than the other side has room for, plus this share of the total size.
    reach: float
    # Arc visits for each adjacency entry before the flow is given up.
    patience: float


def recut_band(
    problem: Problem, start: Candidate, limits: BandLimits, rng: np.random.Generator, stop: Stop
) -> Candidate:
    """Never heavier than `start`."""
    count = int(np.count_nonzero(start.labels == SEPARATOR))
    thickness = count**2 / problem.n
    if count == 0 or (thickness > MAX_THICKNESS and count > MAX_SHARE * problem.n):
        return start
    # A flow costs about the band times the separator.
    width = limits.width * max(1.0, PLANAR / thickness) * min(1.0, LARGE / count)
    labels = start.labels.copy()
    band = Band(problem, labels, width, limits.reach, MAX_SLOTS, kernel_seed(rng), stop.flag)
    weight = band.recut(NOISE, limits.patience)
    return start if weight is None else Candidate(labels, weight)
