"""Simulated annealing, for a separator that is too large for a few moves or a flow to settle."""

from dataclasses import dataclass

import numpy as np

from balsep_cli.core.stop import Stop
from balsep_cli.problem import SIDE_A, SIDE_B, Problem
from balsep_cli.solver.refine import tuning
from balsep_cli.solver.refine.candidate import Candidate, lightest, seeded_workspace
from balsep_cli.solver.refine.kernels import anneal_side
from balsep_cli.solver.refine.local import fm_refine


@dataclass(frozen=True)
class Schedule:
    """One run, which cools from `hot` to `cold`. Its `work` counts vertices tried and arcs read."""

    work: int
    hot: float
    cold: float
    # A side's price is a base plus `stiffness` times its overload. The base catches up `tracking` times.
    stiffness: float
    tracking: float
    # What each unit of overload adds to a state's weight, when the best state is chosen.
    repair: float


def anneal(
    problem: Problem, start: Candidate, work: int, hot: float, rng: np.random.Generator, stop: Stop
) -> Candidate:
    """Never heavier than `start`. `hot` is the first temperature, in mean costs of a separator vertex."""
    if start.weight == 0:
        return start
    # What is too dear to cut, such as the anchor of some pins, may be as large as all the rest.
    sizes = problem.sizes[problem.costs <= start.weight]
    cost, size = start.weight / start.count, max(int(sizes.sum()), 1) / len(sizes)
    stiffness = tuning.STIFFNESS * cost / (start.count * size**2)
    schedule = Schedule(work, hot * cost, tuning.COLD * cost, stiffness, tuning.TRACKING, cost / size)
    smaller = min(SIDE_A, SIDE_B, key=lambda side: problem.side_size(start.labels, side))
    with seeded_workspace(rng, stop) as space:
        labels = anneal_side(space, problem, start.labels, smaller, schedule)
    return lightest([fm_refine(problem, labels, rng, stop), start])
