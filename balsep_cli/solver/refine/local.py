"""Local search: Fiduccia-Mattheyses passes and annealing."""

import numpy as np

from balsep_cli.arrays import Labels
from balsep_cli.problem import SEPARATOR, Problem
from balsep_cli.solver.refine._moves import Mover
from balsep_cli.solver.refine.candidate import Candidate, kernel_seed
from balsep_cli.solver.runtime.stop import Stop, Stopped

# Moves without a gain before a pass gives up: longer passes cross wider plateaus.
PATIENCE = 200
# The last temperature, as a share of a separator vertex's mean cost.
COLD = 0.08
# How fast the price of size follows an overload. Softer lets a side drift far past its limit.
STIFFNESS = 0.3
# A separator with this share of the vertices is no surface: most runs then also try vertices far from it.
SCATTERED = 0.1


def descend(
    problem: Problem, labels: Labels, rng: np.random.Generator, stop: Stop, patience: int = PATIENCE
) -> Candidate:
    """A balanced local optimum near `labels`, whose sides have no edge between them but may be too large."""
    mover = Mover(problem, labels := labels.copy(), kernel_seed(rng), stop.flag)
    mover.descend(patience)
    if not mover.is_balanced():
        raise Stopped
    return Candidate(labels, mover.weight)


def anneal(
    problem: Problem, start: Candidate, steps: int, hot: float, rng: np.random.Generator, stop: Stop
) -> Candidate:
    """Never heavier than `start`. `hot` is the first temperature, in mean costs of a separator vertex."""
    if start.weight == 0 or problem.total_size == 0:
        return start
    count = int(np.count_nonzero(start.labels == SEPARATOR))
    cost, size = start.weight / count, problem.total_size / problem.n
    seeding = 0.5 if rng.random() < 0.8 * min(count / (SCATTERED * problem.n), 1) ** 2 else 0.0
    mover = Mover(problem, labels := start.labels.copy(), kernel_seed(rng), stop.flag)
    mover.anneal(steps, hot * cost, COLD * cost, STIFFNESS * cost / (count * size**2), seeding)
    mover.descend(PATIENCE)
    return Candidate(labels, mover.weight)
