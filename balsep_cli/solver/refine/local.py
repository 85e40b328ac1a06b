"""Local search: Fiduccia-Mattheyses passes and annealing."""

import numpy as np

from balsep_cli.arrays import Labels
from balsep_cli.problem import SEPARATOR, Problem
from balsep_cli.solver.refine._moves import Mover
from balsep_cli.solver.refine.candidate import Candidate, kernel_seed
from balsep_cli.solver.stop import Stop

# Moves without a gain before a pass gives up: longer passes cross wider plateaus.
PATIENCE = 200
# Temperatures, as shares of a separator vertex's mean cost. Hotter forgets the start; colder freezes.
HOT, COLD = 0.3, 0.1


def descend(
    problem: Problem, labels: Labels, rng: np.random.Generator, stop: Stop, patience: int = PATIENCE
) -> Candidate:
    """A balanced local optimum near `labels`, whose sides have no edge between them but may be too large."""
    mover = Mover(problem, labels := labels.copy(), kernel_seed(rng), stop.flag)
    mover.descend(patience)
    return Candidate(labels, mover.weight)


def anneal(
    problem: Problem, start: Candidate, steps: int, rng: np.random.Generator, stop: Stop, hot: float = HOT
) -> Candidate:
    """Never heavier than `start`."""
    if start.weight == 0:
        return start
    mean_cost = start.weight / np.count_nonzero(start.labels == SEPARATOR)
    mover = Mover(problem, labels := start.labels.copy(), kernel_seed(rng), stop.flag)
    mover.anneal(steps, hot * mean_cost, COLD * mean_cost)
    mover.descend(PATIENCE)
    return Candidate(labels, mover.weight)
