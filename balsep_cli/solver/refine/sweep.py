"""Separators read straight off an ordering of the vertices."""

import numpy as np

from balsep_cli.arrays import Labels
from balsep_cli.bisect.kernels import sweep_from
from balsep_cli.core.stop import Stop
from balsep_cli.problem import SEPARATOR, SIDE_A, Problem
from balsep_cli.solver.refine.candidate import Candidate, seeded_workspace
from balsep_cli.solver.refine.local import fm_refine


def first_partition(problem: Problem) -> Labels:
    """An answer that needs no search: side A takes the dearest vertices that fit, and B stays empty."""
    labels = np.full(problem.n, SEPARATOR, dtype=np.int8)
    if problem.total_size and np.ptp(problem.costs) == np.ptp(problem.sizes) == 0:
        labels[: problem.max_side // problem.sizes[0]] = SIDE_A
    else:
        order = np.argsort(problem.sizes / (problem.costs + 0.5), kind="stable")
        labels[order[np.cumsum(problem.sizes[order]) <= problem.max_side]] = SIDE_A
    return labels


def frontier(problem: Problem, rng: np.random.Generator, stop: Stop, start: int | None = None) -> Labels:
    """The best frontier of a breadth-first search from the periphery, such as a diagonal across a corner."""
    with seeded_workspace(rng, stop) as space:
        if start is None:
            _, start = sweep_from(space, problem, int(rng.integers(problem.n)))
        return sweep_from(space, problem, start)[0]


def best_frontier(problem: Problem, rng: np.random.Generator, stop: Stop) -> Candidate:
    return fm_refine(problem, frontier(problem, rng, stop), rng, stop)
